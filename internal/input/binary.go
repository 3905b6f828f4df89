package input

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

// binaryFormat names a format whose bytes must not pass through the text decoder.
type binaryFormat string

const (
	arrowData   binaryFormat = "Arrow"
	parquetData binaryFormat = "Parquet"
	warcData    binaryFormat = "WARC"
)

func binaryFormatOf(head string) binaryFormat {
	switch {
	case isArrow(head):
		return arrowData
	case strings.HasPrefix(head, parquetStart):
		return parquetData
	case startsWARCRecord([]byte(head)):
		return warcData
	}
	return ""
}

// misplaced is the error for a reader that expects another format.
func (b binaryFormat) misplaced() error {
	return fmt.Errorf("%w: it is %s data; check the path, and any flag that names its format", ErrBinary, b)
}

// randomAccess serves the formats that are read from their end. A pipe or a
// compressed file is copied to a temporary one.
func (f *File) randomAccess() (*io.SectionReader, error) {
	if f.plain != nil {
		return io.NewSectionReader(meteredFile{f.plain, f.disk}, 0, f.disk.total), nil
	}
	temp, err := f.TempFile()
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(temp, f.reader)
	return io.NewSectionReader(temp, 0, size), err
}

// meteredFile reports progress, which stays within the total though some bytes are read twice.
type meteredFile struct {
	file io.ReaderAt
	disk *meter
}

func (m meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := m.file.ReadAt(p, offset)
	m.disk.count(int(min(int64(n), m.disk.total-m.disk.read)))
	return n, err
}

// refusal is the error for data that is not damaged, but is over a limit or of a kind that is not read.
type refusal string

func (e refusal) Error() string { return string(e) }

func refusef(format string, args ...any) error {
	return refusal(fmt.Sprintf(format, args...))
}

func isRefusal(err error) bool {
	_, over := errors.AsType[refusal](err)
	return over
}

// explain words an error met in the named format. A refusal stands, as does the error of the context.
func (f *File) explain(format string, err error) error {
	if err == nil || isRefusal(err) || f.ctx.Err() != nil {
		return err
	}
	return damaged(format, err)
}

// unpack counts n bytes that a format's own compression has given, against MaxExpansion.
func (f *File) unpack(n int) error {
	f.unpacked += int64(n)
	if f.unpacked > expansionLimit(max(f.disk.read, f.disk.total)) {
		return refusef("the data grows past the limit of %d times its size; if that is intended, save it as JSONL or CSV", MaxExpansion)
	}
	return nil
}
