package window

// Nearly all windows are pairs of terms. These count what spans and countDisjoint
// would, in one pass over the two lists of positions.

func countOrderedPairs(firsts, seconds []int32, width int32) (count int32) {
	last := int32(-1)
	for _, first := range firsts {
		for len(seconds) > 0 && seconds[0] <= first {
			seconds = seconds[1:]
		}
		if len(seconds) == 0 {
			break
		}
		if first > last && seconds[0]-first <= width {
			count++
			last = seconds[0]
		}
	}
	return count
}

func countUnorderedPairs(a, b []int32, width int32) (count int32) {
	counted := int32(-1) // the end of the last window
	for len(a) > 0 && len(b) > 0 {
		first, last := min(a[0], b[0]), max(a[0], b[0])
		if first > counted && last-first < width {
			count++
			counted = last
		}
		if a[0] == first {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return count
}
