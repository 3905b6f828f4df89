// Package rank takes a topic through a model: it loads the candidates, has the
// features computed or recalled, and makes an order, an explanation or a query.
package rank

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"secondpass/internal/feature"
	"secondpass/internal/feature/contextual"
	"secondpass/internal/feature/feedback"
	"secondpass/internal/feature/freshness"
	"secondpass/internal/feature/meaning"
	"secondpass/internal/feature/retrieval"
	"secondpass/internal/feature/signals"
	"secondpass/internal/feature/temporal"
	"secondpass/internal/feature/user"
)

// families is the table of all that is built in.
var families = []feature.Family{
	retrieval.Family,
	feedback.Family,
	freshness.Family,
	contextual.Family,
	temporal.Family,
	signals.Family,
	meaning.Family,
	user.Family,
}

var (
	builtIn    = index(func(f feature.Family) []feature.Feature { return f.Features }, func(f feature.Feature) string { return f.Name })
	patterns   = index(func(f feature.Family) []feature.Pattern { return f.Patterns }, func(p feature.Pattern) string { return p.Prefix })
	expansions = index(func(f feature.Family) []feature.Expansion { return f.Expansions }, func(e feature.Expansion) string { return e.Name })
	settings   = index(func(f feature.Family) []feature.Declaration { return f.Settings }, settingName)
)

// index gathers one kind of thing from all the families.
func index[T any](of func(feature.Family) []T, name func(T) string) map[string]T {
	byName := map[string]T{}
	for _, family := range families {
		for _, item := range of(family) {
			if _, taken := byName[name(item)]; taken {
				panic(name(item) + " is defined twice")
			}
			byName[name(item)] = item
		}
	}
	return byName
}

// registered holds the program's own features by name.
var registered sync.Map

var featureName = regexp.MustCompile(`^[A-Za-z][\w-]*$`)

// Register makes a Go feature usable wherever a built-in one is.
func Register(name string, f user.Feature) error {
	if !featureName.MatchString(name) || f == nil {
		return fmt.Errorf("cannot register %q: a feature needs a value, and a name of letters, digits, - and _", name)
	}
	_, taken := builtIn[name]
	taken = taken || name == "topic" || name == "doc"
	if !taken {
		_, taken = registered.LoadOrStore(name, user.Go(name, f))
	}
	if taken {
		return fmt.Errorf("the feature name %q is taken", name)
	}
	return nil
}

// lookUp finds a feature that is not a user's query.
func lookUp(name string) (feature.Feature, error) {
	if f, ok := registered.Load(name); ok {
		return f.(feature.Feature), nil
	}
	if f, ok := builtIn[name]; ok {
		return f, nil
	}
	prefix, argument, _ := strings.Cut(name, ":")
	if pattern, ok := patterns[prefix]; ok && argument != "" {
		return pattern.Make(argument), nil
	}
	var known []string
	for _, info := range Features() {
		known = append(known, info.Name)
	}
	return feature.Feature{}, unknown("feature", name, known)
}

// FeatureInfo describes a feature.
type FeatureInfo struct {
	Name, About string
}

// Features lists the built-in and registered features by name.
func Features() []FeatureInfo {
	known := slices.Collect(maps.Values(builtIn))
	for _, f := range registered.Range {
		known = append(known, f.(feature.Feature))
	}
	var all []FeatureInfo
	for _, f := range known {
		all = append(all, FeatureInfo{f.Name, f.About})
	}
	for _, p := range patterns {
		all = append(all, FeatureInfo{p.Prefix + ":" + p.Argument, p.About})
	}
	slices.SortFunc(all, func(a, b FeatureInfo) int { return cmp.Compare(a.Name, b.Name) })
	return append(all, FeatureInfo{"FILE" + sqlSuffix, "your own query, returning doc and value"})
}

// UsageError says that a name or value is wrong whatever the data.
type UsageError struct{ Message string }

func (e *UsageError) Error() string { return e.Message }

func unknown(kind, name string, known []string) error {
	return &UsageError{fmt.Sprintf("there is no %s %q; choose from %s", kind, name, strings.Join(known, ", "))}
}
