package importers

import (
	"slices"
	"strconv"
	"strings"
)

// A sample is the cells of a table's first lines, by which columns that have no name are told apart.
type sample [][]string

func newSample(lines []string) (s sample) {
	for _, line := range lines {
		cells := strings.Fields(line)
		if isDelimited(cells) {
			cells = looseCells(line)
		}
		if len(cells) > 0 {
			s = append(s, cells)
		}
	}
	return s
}

// width is 0 unless all the lines have the same.
func (s sample) width() int {
	if len(s) == 0 || slices.ContainsFunc(s, func(cells []string) bool { return len(cells) != len(s[0]) }) {
		return 0
	}
	return len(s[0])
}

// usual keeps the lines of the commonest width, so that one bad line does not decide a format.
func (s sample) usual() sample {
	counts, best := map[int]int{}, 0
	for _, cells := range s {
		counts[len(cells)]++
		if counts[len(cells)] > counts[best] {
			best = len(cells)
		}
	}
	return slices.DeleteFunc(slices.Clone(s), func(cells []string) bool { return len(cells) != best })
}

func (s sample) any(column int, is func(string) bool) bool {
	return slices.ContainsFunc(s, func(cells []string) bool { return column < len(cells) && is(cells[column]) })
}

func (s sample) all(column int, is func(string) bool) bool {
	return !slices.ContainsFunc(s, func(cells []string) bool { return column >= len(cells) || !is(cells[column]) })
}

// isFiller reports whether a column is TREC's second, which says nothing.
func (s sample) isFiller(column int) bool { return s.all(column, isFiller) }

// variesOrHasFraction tells a column of scores from a tag that is a number.
func (s sample) variesOrHasFraction(column int) bool {
	return s.any(column, func(cell string) bool { return cell != s[0][column] || strings.Contains(cell, ".") })
}

func isFiller(cell string) bool { return cell == "0" || strings.EqualFold(cell, "Q0") }

func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil
}
