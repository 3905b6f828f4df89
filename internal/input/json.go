package input

// JSON records come one a line, spread over several lines, or as the elements
// of an array. Only one record is in memory at a time, and numbers keep their
// spelling, since a tweet id does not fit a float.

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"
)

const leadingComments = `^(?:(?:#|//).*\n\s*)*`

var (
	jsonStart  = regexp.MustCompile(leadingComments + `(?:\{\s*["'}]|\[\s*[{\]])`)
	firstValue = regexp.MustCompile(leadingComments + `\{\s*("(?:[^"\\]|\\.)*")\s*:\s*(.)`)
)

func (f *File) isJSON() bool {
	return jsonStart.MatchString(f.Head())
}

// FirstMember returns the first key of the JSON object that starts the file,
// and the first byte of its value, or 0 if there is no such object.
func (f *File) FirstMember() (key string, start byte) {
	m := firstValue.FindStringSubmatch(f.Head())
	if m == nil {
		return "", 0
	}
	return gjson.Parse(m[1]).Str, m[2][0]
}

func (f *File) jsonRows(use func(*Row) error) error {
	s := jsonScanner{file: f}
	var row Row
	known := map[string]string{}
	record := func() error {
		raw, line, err := s.value()
		if err != nil {
			return err
		}
		row.Line = line
		if err := row.setJSON(raw, known); err != nil {
			return f.At(line, err)
		}
		return use(&row)
	}
	return s.topLevel(func(next byte) error {
		if next == '[' {
			return s.sequence('[', ']', record)
		}
		return record()
	})
}

// Members calls use with each member of the JSON object that fills the file.
func (f *File) Members(use func(key string, value gjson.Result, line int) error) error {
	s := jsonScanner{file: f}
	member := func() error {
		key, line, err := s.value()
		if err != nil {
			return err
		}
		if key[0] != '"' {
			return f.At(line, fmt.Errorf("malformed JSON: expected a key in quotes, found %.20q", key))
		}
		if err := s.expect(':'); err != nil {
			return err
		}
		value, line, err := s.value()
		if err != nil {
			return err
		}
		return f.At(line, use(gjson.Parse(key).Str, gjson.Parse(value), line))
	}
	return s.topLevel(func(byte) error { return s.sequence('{', '}', member) })
}

// ObjectRow returns the row for a JSON object that was nested in another.
func ObjectRow(raw string, line int) (*Row, error) {
	row := &Row{Line: line}
	return row, row.setJSON(raw, map[string]string{})
}

// setJSON fills r from an object. known remembers the Key of each name.
func (r *Row) setJSON(raw string, known map[string]string) error {
	if !strings.HasPrefix(raw, "{") {
		return fmt.Errorf(`expected a JSON object such as {"id": …}, found %.20q`, raw)
	}
	r.JSON, r.Fields = raw, r.Fields[:0]
	gjson.Parse(raw).ForEach(func(name, value gjson.Result) bool {
		key, ok := known[name.Str]
		if !ok {
			if key = Key(name.Str); len(known) < MaxColumns && len(name.Str) < 256 {
				known[strings.Clone(name.Str)] = strings.Clone(key)
			}
		}
		field := Field{Name: name.Str, Key: key}
		field.Value, field.Kind = JSONValue(value)
		r.Fields = append(r.Fields, field)
		return len(r.Fields) <= MaxColumns
	})
	if len(r.Fields) > MaxColumns {
		return fmt.Errorf("the record has more keys than the limit of %d; write one object for each record", MaxColumns)
	}
	return nil
}

// JSONValue returns a value as a Field holds it.
func JSONValue(value gjson.Result) (string, Kind) {
	switch value.Type {
	case gjson.Null:
		return "", Null
	case gjson.String:
		return strings.TrimSpace(value.Str), String
	case gjson.JSON:
		return value.Raw, Nested
	default:
		return value.Raw, Numeric
	}
}
