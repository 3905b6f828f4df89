package output

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// TableFormats lists the formats that NewTableWriter knows.
var TableFormats = []string{"table", "tsv", "csv", "markdown", "latex"}

// Table is a small table held in memory.
type Table struct {
	Header []string
	Rows   [][]string
}

// Write writes the table in one of TableFormats.
func (t Table) Write(w io.Writer, format string) error {
	writer, err := NewTableWriter(w, format, t.Header)
	if err != nil {
		return err
	}
	for _, row := range t.Rows {
		if err := writer.Row(row); err != nil {
			return err
		}
	}
	return writer.Close()
}

// A TableWriter writes a table of any length in bounded memory.
type TableWriter interface {
	// Row adds a row. The caller may reuse cells afterwards.
	Row(cells []string) error
	// Close ends the table. It does not close the underlying writer.
	Close() error
}

// NewTableWriter starts a table in one of TableFormats. Every format keeps a
// cell's text from being read as markup, a formula or a terminal command.
func NewTableWriter(w io.Writer, format string, header []string) (TableWriter, error) {
	var writer TableWriter
	switch format {
	case "table":
		writer = &alignedWriter{w: w, style: plainStyle}
	case "markdown":
		writer = &alignedWriter{w: w, style: markdownStyle}
	case "latex":
		writer = &alignedWriter{w: w, style: latexStyle}
	case "tsv":
		writer = &tsvWriter{w: w, clean: cleanerFor(w)}
	case "csv":
		writer = &csvWriter{w: csv.NewWriter(w), clean: cleanerFor(w)}
	default:
		return nil, fmt.Errorf("unknown table format %q: use %s", format, strings.Join(TableFormats, ", "))
	}
	return writer, writer.Row(header)
}

// cleanerFor leaves data exact for files and pipes, and makes it printable for
// a terminal.
func cleanerFor(w io.Writer) func(string) string {
	if IsTerminal(w) {
		return Printable
	}
	return func(s string) string { return s }
}

// IsTerminal reports whether what is written to w goes to a screen.
func IsTerminal(w io.Writer) bool {
	switch w := w.(type) {
	case *os.File:
		return term.IsTerminal(int(w.Fd()))
	case terminalBuffer:
		return true
	}
	return false
}

type tsvWriter struct {
	w     io.Writer
	clean func(string) string
	line  []byte
}

func (t *tsvWriter) Row(cells []string) error {
	t.line = t.line[:0]
	for i, cell := range cells {
		if i > 0 {
			t.line = append(t.line, '\t')
		}
		t.line = append(t.line, t.clean(tsvEscaper.Replace(cell))...)
	}
	t.line = append(t.line, '\n')
	_, err := t.w.Write(t.line)
	return err
}

func (t *tsvWriter) Close() error { return nil }

type csvWriter struct {
	w     *csv.Writer
	clean func(string) string
	cells []string
}

func (c *csvWriter) Row(cells []string) error {
	c.cells = c.cells[:0]
	for _, cell := range cells {
		c.cells = append(c.cells, c.clean(defuse(cell)))
	}
	return c.w.Write(c.cells)
}

func (c *csvWriter) Close() error {
	c.w.Flush()
	return c.w.Error()
}

// Row writes each cell as fmt.Sprint does.
func Row(cells ...any) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = fmt.Sprint(cell)
	}
	return texts
}
