package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Kind says what a file tells about the type of a value.
type Kind int

// The kinds of Field.
const (
	Cell    Kind = iota // from a table, which has no types
	String              // also a date or a time
	Numeric             // a number, true or false
	Nested              // a JSON array or object
	Null
)

// Field is one named value of a Row.
type Field struct {
	Name  string // as written
	Key   string // Key(Name), or "" for the row labels of pandas
	Value string
	Kind  Kind
}

// Row is a record of a table, of JSON, or of Arrow or Parquet data. It is valid
// until the callback returns, though its strings may be kept.
type Row struct {
	Line   int // for Arrow and Parquet data, the row's number
	Fields []Field
	JSON   string // the object as written, if the row is one

	// Short is set if the row ends before its table's last column.
	Short bool
	// DecimalComma is set for a table with semicolons, where 1,234 is a fraction.
	DecimalComma bool
}

// Find returns the field of the first of keys that has a value, or else of the
// first that is there at all. It returns nil if none is.
func (r *Row) Find(keys []string) *Field {
	var empty *Field
	for _, key := range keys {
		for i := range r.Fields {
			switch field := &r.Fields[i]; {
			case field.Key != key:
			case field.Value != "":
				return field
			case empty == nil:
				empty = field
			}
		}
	}
	return empty
}

// First returns the field of the first of keys that is there, even if it is empty. It returns nil if none is.
func (r *Row) First(keys []string) *Field {
	for i := range keys {
		if field := r.Find(keys[i : i+1]); field != nil {
			return field
		}
	}
	return nil
}

// Get returns the value that Find finds, or "".
func (r *Row) Get(keys []string) string {
	if field := r.Find(keys); field != nil {
		return field.Value
	}
	return ""
}

// Names lists the row's field names, for messages.
func (r *Row) Names() string {
	var names []string
	for _, field := range r.Fields[:min(len(r.Fields), 12)] {
		names = append(names, fmt.Sprintf("%.30q", field.Name))
	}
	return strings.Join(names, ", ")
}

// Key reduces a column's name to its lower-case letters and digits, so that
// "Doc ID", "doc_id" and "docid" are one name.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// RowFormats are the formats that Rows reads.
var RowFormats = []string{"csv", "tsv", "json", "jsonl", "arrow", "parquet", "xlsx"}

// RowFormat returns the one of RowFormats that the file is plainly in, or "".
// A table is plain only if it has a header. In a workbook, the first layout that
// is asked about picks the sheet, and so may change the head.
func (f *File) RowFormat(layout Layout) string {
	f.workbook.choose(layout)
	switch {
	case f.binary == arrowData:
		return "arrow"
	case f.binary == parquetData:
		return "parquet"
	case f.isJSON() && f.workbook == nil:
		return "json"
	}
	if _, found := f.findHeader(layout, f.separators("", layout)); found {
		return "table"
	}
	return ""
}

// Rows calls use with each record. A format that is not one of RowFormats is detected.
func (f *File) Rows(format string, layout Layout, use func(*Row) error) error {
	f.workbook.choose(layout)
	if !slices.Contains(RowFormats, format) {
		format = f.RowFormat(layout)
	}
	placed := func(row *Row) error { return f.At(row.Line, use(row)) }
	switch {
	case format == "arrow":
		return f.arrowRows(layout, placed)
	case format == "parquet":
		return f.parquetRows(layout, placed)
	case f.binary != "":
		return f.binary.misplaced()
	case format == "xlsx" && f.workbook == nil:
		return errors.New("the file is not an xlsx workbook; check the path, and the flag that names its format")
	case format == "json", format == "jsonl":
		return f.jsonRows(placed)
	}
	return f.tableRows(format, layout, placed)
}
