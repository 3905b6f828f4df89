package input

// A sheet lists only the rows and the cells that have something in them. A cell
// has its place, a type, a style, perhaps a formula, and the value last computed:
//
//	<c r="B2" t="str" s="1"><f>A2&amp;"x"</f><v>ax</v></c>

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

const (
	maxSheetRows = 1 << 24 // LibreOffice's; Excel has a sixteenth of it

	// cellBreak stands for a line break within a cell, so that a row is one line.
	cellBreak = "\v"
)

var (
	cellEscaper = strings.NewReplacer("\r\n", cellBreak, "\n", cellBreak, "\r", cellBreak, `"`, `""`)

	errLargeRow = refusef("a row is over the limit of %d MiB or %d columns; remove the cells that are not needed", MaxLine>>20, MaxColumns)
)

// sheetText reads a sheet as TSV.
type sheetText struct {
	*workbook
	sheet sheet
	quiet bool // for a look at the head of a sheet that may not be read

	part    *xmlPart
	pending bytes.Buffer
	err     error
	row     int // the number of the last
	column  int // the number of the last cell seen in it
	tabs    int // in its line so far
	widest  int // the most tabs in any line
}

func (s *sheetText) Read(p []byte) (int, error) {
	for s.pending.Len() == 0 && s.err == nil {
		s.err = s.nextRow()
	}
	switch {
	case s.err == nil:
		return s.pending.Read(p)
	case s.quiet, errors.Is(s.err, io.EOF):
		return 0, s.err
	}
	return 0, s.file.explain("xlsx", s.err)
}

func (s *sheetText) nextRow() (err error) {
	if s.part == nil {
		s.part, err = s.archive.open(s.sheet.part)
		return err
	}
	start, err := s.part.nextElement(0)
	if err != nil || start.Name.Local != "row" {
		return err
	}
	number, err := strconv.Atoi(xmlAttribute(start, "r"))
	if err != nil {
		number = s.row + 1
	}
	if number <= s.row || number > maxSheetRows {
		return fmt.Errorf("row %d comes after row %d", number, s.row)
	}
	s.pending.WriteString(strings.Repeat("\n", number-s.row-1))
	s.row, s.column, s.tabs = number, 0, 0
	blank := s.pending.Len()
	if err := s.part.each(s.addCell); err != nil {
		return err
	}
	if s.pending.Len() > blank {
		s.tabTo(s.widest) // or the row would look cut short
	}
	s.pending.WriteByte('\n')
	return s.file.unpack(s.pending.Len())
}

func (s *sheetText) tabTo(tabs int) {
	for ; s.tabs < tabs; s.tabs++ {
		s.pending.WriteByte('\t')
	}
	s.widest = max(s.widest, tabs)
}

func (s *sheetText) addCell(start xml.StartElement) error {
	if start.Name.Local != "c" {
		return nil
	}
	column := columnNumber(xmlAttribute(start, "r"))
	if column == 0 {
		column = s.column + 1
	}
	if column <= s.column {
		return fmt.Errorf("the cells of row %d are out of order", s.row)
	}
	s.column = column
	text, err := s.readCell(start)
	if err != nil || IsBlank(text) {
		return err
	}
	if column > MaxColumns || s.pending.Len()+len(text) > MaxLine {
		return errLargeRow
	}
	s.tabTo(column - 1)
	escaped := cellEscaper.Replace(text)
	if strings.ContainsAny(text, "\"\t") {
		escaped = `"` + escaped + `"`
	}
	s.pending.WriteString(escaped)
	return nil
}

// columnNumber is 1 for A7 and 27 for AA7, and 0 if place has no letters.
func columnNumber(place string) int {
	n := 0
	for i := 0; i < min(len(place), 4) && place[i] >= 'A' && place[i] <= 'Z'; i++ {
		n = 26*n + int(place[i]-'A') + 1
	}
	return n
}

func (s *sheetText) readCell(cell xml.StartElement) (string, error) {
	var value []byte
	var inline string
	hasFormula := false
	err := s.part.each(func(start xml.StartElement) (err error) {
		switch start.Name.Local {
		case "v":
			value, err = s.part.appendText(value)
		case "is":
			inline, err = richText(s.part)
		case "f":
			hasFormula = true
		}
		return err
	})
	kind := xmlAttribute(cell, "t")
	switch {
	case err != nil, inline != "":
		return inline, err
	case len(value) > 0:
		return s.spell(string(value), kind, xmlAttribute(cell, "s"))
	case hasFormula && kind != "str":
		s.warnf("a formula has no saved value, and such cells were read as empty; open the workbook in a spreadsheet and save it")
	}
	return "", nil
}

func (s *sheetText) spell(value, kind, style string) (string, error) {
	switch kind {
	case "s":
		return s.strings.get(value)
	case "b":
		return strconv.FormatBool(isTrue(value)), nil
	case "e":
		s.warnf("a cell holds the error %.20q, and such cells were read as empty; mend their formulas", value)
		return "", nil
	case "", "n":
		return s.spellNumber(value, style), nil
	case "d":
		if t, err := ParseTime(value); err == nil {
			return t.Format(time.RFC3339Nano), nil
		}
	}
	return unescapeCell(value), nil
}

func (s *sheetText) spellNumber(value, style string) string {
	x, err := strconv.ParseFloat(value, 64)
	if err != nil {
		return value
	}
	if s.dates.isDate(style) {
		if date, ok := s.dates.spell(x); ok {
			return date
		}
	}
	// A spreadsheet keeps 15 digits. This is how it shows more, and how a rounded id is known.
	if math.Abs(x) >= 1e15 {
		return strconv.FormatFloat(x, 'E', 5, 64)
	}
	return spellFloat(x, 64)
}

func (s *sheetText) warnf(format string, args ...any) {
	if !s.quiet {
		s.file.Warnf(s.row, format, args...)
	}
}
