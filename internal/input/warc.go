package input

// A WARC file is a series of records, each a header and a block of bytes:
//
//	WARC/1.0
//	WARC-Type: response
//	Content-Length: 101
//
//	HTTP/1.1 200 OK …
//
// ClueWeb09 ends its lines in LF alone, has stray bytes and blank lines in its
// headers, and gives lengths that are slightly off. So a length is believed only
// if the next record starts there.

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

const (
	maxWARCHeader = 1 << 20
	// warcOvershoot is how much too large a length may be without the loss of the next record.
	warcOvershoot = headSize / 2
	// warcSlip is how far off a length may be without a warning or, at the end of the file, an error.
	warcSlip = 64
	// warcLookahead holds the blank lines between records, and a version line.
	warcLookahead = 32
)

var (
	warcVersion = regexp.MustCompile(`^WARC/\d\.\d\d?\r?\n`)

	errWARCTruncated = errors.New("the file ends within it; copy or download the file again")
	errLargeRecord   = refusef("it is over the limit of %d MiB; remove it from the file", MaxDocument>>20)
)

func startsWARCRecord(data []byte) bool {
	return warcVersion.Match(bytes.TrimLeft(data, "\r\n"))
}

// IsWARC reports whether the file is a web archive.
func (f *File) IsWARC() bool { return f.binary == warcData }

// Header holds the fields of a WARC record or of an HTTP response, by name in lower case.
type Header map[string]string

// Get returns the first value of the named field, or "".
func (h Header) Get(name string) string { return h[strings.ToLower(name)] }

// add passes over a line that is no field.
func (h Header) add(line []byte) {
	name, value, isField := bytes.Cut(line, []byte(":"))
	key := strings.ToLower(string(bytes.TrimSpace(name)))
	if isField && h[key] == "" && len(h) < MaxColumns {
		h[key] = spellText(value)
	}
}

// WARCRecord is valid until the callback returns, though its strings may be kept.
type WARCRecord struct {
	Number int // from 1; it stands for the line in messages
	Header Header
	block  []byte
	file   *File
}

// ID returns the record's WARC-TREC-ID, or else its WARC-Record-ID.
func (r *WARCRecord) ID() string {
	return cmp.Or(r.Field("WARC-TREC-ID"), r.Field("WARC-Record-ID"))
}

// Field returns the value of a header without the angle brackets that a URI may have.
func (r *WARCRecord) Field(name string) string {
	value := r.Header.Get(name)
	if strings.HasPrefix(value, "<") && strings.HasSuffix(value, ">") {
		return value[1 : len(value)-1]
	}
	return value
}

// WARCRecords calls use with each record.
func (f *File) WARCRecords(use func(*WARCRecord) error) error {
	if !f.IsWARC() {
		return errors.New("the file does not start with a line such as WARC/1.0; check the path, and the flag that names its format")
	}
	r := WARCRecord{file: f}
	for {
		if _, err := f.reader.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		r.Number++
		if err := r.read(); err != nil {
			return f.At(r.Number, r.named(err))
		}
		if err := use(&r); err != nil {
			return f.At(r.Number, err)
		}
	}
}

func (r *WARCRecord) named(err error) error {
	if id := r.ID(); id != "" {
		return fmt.Errorf("WARC record %d, %.80q: %w", r.Number, id, err)
	}
	return fmt.Errorf("WARC record %d: %w", r.Number, err)
}

func (r *WARCRecord) read() error {
	if err := r.readHeader(); err != nil {
		return err
	}
	stated := r.Header.Get("Content-Length")
	length, err := strconv.ParseUint(stated, 10, 63)
	switch {
	case err != nil:
		return fmt.Errorf("its Content-Length %.30q is no number; mend it, or copy the file again", stated)
	case length > MaxDocument:
		return errLargeRecord
	}
	return r.readBlock(int(length))
}

// readHeader reads to the first blank line after Content-Length.
func (r *WARCRecord) readHeader() error {
	r.Header = Header{}
	var text []byte
	for {
		start := len(text)
		var err error
		text, err = appendLine(text, r.file.reader, maxWARCHeader)
		line := text[start:]
		switch {
		case errors.Is(err, io.EOF):
			return errWARCTruncated
		case err != nil:
			return err
		case len(text) > maxWARCHeader:
			return refusef("its header is over the limit of %d MiB; remove it from the file", maxWARCHeader>>20)
		case len(r.Header) > 0 && warcVersion.Match(line):
			return errors.New("it has no Content-Length, or no blank line after its header; mend it, or copy the file again")
		case len(bytes.TrimSpace(line)) == 0 && r.Header.Get("Content-Length") != "":
			return nil
		}
		r.Header.add(line)
	}
}

// readBlock also reads what stands between the block and the next record.
func (r *WARCRecord) readBlock(length int) error {
	source := r.file.reader
	sure := max(length-warcOvershoot, 0)
	r.block = resized(r.block, length)
	if _, err := io.ReadFull(source, r.block[:sure]); isEnd(err) {
		return errWARCTruncated
	} else if err != nil {
		return err
	}
	rest := length - sure
	ahead, err := source.Peek(rest + warcLookahead)
	if err != nil && !isEnd(err) {
		return err
	}
	if len(ahead) >= rest {
		next := bytes.TrimLeft(ahead[rest:], "\r\n")
		if warcVersion.Match(next) || len(next) == 0 && err != nil {
			copy(r.block[sure:], ahead)
			_, err := source.Discard(len(ahead) - len(next))
			return err
		}
	}
	r.block = r.block[:sure]
	return r.readToNextRecord(length)
}

// readToNextRecord finds the end of a block whose length is wrong.
func (r *WARCRecord) readToNextRecord(length int) error {
	source := r.file.reader
	for {
		ahead, err := source.Peek(warcLookahead)
		if err != nil && !isEnd(err) {
			return err
		}
		if warcVersion.Match(ahead) {
			break
		}
		if len(ahead) == 0 {
			if len(r.block) < length-warcSlip || !endsInBlankLine(r.block) && len(r.block) < length {
				return errWARCTruncated
			}
			break
		}
		if len(r.block) >= length && bytes.HasPrefix(ahead, []byte("WARC/")) && err != nil {
			break // the file ends within the next record's first line
		}
		r.block, err = appendLine(r.block, source, MaxDocument)
		if err != nil && !isEnd(err) {
			return err
		}
		if len(r.block) > MaxDocument {
			return errLargeRecord
		}
	}
	if found := len(bytes.TrimRight(r.block, "\r\n")); max(found-length, length-len(r.block)) > warcSlip {
		r.file.Warnf(r.Number, "the WARC record has %d bytes but a Content-Length of %d; such records were read up to the next one", found, length)
	}
	return nil
}

// isEnd is false for the wrapped end of compressed data, which has a message of its own.
func isEnd(err error) bool {
	return err == io.EOF || err == io.ErrUnexpectedEOF //nolint:errorlint // see above
}

func endsInBlankLine(data []byte) bool {
	return bytes.HasSuffix(data, []byte("\n\n")) || bytes.HasSuffix(data, []byte("\r\n\r\n"))
}

// appendLine stops early once text is over limit.
func appendLine(text []byte, source *bufio.Reader, limit int) ([]byte, error) {
	for len(text) <= limit {
		part, err := source.ReadSlice('\n')
		text = append(text, part...)
		if !errors.Is(err, bufio.ErrBufferFull) {
			return text, err
		}
	}
	return text, nil
}
