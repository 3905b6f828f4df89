package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"
)

var errCutJSON = errors.New("malformed JSON: the record is never closed; the file may be truncated")

// jsonScanner cuts a stream into values.
type jsonScanner struct {
	file      *File
	newlines  int
	buffer    []byte
	irregular bool // the values are not one a line
}

func (s *jsonScanner) fail(err error) error {
	if errors.Is(err, io.EOF) {
		err = errors.New("the JSON ends too early; the file may be truncated")
	}
	return s.file.At(s.newlines+1, err)
}

// peek skips white space and returns the byte after it.
func (s *jsonScanner) peek() (byte, error) {
	for {
		r, _, err := s.file.reader.ReadRune()
		switch {
		case err != nil:
			return 0, err
		case r == '\n':
			s.newlines++
		case !strings.ContainsRune(" \t\r\x1a"+byteOrderMark, r):
			return byte(min(r, 0xff)), s.file.reader.UnreadRune()
		}
	}
}

func (s *jsonScanner) topLevel(read func(next byte) error) error {
	for {
		next, err := s.peek()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return s.fail(err)
		case next == '#' || next == '/':
			if _, err := s.file.nextLine(); err != nil {
				return s.fail(err)
			}
			s.newlines++
		case !s.skip(','):
			if err := read(next); err != nil {
				return err
			}
		}
	}
}

// skip reads the next byte if it is c.
func (s *jsonScanner) skip(c byte) bool {
	if next, err := s.peek(); err != nil || next != c {
		return false
	}
	_, err := s.file.reader.Discard(1)
	return err == nil
}

func (s *jsonScanner) expect(c byte) error {
	if s.skip(c) {
		return nil
	}
	next, err := s.peek()
	if err == nil {
		err = fmt.Errorf("malformed JSON: expected %q, found %q", c, next)
	}
	return s.fail(err)
}

func (s *jsonScanner) sequence(opening, closing byte, element func() error) error {
	if err := s.expect(opening); err != nil {
		return err
	}
	for !s.skip(closing) {
		if err := element(); err != nil {
			return err
		}
		if !s.skip(',') {
			return s.expect(closing)
		}
	}
	return nil
}

// value returns the next value, checked, and the line on which it starts.
func (s *jsonScanner) value() (raw string, line int, err error) {
	if _, err := s.peek(); err != nil {
		return "", 0, s.fail(err)
	}
	line = s.newlines + 1
	if raw, ok := s.wholeLine(); ok {
		return raw, line, nil
	}
	if err := s.cut(); err != nil {
		return "", 0, s.file.At(line, err)
	}
	raw = string(s.buffer)
	s.newlines += strings.Count(raw, "\n")
	if !gjson.Valid(raw) {
		// Python writes a missing number as NaN.
		if raw = withoutNaN(raw); !gjson.Valid(raw) {
			return "", 0, s.malformed(line)
		}
	}
	return raw, line, nil
}

// wholeLine is the short cut for JSONL: it reads an object that fills the rest
// of its line. Once that fails on a whole line, it stops trying.
func (s *jsonScanner) wholeLine() (raw string, ok bool) {
	if s.irregular {
		return "", false
	}
	reader := s.file.reader
	buffered, _ := reader.Peek(reader.Buffered())
	end := bytes.IndexByte(buffered, '\n')
	if end < 0 {
		s.irregular = len(buffered) > headSize/2
		return "", false
	}
	raw = string(buffered[:end])
	// Valid recurses, so it must not see what may be nested too deep.
	if raw[0] != '{' || strings.Count(raw, "{")+strings.Count(raw, "[") > MaxNesting || !gjson.Valid(raw) {
		s.irregular = true
		return "", false
	}
	_, err := reader.Discard(end)
	return raw, err == nil
}

func (s *jsonScanner) malformed(line int) error {
	err := json.Unmarshal(s.buffer, new(json.RawMessage))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line += bytes.Count(s.buffer[:max(0, syntax.Offset-1)], []byte("\n"))
	}
	return s.file.At(line, fmt.Errorf("malformed JSON: %w; mend or remove the record", err))
}

// cut reads one value into s.buffer.
func (s *jsonScanner) cut() error {
	s.buffer = s.buffer[:0]
	var state jsonState
	for reader := s.file.reader; ; {
		if _, err := reader.Peek(1); errors.Is(err, io.EOF) {
			return errCutJSON
		} else if err != nil {
			return err
		}
		chunk, _ := reader.Peek(reader.Buffered())
		n, done := state.advance(chunk)
		s.buffer = append(s.buffer, chunk[:n]...)
		switch _, err := reader.Discard(n); {
		case state.depth > MaxNesting:
			return fmt.Errorf("the JSON is nested deeper than the limit of %d; flatten it", MaxNesting)
		case len(s.buffer) > MaxDocument:
			return fmt.Errorf("the record is over the limit of %d MiB; split it, or close it if it is cut short", MaxDocument>>20)
		case done || err != nil:
			return err
		}
	}
}

// jsonState follows brackets and quotes to find where a value ends.
type jsonState struct {
	depth             int
	inString, escaped bool
}

// advance returns how much of chunk belongs to the value, and whether that ends it.
func (s *jsonState) advance(chunk []byte) (n int, done bool) {
	for i, c := range chunk {
		switch {
		case s.escaped:
			s.escaped = false
		case s.inString:
			s.escaped, s.inString = c == '\\', c != '"'
			if c == '\n' || c == '"' && s.depth == 0 {
				return i + 1, true
			}
		case c == '"':
			s.inString = true
		case c == '{' || c == '[':
			if s.depth++; s.depth > MaxNesting {
				return i + 1, true
			}
		case s.depth == 0 && strings.IndexByte(",}] \t\r\n", c) >= 0:
			return i, true
		case c == '}' || c == ']':
			if s.depth--; s.depth == 0 {
				return i + 1, true
			}
		}
	}
	return len(chunk), false
}

var stringOrNaN = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN`)

func withoutNaN(raw string) string {
	if !strings.Contains(raw, "NaN") {
		return raw
	}
	return stringOrNaN.ReplaceAllStringFunc(raw, func(match string) string {
		if match == "NaN" {
			return "null"
		}
		return match
	})
}
