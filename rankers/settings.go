package rankers

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Setting describes a parameter that --set can change.
type Setting struct {
	Name, Default, About string

	parse func(string) (any, error)
}

var declaredSettings = map[string]Setting{}

// Settings lists the parameters by name.
func Settings() []Setting {
	return slices.SortedFunc(maps.Values(declaredSettings), func(a, b Setting) int { return cmp.Compare(a.Name, b.Name) })
}

// setting is a typed handle on a parameter, declared beside the feature that reads it.
type setting[T any] struct {
	name     string
	fallback T
}

func declare[T any](name, fallback, about string, parse func(string) (T, error)) setting[T] {
	value, err := parse(fallback)
	if err != nil {
		panic(fmt.Sprintf("default of %s: %v", name, err))
	}
	declaredSettings[name] = Setting{name, fallback, about, func(text string) (any, error) { return parse(text) }}
	return setting[T]{name, value}
}

func (s setting[T]) of(t *Topic) T {
	if value, ok := t.settings[s.name]; ok {
		return value.(T)
	}
	return s.fallback
}

// settings holds the parsed values of the parameters that were set.
type settings map[string]any

// parseSettings reads layers of values, of which later ones win.
func parseSettings(layers ...map[string]string) (settings, error) {
	parsed := settings{}
	for _, layer := range layers {
		for _, name := range slices.Sorted(maps.Keys(layer)) {
			declared, ok := declaredSettings[name]
			if !ok {
				return nil, unknown("setting", name, slices.Sorted(maps.Keys(declaredSettings)))
			}
			value, err := declared.parse(layer[name])
			if err != nil {
				return nil, &UsageError{fmt.Sprintf("the setting %s=%s %v", name, layer[name], err)}
			}
			parsed[name] = value
		}
	}
	return parsed, nil
}

func (s settings) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(s)) {
		pairs = append(pairs, fmt.Sprintf("%s=%v", name, s[name]))
	}
	return strings.Join(pairs, " ")
}

// UsageError says that a name or value is wrong whatever the data.
type UsageError struct{ Message string }

func (e *UsageError) Error() string { return e.Message }

func unknown(kind, name string, known []string) error {
	return &UsageError{fmt.Sprintf("there is no %s %q; choose from %s", kind, name, strings.Join(known, ", "))}
}

func between(low, high float64) func(string) (float64, error) {
	return func(text string) (float64, error) {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !(low <= value && value <= high) {
			return 0, fmt.Errorf("must be a number from %g to %g", low, high)
		}
		return value, nil
	}
}

var (
	fraction = between(0, 1)
	positive = between(1e-9, 1e12)
)

func whole(low, high int) func(string) (int, error) {
	return func(text string) (int, error) {
		value, err := strconv.Atoi(text)
		if err != nil || value < low || value > high {
			return 0, fmt.Errorf("must be a whole number from %d to %d", low, high)
		}
		return value, nil
	}
}

var count = whole(1, 100_000)

func oneOf(choices ...string) func(string) (string, error) {
	return func(text string) (string, error) {
		if !slices.Contains(choices, text) {
			return "", fmt.Errorf("must be one of %s", strings.Join(choices, ", "))
		}
		return text, nil
	}
}

const day = 24 * time.Hour

// span reads Go's durations, and also days, weeks and years.
func span(text string) (time.Duration, error) {
	const longest = 200 * 365 * day
	for suffix, unit := range map[string]time.Duration{"d": day, "w": 7 * day, "y": 365 * day} {
		if number, ok := strings.CutSuffix(text, suffix); ok {
			if n, err := between(0, float64(longest/unit))(number); err == nil {
				return time.Duration(math.Round(n * float64(unit))), nil
			}
		}
	}
	if value, err := time.ParseDuration(text); err == nil && value >= 0 && value <= longest {
		return value, nil
	}
	return 0, errors.New("must be a length of time such as 90m, 48h, 7d, 2w or 1y")
}

func positiveSpan(text string) (time.Duration, error) {
	value, err := span(text)
	if err == nil && value < time.Millisecond {
		return 0, errors.New("must be longer than 0")
	}
	return value, err
}
