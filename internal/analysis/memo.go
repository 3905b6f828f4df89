package analysis

import "strings"

// A memo's memory stays within some tens of megabytes.
const (
	maxMemoEntries = 1 << 17
	maxMemoKey     = 64
)

// memo remembers a function's results. When full it starts again: frequent
// words return at once, so nothing cleverer pays.
type memo[V any] struct {
	values map[string]V
}

func (m *memo[V]) get(key string, compute func(string) V) V {
	if v, ok := m.values[key]; ok {
		return v
	}
	if len(key) > maxMemoKey {
		return compute(key)
	}
	if m.values == nil || len(m.values) >= maxMemoEntries {
		m.values = make(map[string]V)
	}
	key = strings.Clone(key) // or it would keep its whole document alive
	v := compute(key)
	m.values[key] = v
	return v
}
