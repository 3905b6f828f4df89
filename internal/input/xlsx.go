package input

// An xlsx workbook is a zip archive of XML parts:
//
//	xl/workbook.xml            the sheets, and which are hidden
//	xl/sharedStrings.xml       texts, to which cells refer by number
//	xl/styles.xml              number formats, which alone tell a date from a number
//	xl/worksheets/sheet1.xml   <row r="1"><c r="A1" t="s"><v>0</v></c>…</row>
//
// A File presents one sheet as TSV with a line for each row, so that formats and
// headers are found as in any other table, and an error's line is the row.

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

func isWorkbook(head string) bool {
	// The names of the first parts are in the head.
	return strings.HasPrefix(head, zipMagic) && (strings.Contains(head, "xl/") || strings.Contains(head, "[Content_Types].xml"))
}

var errNoWorkbook = fmt.Errorf("%w: it is a zip archive but no xlsx workbook; unpack it, or save it as xlsx or CSV", ErrBinary)

type workbook struct {
	file    *File
	archive *archive
	strings sharedStrings
	dates   dateStyles
	sheets  []sheet // those that are visible and have rows
	shown   sheet
	settled bool // on the sheet that is shown
}

type sheet struct {
	name, part string
	head       string
}

// openWorkbook shows the first sheet that has rows.
func (f *File) openWorkbook() error {
	data, err := f.randomAccess()
	if err != nil {
		return err
	}
	w := &workbook{file: f}
	err = w.load(data)
	if errors.Is(err, errNoWorkbook) {
		return err
	}
	if err != nil {
		return f.explain("xlsx", err)
	}
	if len(w.sheets) == 0 {
		return errors.New("no visible sheet has any rows; unhide the sheet that holds the table")
	}
	f.workbook = w
	w.show(w.sheets[0])
	return nil
}

func (w *workbook) load(data *io.SectionReader) (err error) {
	w.archive, err = openArchive(w.file, data)
	if err != nil {
		return err
	}
	visible, err := w.readParts()
	if err != nil {
		return err
	}
	held := 0
	for _, s := range visible {
		head, err := io.ReadAll(io.LimitReader(&sheetText{workbook: w, sheet: s, quiet: true}, headSize))
		if err != nil && IsBlank(string(head)) { // a later fault matters only if the sheet is read
			return err
		}
		held += len(head)
		if held > MaxDocument {
			return refusef("the sheets start with more than the limit of %d MiB in all; copy the table to a workbook of its own", MaxDocument>>20)
		}
		s.head = string(head)
		if !IsBlank(s.head) {
			w.sheets = append(w.sheets, s)
		}
	}
	return nil
}

func (w *workbook) show(s sheet) {
	w.shown = s
	w.file.head = s.head
	w.file.reader = bufio.NewReaderSize(&sheetText{workbook: w, sheet: s}, headSize)
}

// choose settles on the first sheet that has the header of layout, or else its
// columns. With neither, the first sheet stays.
func (w *workbook) choose(layout Layout) {
	if w == nil || w.settled {
		return
	}
	w.settled = true
	for _, find := range []func(*File, Layout, string) (header, bool){(*File).findHeader, (*File).guessColumns} {
		i := slices.IndexFunc(w.sheets, func(s sheet) bool {
			_, found := find(&File{head: s.head}, layout, "\t")
			return found
		})
		if i >= 0 {
			w.show(w.sheets[i])
			return
		}
	}
}

// startReading settles on the sheet that is shown, and tells of the rest.
func (w *workbook) startReading() {
	if w == nil {
		return
	}
	w.settled = true
	var others []string
	for _, s := range w.sheets {
		if s.name != w.shown.name {
			others = append(others, fmt.Sprintf("%.40q", s.name))
		}
	}
	if len(others) > 0 {
		w.file.Warnf(0, "only the sheet %.40q was read, though there are rows in %.200s; to read another, move it to the front or save it by itself",
			w.shown.name, strings.Join(others, ", "))
	}
}
