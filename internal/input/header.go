package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxTitleLines is how many lines may stand above a header.
const maxTitleLines = 20

// ErrNoTable is the error for text in which Rows finds no columns.
var ErrNoTable = errors.New("the format was not recognised")

// Layout describes the tables that hold one kind of record.
type Layout struct {
	// Required lists the columns that make a line the header, each as its
	// possible keys. The first are ids, so a # before one starts a comment.
	Required [][]string
	// Unnamed returns the column keys of a table that has no header and starts
	// with cells, or nil if there is no such table. It may be nil.
	Unnamed func(cells []string) []string
	// Spaced allows spaces as the separator, because no value holds one.
	Spaced bool
	// Lists asks for the lists of numbers in Arrow and Parquet data, which are
	// otherwise null, since they take long to spell out.
	Lists bool
}

func (f *File) separators(format string, layout Layout) string {
	switch {
	case format == "tsv", f.workbook != nil:
		return "\t"
	case format == "csv":
		return ",;|"
	case layout.Spaced:
		return "\t,;| "
	}
	return "\t,;|"
}

func (l Layout) isHeader(keys []string) bool {
	if l.Spaced && slices.ContainsFunc(keys, IsDigits) {
		return false
	}
	for _, names := range l.Required {
		if !slices.ContainsFunc(keys, func(key string) bool { return slices.Contains(names, key) }) {
			return false
		}
	}
	return len(l.Required) > 0 && len(keys) >= len(l.Required)
}

// header is how a table starts.
type header struct {
	separator byte
	names     []string
	skip      int // lines up to and including the header, blank ones apart
}

func (f *File) findHeader(layout Layout, separators string) (header, bool) {
	lines := f.HeadLines()
	for i, line := range lines[:min(len(lines), maxTitleLines)] {
		for _, separator := range []byte(separators) {
			names := splitLine(line, separator)
			if layout.isHeader(keys(names)) && canHead(lines, i, separator) && areTitles(lines[:i], separator, filled(names)) {
				return header{separator, names, i + 1}, true
			}
		}
	}
	return header{}, false
}

// canHead rules out a line that only looks like a header: the text in a row,
// or a remark on the columns.
func canHead(lines []string, i int, separator byte) bool {
	if separator != '\t' && strings.Contains(strings.TrimSpace(lines[i]), "\t") || IsDigits(lines[i][:1]) {
		return false
	}
	return !IsComment(lines[i]) || i+1 < len(lines) && len(splitLine(lines[i+1], separator)) == len(splitLine(lines[i], separator))
}

// areTitles reports whether none of lines is markup, or could be a row of the given width.
func areTitles(lines []string, separator byte, width int) bool {
	return !slices.ContainsFunc(lines, func(line string) bool {
		cells := splitLine(line, separator)
		return strings.HasPrefix(line, "<") || !IsComment(line) && filled(cells) >= width && !strings.Contains(cells[0], " ")
	})
}

// guessColumns finds the separator and the columns of a table with no header.
func (f *File) guessColumns(layout Layout, separators string) (header, bool) {
	lines := f.HeadLines()
	first := slices.IndexFunc(lines, func(line string) bool {
		return !IsComment(line) && strings.Trim(line, separators) != ""
	})
	if first < 0 || layout.Unnamed == nil {
		return header{}, false
	}
	for _, separator := range []byte(separators) {
		cells := splitLine(lines[first], separator)
		if len(cells) < 2 || separator != '\t' && strings.ContainsAny(cells[0], " \t") {
			continue
		}
		if names := layout.Unnamed(cells[:max(2, usedWidth(cells))]); names != nil {
			return header{separator: separator, names: layout.widen(names, lines[first+1:], separator)}, true
		}
	}
	return header{}, false
}

// widen adds the last columns that the first row leaves empty and a later one fills.
func (l Layout) widen(names, lines []string, separator byte) []string {
	for _, line := range lines {
		cells := splitLine(line, separator)
		if width := usedWidth(cells); width > len(names) && !IsComment(line) {
			if wider := l.Unnamed(cells[:width]); len(wider) > len(names) && slices.Equal(wider[:len(names)], names) {
				return wider
			}
		}
	}
	return names
}

func (f *File) tableStart(format string, layout Layout) (header, error) {
	separators := f.separators(format, layout)
	start, found := f.findHeader(layout, separators)
	if !found {
		start, found = f.guessColumns(layout, separators)
	}
	if !found {
		return header{}, ErrNoTable
	}
	seen := map[string]bool{}
	for _, name := range start.names {
		name = strings.ToLower(name)
		if seen[name] && name != "" {
			return header{}, fmt.Errorf("the header has two columns named %.40q; rename or remove one", name)
		}
		seen[name] = true
	}
	return start, nil
}

func keys(names []string) []string {
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = Key(name)
	}
	return keys
}

func filled(cells []string) int {
	n := 0
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// usedWidth is the number of cells without the empty ones at the end.
func usedWidth(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}
