package importers

// SMART's collections, such as Cranfield, CACM, CISI and MED, mark the parts of a
// document or a query with a dot and a letter:
//
//	.I 1
//	.T
//	a title
//	.W
//	the text

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"secondpass/internal/input"
)

var (
	smartStart = regexp.MustCompile(`^\.I +(\S+) *$`)
	smartPart  = regexp.MustCompile(`^\.([A-Z]) *$`)
)

func isSMART(f *input.File) bool {
	lines := dataLines(f)
	return len(lines) > 0 && smartStart.MatchString(lines[0])
}

// smartRecords gives each record as a row with id, title and text, and its other parts under their letters.
func smartRecords(f *input.File, use func(*input.Row) error) error {
	var r smartRecord
	err := f.Lines(func(line string) error {
		m := smartStart.FindStringSubmatch(line)
		if m == nil {
			return r.add(line)
		}
		err := r.emit(f, use)
		r = smartRecord{id: m[1], line: f.Line(), parts: map[byte]*strings.Builder{}}
		return err
	})
	if err != nil {
		return err
	}
	return r.emit(f, use)
}

type smartRecord struct {
	id         string
	line, size int
	parts      map[byte]*strings.Builder
	open       *strings.Builder
}

func (r *smartRecord) add(line string) error {
	r.size += len(line) + 1
	switch {
	case r.size > input.MaxDocument:
		return fmt.Errorf("the record is over the limit of %d MiB; split it", input.MaxDocument>>20)
	case r.parts != nil && smartPart.MatchString(line):
		r.open = cmp.Or(r.parts[line[1]], new(strings.Builder))
		r.parts[line[1]] = r.open
	case r.open != nil:
		r.open.WriteString(line + "\n")
	case !input.IsBlank(line) && !input.IsComment(line):
		return errors.New("this text is in no part of a record; put `.I id` and `.W` on lines above it")
	}
	return nil
}

func (r *smartRecord) emit(f *input.File, use func(*input.Row) error) error {
	if r.parts == nil {
		return nil
	}
	row := &input.Row{Line: r.line, Fields: []input.Field{{Name: "I", Key: "id", Value: r.id}}}
	for letter := byte('A'); letter <= 'Z'; letter++ {
		if text := r.parts[letter]; text != nil {
			key := map[byte]string{'T': "title", 'W': "text"}[letter]
			row.Fields = append(row.Fields, input.Field{Name: string(letter), Key: key, Value: strings.TrimSpace(text.String())})
		}
	}
	return f.At(r.line, use(row))
}

func (r *topicReader) readSMART() error { return smartRecords(r.file, r.addRow) }

func (r *documentReader) readSMART() error {
	r.numbers = r.file.Numbers()
	return smartRecords(r.file, r.addRow)
}
