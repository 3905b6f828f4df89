package input

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Head returns the first 64 KiB of a text file, without leading white space.
func (f *File) Head() string {
	return strings.TrimSpace(f.head)
}

// HeadLines returns the lines of the head that are not blank.
func (f *File) HeadLines() []string {
	var lines []string
	for line := range strings.Lines(f.head) {
		cutShort := len(f.head) > headSize-len(byteOrderMark) && !strings.HasSuffix(line, "\n") && len(lines) > 0
		if line = trimLine(line); !cutShort && !IsBlank(line) {
			lines = append(lines, line)
		}
	}
	return lines
}

// Line returns the number of the last line read.
func (f *File) Line() int { return f.line }

// Lines calls use with each line that is left, without its line end.
func (f *File) Lines(use func(line string) error) error {
	if f.binary != "" {
		return f.binary.misplaced()
	}
	f.workbook.startReading()
	for {
		line, err := f.nextLine()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = use(line)
		}
		if err != nil {
			return f.At(f.line, err)
		}
	}
}

// Text returns the whole of a file that is no larger than MaxDocument.
func (f *File) Text() (string, error) {
	var text strings.Builder
	err := f.Lines(func(line string) error {
		if text.Len()+len(line) > MaxDocument {
			return fmt.Errorf("the file is over the limit of %d MiB for this format; split it", MaxDocument>>20)
		}
		text.WriteString(line)
		text.WriteByte('\n')
		return nil
	})
	return text.String(), err
}

func (f *File) nextLine() (string, error) {
	f.line++
	var parts []string
	for size := 0; ; {
		part, err := f.reader.ReadSlice('\n')
		if err == nil && parts == nil {
			return trimLine(string(part)), nil
		}
		if size += len(part); size > MaxLine {
			return "", fmt.Errorf("the line is over the limit of %d MiB; put each record on a line of its own", MaxLine>>20)
		}
		parts = append(parts, string(part))
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
		case err == nil, errors.Is(err, io.EOF) && size > 0:
			return trimLine(strings.Join(parts, "")), nil
		default:
			return "", err
		}
	}
}

// trimLine also drops the marks that joining files leaves: a byte-order mark
// and the Ctrl-Z of DOS.
func trimLine(line string) string {
	end := len(line)
	for end > 0 && (line[end-1] == '\n' || line[end-1] == '\r' || line[end-1] == '\x1a') {
		end--
	}
	return strings.TrimPrefix(line[:end], byteOrderMark)
}

// IsBlank reports whether line holds only white space.
func IsBlank(line string) bool {
	return strings.TrimSpace(line) == ""
}

// IsComment reports whether line starts with #. Later in a line, # is data.
func IsComment(line string) bool {
	return strings.HasPrefix(line, "#")
}

// SplitWords appends to words the parts of line between spaces and tabs, until
// there are limit of them.
func SplitWords(words []string, line string, limit int) []string {
	for i := 0; i < len(line) && len(words) < limit; i++ {
		start := i
		for i < len(line) && (line[i] > ' ' || line[i] != ' ' && line[i] != '\t') {
			i++
		}
		if i > start {
			words = append(words, line[start:i])
		}
	}
	return words
}

// IsEmpty reports whether the file holds nothing but white space.
func (f *File) IsEmpty() bool {
	return f.binary == "" && f.Head() == "" && len(f.head) < headSize
}
