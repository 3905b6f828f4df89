package rank

import (
	"fmt"
	"maps"
	"slices"

	"secondpass/internal/feature"
)

// Setting describes a parameter that --set can change.
type Setting struct {
	Name, Default, About string
}

// Settings lists the parameters by name.
func Settings() (all []Setting) {
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		_, fallback, about := settings[name].Describe()
		all = append(all, Setting{name, fallback, about})
	}
	return all
}

func settingName(d feature.Declaration) string {
	name, _, _ := d.Describe()
	return name
}

// parseSettings reads layers of values, of which later ones win.
func parseSettings(layers ...map[string]string) (feature.Settings, error) {
	parsed := feature.Settings{}
	for _, layer := range layers {
		for _, name := range slices.Sorted(maps.Keys(layer)) {
			declared, ok := settings[name]
			if !ok {
				return nil, unknown("setting", name, slices.Sorted(maps.Keys(settings)))
			}
			value, err := declared.Parse(layer[name])
			if err != nil {
				return nil, &UsageError{fmt.Sprintf("the setting %s=%s %v", name, layer[name], err)}
			}
			parsed[name] = value
		}
	}
	return parsed, nil
}
