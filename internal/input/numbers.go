package input

import (
	"regexp"
	"strings"
)

// ambiguous is a number whose one mark may be decimal or group thousands.
var ambiguous = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[,.]\d{3}$`)

// Numbers reads those of a file's rows. Whether 2.750 is near three or three thousand
// is settled by the rest of its column, or between semicolons by the rest of the table.
type Numbers struct {
	file *File
	// marks has the decimal mark of each column that the head of the file shows one for.
	marks     map[int]byte
	tableMark byte
	assumed   map[int]byte
}

// Numbers returns a reader of the file's numbers.
func (f *File) Numbers() *Numbers { return &Numbers{file: f, assumed: map[int]byte{}} }

// Read returns a field of a row as a number, with true as 1.
func (n *Numbers) Read(row *Row, column int) (x float64, ok bool) {
	field := row.Fields[column]
	s := field.Value
	switch {
	case s == "" || len(s) > 40:
		return 0, false
	case strings.EqualFold(s, "true"):
		return 1, true
	case strings.EqualFold(s, "false"):
		return 0, true
	case !IsDigits(s[len(s)-1:]) || s[0] >= 'A' && s[0] <= 'z':
		return 0, false
	case field.Kind != Numeric && strings.ContainsAny(s, ",."):
		s = n.ungrouped(row, column)
	}
	x, err := new(Decimals).Parse(s)
	return x, err == nil
}

func (n *Numbers) ungrouped(row *Row, column int) string {
	s := row.Fields[column].Value
	mark := decimalMark(s)
	switch assumed := n.assumed[column]; {
	case ambiguous.MatchString(s):
		mark = n.markOf(row, column)
		n.assumed[column] = mark
	case mark == 0:
		return s
	case assumed != 0 && assumed != mark:
		n.file.Warnf(row.Line, "%s has another decimal mark than the earlier numbers of %.40q were read with; write them all with a point and no grouping",
			s, row.Fields[column].Name)
	}
	if mark == ',' {
		return strings.ReplaceAll(s, ".", "")
	}
	return strings.ReplaceAll(s, ",", "")
}

var (
	withPoint = regexp.MustCompile(`^[-+]?(?:\d*\.\d+|[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?)$`)
	address   = regexp.MustCompile(`^(?:[12]\d\d\.){3}[12]\d\d$|^\d\d?(?:\.[12]\d\d){3}$`)
	withComma = regexp.MustCompile(`^[-+]?(?:\d*,\d+|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?)$`)
)

// decimalMark returns the one that a number can only have, or 0.
func decimalMark(s string) byte {
	switch point, comma := withPoint.MatchString(s), withComma.MatchString(s); {
	case point == comma || address.MatchString(s):
		return 0
	case point:
		return '.'
	}
	return ','
}

func (n *Numbers) markOf(row *Row, column int) byte {
	if row.Fields[column].Kind != Cell {
		return '.'
	}
	if n.marks == nil {
		n.survey(len(row.Fields))
	}
	switch {
	case n.marks[column] != 0:
		return n.marks[column]
	case n.tableMark != 0 && row.DecimalComma:
		return n.tableMark
	case row.DecimalComma && strings.Contains(row.Fields[column].Value, ","):
		return ','
	}
	return '.'
}

// survey notes the marks in the first lines that have the given number of cells.
func (n *Numbers) survey(width int) {
	n.marks = map[int]byte{}
	seen := map[byte]bool{}
	for _, line := range n.file.HeadLines() {
		for column, cell := range cellsOf(line, width) {
			if mark := decimalMark(cell); mark != 0 && n.marks[column] == 0 {
				n.marks[column], n.tableMark, seen[mark] = mark, mark, true
			}
		}
	}
	if len(seen) > 1 {
		n.tableMark = 0
	}
}

func cellsOf(line string, width int) []string {
	for _, separator := range []byte("\t;|,") {
		if cells := splitLine(line, separator); len(cells) == width {
			return cells
		}
	}
	return nil
}
