package analysis

import (
	"hash/maphash"
	"strings"
)

const (
	firstMemoSlots = 1 << 8
	mostMemoSlots  = 1 << 17 // 8 MB
	memoGrowth     = 8
	longestMemoKey = 47 // makes a slot one cache line
)

var memoSeed = maphash.MakeSeed()

// memo remembers a function's results for short, non-empty keys. Each key has
// one slot, which holds it inline and which a later key may take over: a
// look-up costs one cache miss, where a map's costs three.
type memo struct {
	slots  []memoSlot
	misses int
}

type memoSlot struct {
	length uint8
	key    [longestMemoKey]byte
	value  string
}

func (m *memo) get(key string, compute func(string) string) string {
	if key == "" || len(key) > longestMemoKey {
		return compute(key)
	}
	if m.misses >= len(m.slots) && len(m.slots) < mostMemoSlots {
		m.slots = make([]memoSlot, max(firstMemoSlots, len(m.slots)*memoGrowth))
	}
	slot := &m.slots[maphash.String(memoSeed, key)&uint64(len(m.slots)-1)]
	if string(slot.key[:slot.length]) != key {
		m.misses++
		// A part of the key would keep its whole document alive.
		slot.value = strings.Clone(compute(key))
		slot.length = uint8(copy(slot.key[:], key))
	}
	return slot.value
}
