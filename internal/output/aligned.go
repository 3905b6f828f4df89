package output

import (
	"io"
	"strings"
)

const (
	// sampleRows is how many rows settle the columns' widths and alignment.
	sampleRows = 1000
	// maxPadding keeps one long text from padding every other row to its length.
	maxPadding = 100
)

type column struct {
	width   int
	textual bool // holds more than numbers, so it is aligned left
}

// A style is the punctuation of a table whose columns line up.
type style struct {
	escape              func(string) string
	left, middle, right string
	top                 func([]column) string
	rule                func([]column) string // under the header
	bottom              string
}

var plainStyle = style{
	escape: Printable,
	middle: "  ",
	rule: func(columns []column) string {
		return joinColumns(columns, "  ", func(c column) string { return strings.Repeat("-", c.width) })
	},
}

var markdownStyle = style{
	escape: func(s string) string { return markdownEscaper.Replace(Printable(s)) },
	left:   "| ", middle: " | ", right: " |",
	rule: func(columns []column) string {
		return "|" + joinColumns(columns, "|", func(c column) string {
			if c.textual {
				return strings.Repeat("-", c.width+2)
			}
			return strings.Repeat("-", c.width+1) + ":"
		}) + "|"
	},
}

var latexStyle = style{
	escape: func(s string) string { return latexEscaper.Replace(Printable(s)) },
	middle: " & ", right: ` \\`,
	top: func(columns []column) string {
		return `\begin{tabular}{` + joinColumns(columns, "", func(c column) string {
			if c.textual {
				return "l"
			}
			return "r"
		}) + "}\n\\hline\n"
	},
	rule:   func([]column) string { return `\hline` },
	bottom: "\\hline\n\\end{tabular}\n",
}

func joinColumns(columns []column, separator string, text func(column) string) string {
	parts := make([]string, len(columns))
	for i, c := range columns {
		parts[i] = text(c)
	}
	return strings.Join(parts, separator)
}

// alignedWriter holds back the header and the first rows to measure them, and
// then streams.
type alignedWriter struct {
	w       io.Writer
	style   style
	columns []column
	sample  [][]string
	started bool
}

func (a *alignedWriter) Row(cells []string) error {
	escaped := make([]string, len(cells))
	for i, cell := range cells {
		escaped[i] = a.style.escape(cell)
		a.measure(i, cell, escaped[i])
	}
	if a.started {
		_, err := io.WriteString(a.w, a.line(escaped))
		return err
	}
	if a.sample = append(a.sample, escaped); len(a.sample) > sampleRows {
		return a.start()
	}
	return nil
}

func (a *alignedWriter) measure(i int, cell, escaped string) {
	if i == len(a.columns) {
		a.columns = append(a.columns, column{})
	}
	if a.started {
		return
	}
	c := &a.columns[i]
	c.width = max(c.width, min(displayWidth(escaped), maxPadding))
	if isHeader := len(a.sample) == 0; !isHeader && cell != "" && !number.MatchString(strings.TrimPrefix(cell, "<")) {
		c.textual = true
	}
}

func (a *alignedWriter) start() error {
	var text strings.Builder
	if a.style.top != nil {
		text.WriteString(a.style.top(a.columns))
	}
	text.WriteString(a.line(a.sample[0]) + a.style.rule(a.columns) + "\n")
	for _, row := range a.sample[1:] {
		text.WriteString(a.line(row))
	}
	a.started, a.sample = true, nil
	_, err := io.WriteString(a.w, text.String())
	return err
}

func (a *alignedWriter) line(cells []string) string {
	for i, cell := range cells {
		padding := strings.Repeat(" ", max(0, a.columns[i].width-displayWidth(cell)))
		if a.columns[i].textual {
			cells[i] = cell + padding
		} else {
			cells[i] = padding + cell
		}
	}
	return strings.TrimRight(a.style.left+strings.Join(cells, a.style.middle)+a.style.right, " ") + "\n"
}

func (a *alignedWriter) Close() error {
	if !a.started {
		if err := a.start(); err != nil {
			return err
		}
	}
	_, err := io.WriteString(a.w, a.style.bottom)
	return err
}
