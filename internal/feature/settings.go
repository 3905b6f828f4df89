package feature

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Setting is a parameter that --set can change, declared beside the feature that reads it.
type Setting[T any] struct {
	name, fallback, about string
	value                 T // of fallback
	parse                 func(string) (T, error)
}

// Declare makes a setting. Its family must list it.
func Declare[T any](name, fallback, about string, parse func(string) (T, error)) Setting[T] {
	value, err := parse(fallback)
	if err != nil {
		panic(fmt.Sprintf("default of %s: %v", name, err))
	}
	return Setting[T]{name, fallback, about, value, parse}
}

// Of returns the setting's value for a topic.
func (s Setting[T]) Of(t *Topic) T {
	if value, ok := t.Settings[s.name]; ok {
		t.noteRead(s.name)
		return value.(T)
	}
	return s.value
}

// Declaration is a Setting of any type.
type Declaration interface {
	Describe() (name, fallback, about string)
	Parse(text string) (any, error)
}

// Describe implements Declaration.
func (s Setting[T]) Describe() (name, fallback, about string) { return s.name, s.fallback, s.about }

// Parse implements Declaration.
func (s Setting[T]) Parse(text string) (any, error) { return s.parse(text) }

// Settings holds the parsed values of the parameters that were set.
type Settings map[string]any

func (s Settings) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(s)) {
		pairs = append(pairs, fmt.Sprintf("%s=%v", name, s[name]))
	}
	return strings.Join(pairs, " ")
}

// Between reads a number in a range.
func Between(low, high float64) func(string) (float64, error) {
	return func(text string) (float64, error) {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !(low <= value && value <= high) {
			return 0, fmt.Errorf("must be a number from %g to %g", low, high)
		}
		return value, nil
	}
}

// The usual ranges.
var (
	Fraction = Between(0, 1)
	Positive = Between(1e-9, 1e12)
	Count    = Whole(1, 100_000)
)

// Whole reads an integer in a range.
func Whole(low, high int) func(string) (int, error) {
	return func(text string) (int, error) {
		value, err := strconv.Atoi(text)
		if err != nil || value < low || value > high {
			return 0, fmt.Errorf("must be a whole number from %d to %d", low, high)
		}
		return value, nil
	}
}

// OneOf reads a word.
func OneOf(choices ...string) func(string) (string, error) {
	return func(text string) (string, error) {
		if !slices.Contains(choices, text) {
			return "", fmt.Errorf("must be one of %s", strings.Join(choices, ", "))
		}
		return text, nil
	}
}

// Day is 24 hours.
const Day = 24 * time.Hour

// Span reads Go's durations, and also days, weeks and years.
func Span(text string) (time.Duration, error) {
	const longest = 200 * 365 * Day
	for suffix, unit := range map[string]time.Duration{"d": Day, "w": 7 * Day, "y": 365 * Day} {
		if number, ok := strings.CutSuffix(text, suffix); ok {
			if n, err := Between(0, float64(longest/unit))(number); err == nil {
				return time.Duration(math.Round(n * float64(unit))), nil
			}
		}
	}
	if value, err := time.ParseDuration(text); err == nil && value >= 0 && value <= longest {
		return value, nil
	}
	return 0, errors.New("must be a length of time such as 90m, 48h, 7d, 2w or 1y")
}

// PositiveSpan is Span without 0.
func PositiveSpan(text string) (time.Duration, error) {
	value, err := Span(text)
	if err == nil && value < time.Millisecond {
		return 0, errors.New("must be longer than 0")
	}
	return value, err
}
