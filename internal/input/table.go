package input

// Tables are CSV as in RFC 4180, with a comma, a semicolon, a bar or a tab
// between cells. encoding/csv does not serve: it has no limit on a record, and
// TSV comes both with quoting and without, where a cell may start with a quote
// that never closes.

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

type table struct {
	file *File
	header
	keys    []string
	idFirst bool
	cells   []string
}

func (f *File) tableRows(format string, layout Layout, use func(*Row) error) error {
	start, err := f.tableStart(format, layout)
	if err != nil {
		return err
	}
	t := table{file: f, header: start, keys: keys(start.names)}
	t.idFirst = len(layout.Required) > 0 && slices.Contains(layout.Required[0], t.keys[0])
	row := Row{DecimalComma: t.separator == ';'}
	skip := t.skip
	return f.Lines(func(line string) error {
		if IsBlank(line) || t.isComment(line) && skip == 0 {
			return nil
		}
		if skip > 0 {
			skip--
			return nil
		}
		row.Line = f.line
		if err := t.split(line); err != nil {
			return f.At(row.Line, err)
		}
		if usedWidth(t.cells) == 0 || t.skip > 0 && slices.Equal(t.cells, t.names) {
			return nil // a row of separators, or the header of a joined file
		}
		if err := t.fill(&row); err != nil {
			return f.At(row.Line, err)
		}
		return use(&row)
	})
}

// isComment tells a comment from a row whose first cell starts with a hashtag.
func (t *table) isComment(line string) bool {
	return IsComment(line) && (t.idFirst || len(splitLine(line, t.separator)) < len(t.names))
}

func (t *table) fill(row *Row) error {
	last := len(t.names) - 1
	if len(t.cells) == 1 && len(t.names) > 2 {
		return fmt.Errorf("the row has 1 cell but the table has %d columns; put a value that holds a line break in double quotes", len(t.names))
	}
	if used := usedWidth(t.cells); used > len(t.names) {
		if t.skip > 0 || t.keys[last] != "text" {
			return fmt.Errorf("the row has %d cells but the table has %d columns; remove the rest, or put a value that holds %q in double quotes",
				used, len(t.names), t.separator)
		}
		t.file.Warnf(row.Line, "the cells after column %d were added to the text; to read them otherwise, give the file a header", len(t.names))
		t.cells[last] = strings.Join(t.cells[last:used], " ")
	}
	row.Fields, row.Short = row.Fields[:0], len(t.cells) < usedWidth(t.names)
	for i, cell := range t.cells[:min(len(t.cells), len(t.names))] {
		if t.file.workbook != nil {
			cell = strings.ReplaceAll(cell, cellBreak, "\n")
		}
		row.Fields = append(row.Fields, Field{Name: t.names[i], Key: t.keys[i], Value: cell})
	}
	return nil
}

// splitLine returns the cells of one line, as far as they can be read.
func splitLine(line string, separator byte) []string {
	t := table{header: header{separator: separator}}
	if err := t.split(line); err != nil {
		return append(t.cells, "…")
	}
	return t.cells
}

// split reads into t.cells the row that starts with line.
func (t *table) split(line string) error {
	t.cells = t.cells[:0]
	if t.separator == ' ' {
		t.cells = SplitWords(t.cells, line, MaxColumns)
		for i, cell := range t.cells {
			t.cells[i] = strings.Trim(cell, `"`)
		}
		return nil
	}
	for size, more := 0, true; more; {
		cell, rest, err := t.nextCell(line)
		if err != nil {
			return err
		}
		if size += len(cell); size > MaxDocument || len(t.cells) == MaxColumns {
			return fmt.Errorf("the row is over the limit of %d MiB or %d columns; check the separator", MaxDocument>>20, MaxColumns)
		}
		t.cells = append(t.cells, strings.TrimSpace(cell))
		if more = rest != ""; more {
			line = rest[1:]
		}
	}
	return nil
}

// nextCell returns the cell at the start of line, and the rest from its separator on.
func (t *table) nextCell(line string) (cell, rest string, err error) {
	// Spreadsheets are given ="007" so that they keep an id as text.
	if quoted, ok := strings.CutPrefix(strings.TrimPrefix(strings.TrimLeft(line, " "), "="), `"`); ok {
		text, rest, closed := cutQuoted(quoted)
		if !closed && t.continues() {
			return t.multilineCell(text)
		}
		if rest = strings.TrimLeft(rest, " "); closed && t.atSeparator(rest) {
			return text, rest, nil
		}
	}
	if i := strings.IndexByte(line, t.separator); i >= 0 {
		return line[:i], line[i:], nil
	}
	return line, "", nil
}

func (t *table) atSeparator(rest string) bool {
	return rest == "" || rest[0] == t.separator
}

// continues reports whether a quote that is open at the end of a line goes on.
// In TSV it is plain text if a whole row, or nothing, comes next.
func (t *table) continues() bool {
	if t.separator != '\t' {
		return true
	}
	if t.file == nil {
		return false
	}
	ahead, _ := t.file.reader.Peek(4096) // an error comes again when the line is read
	next := strings.TrimLeft(string(ahead), "\r\n")
	next, _, _ = strings.Cut(next, "\n")
	tabs := strings.Count(next, "\t")
	return next != "" && tabs < len(t.names)-1 && (tabs == 0 || strings.Contains(next[:strings.IndexByte(next, '\t')], `"`))
}

var errOpenQuote = errors.New(`a quoted cell is not closed; end it with " and write any " inside it twice`)

func (t *table) multilineCell(start string) (cell, rest string, err error) {
	if t.file == nil {
		return "", "", errOpenQuote
	}
	var text strings.Builder
	text.WriteString(start)
	for text.Len() <= MaxDocument {
		line, err := t.file.nextLine()
		if errors.Is(err, io.EOF) {
			return "", "", errOpenQuote
		} else if err != nil {
			return "", "", err
		}
		part, rest, closed := cutQuoted(line)
		text.WriteByte('\n')
		text.WriteString(part)
		if rest = strings.TrimLeft(rest, " "); closed && t.atSeparator(rest) {
			return text.String(), rest, nil
		} else if closed {
			return "", "", errOpenQuote
		}
	}
	return "", "", fmt.Errorf("within the limit of %d MiB, %w", MaxDocument>>20, errOpenQuote)
}

// cutQuoted cuts s at the first quote that is not doubled.
func cutQuoted(s string) (text, rest string, closed bool) {
	for end := 0; ; end += 2 {
		i := strings.IndexByte(s[end:], '"')
		if i < 0 {
			return strings.ReplaceAll(s, `""`, `"`), "", false
		}
		if end += i; !strings.HasPrefix(s[end+1:], `"`) {
			return strings.ReplaceAll(s[:end], `""`, `"`), s[end+1:], true
		}
	}
}
