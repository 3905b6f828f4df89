package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const byteOrderMark = "\ufeff"

// ErrBinary is the error for a file that is not text, and in no binary format that serves.
var ErrBinary = errors.New("this is not a text file")

var refusedFormats = []struct {
	offset        int
	magic, remedy string
}{
	{0, zipMagic, "it is a zip archive but no xlsx workbook; unpack it, or save it as CSV"},
	{0, "\xd0\xcf\x11\xe0", "it is an old Office file, or has a password; save it as CSV, or as xlsx with no password"},
	{0, "\xfd7zXZ", "it is compressed with xz; pipe it through xz -dc"},
	{0, "\x1f\x9d", "it is compressed with compress; pipe it through gzip -dc"},
	{0, "SQLite format 3\x00", "it is a database; give it with --db"},
	{0, "%PDF-", "it is a PDF; extract its text first"},
	{257, "ustar\x00", "it is a tar archive; unpack it"},
	{257, "ustar  \x00", "it is a tar archive; unpack it"},
}

var xmlDeclaration = regexp.MustCompile(`^<\?xml[^>]*encoding=["']([\w-]+)`)

// decode makes f.reader yield valid UTF-8 with no byte-order mark.
func (f *File) decode(head string) error {
	for _, format := range refusedFormats {
		if strings.HasPrefix(head[min(format.offset, len(head)):], format.magic) {
			return fmt.Errorf("%w: %s", ErrBinary, format.remedy)
		}
	}
	enc, err := chooseEncoding(head, f.options.Encoding)
	if err != nil {
		return err
	}
	var text io.Reader = f.reader
	switch {
	case enc != unicode.UTF8:
		text = enc.NewDecoder().Reader(text)
	case f.options.Encoding != "":
	case hasNULs(head):
		return fmt.Errorf("%w: it holds NUL bytes; if it is text, name its encoding with --encoding", ErrBinary)
	case isOtherAlphabet(head):
		return errors.New("the text is neither UTF-8 nor Western; name its encoding with --encoding, such as windows-1251, gbk, shift_jis or euc-kr")
	}
	cleaner := &cleaner{bareCR: strings.Count(head, "\r") > 2*strings.Count(head, "\n"), repaired: func(line int) {
		f.Warnf(line, "bytes that are not UTF-8 were read as Windows-1252; if that is wrong, name the encoding with --encoding")
	}}
	f.reader = bufio.NewReaderSize(transform.NewReader(text, cleaner), headSize)
	if head, err = f.peek(); err != nil {
		return err
	}
	_, err = f.reader.Discard(len(head) - len(strings.TrimLeft(head, byteOrderMark)))
	return err
}

// chooseEncoding trusts a byte-order mark, then the user, then the look of the text.
func chooseEncoding(head, name string) (encoding.Encoding, error) {
	named, known := encodingNamed(name)
	switch {
	case name != "" && !known:
		return nil, fmt.Errorf("--encoding %q is unknown; use a name such as utf-8, utf-16le, windows-1252 or shift_jis", name)
	case strings.HasPrefix(head, byteOrderMark):
		return unicode.UTF8, nil
	case strings.HasPrefix(head, "\xff\xfe\x00\x00"), strings.HasPrefix(head, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM), nil
	case strings.HasPrefix(head, "\xff\xfe"), strings.HasPrefix(head, "\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM), nil
	case known:
		return named, nil
	case isHighBytes(head, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case isHighBytes(head, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	}
	// Editors re-save a file as UTF-8 and leave its declaration as it was.
	if m := xmlDeclaration.FindStringSubmatch(head); m != nil && !hasUTF8(head) {
		if declared, ok := encodingNamed(m[1]); ok && !strings.HasPrefix(strings.ToLower(m[1]), "utf") {
			return declared, nil
		}
	}
	return unicode.UTF8, nil
}

func encodingNamed(name string) (encoding.Encoding, bool) {
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", "")} {
		if enc, err := htmlindex.Get(spelling); err == nil {
			return enc, true
		}
	}
	enc, err := ianaindex.IANA.Encoding(name)
	return enc, err == nil && enc != nil
}

// hasNULs reports whether text starts with more NUL bytes than a stray few.
func hasNULs(text string) bool {
	return strings.Count(text[:min(len(text), 512)], "\x00") > 3
}

func hasUTF8(head string) bool {
	return len(strings.ToValidUTF8(head, "")) > len(head)-utf8.UTFMax && utf8.RuneCountInString(head) < len(head)
}

// isHighBytes reports whether every second byte from offset looks like the upper
// half of UTF-16 that is largely ASCII.
func isHighBytes(head string, offset int) bool {
	var zeros [2]int
	n := min(len(head), 512)
	for i := range n {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	return zeros[offset] > n/8 && zeros[1-offset] <= zeros[offset]/16
}

// isOtherAlphabet reports whether most bytes beyond ASCII stand in long runs
// that are not UTF-8. In Windows-1252 they are letters here and there.
func isOtherAlphabet(head string) bool {
	inRuns, all := 0, 0
	for start, i := 0, 0; i < len(head); i++ {
		if head[i] >= utf8.RuneSelf {
			continue
		}
		if run := head[start:i]; len(run) >= 4 && !utf8.ValidString(run) {
			inRuns += len(run)
		}
		all, start = all+i-start, i+1
	}
	return 2*inRuns > all
}

// cleaner passes UTF-8 through, and reads any other byte as Windows-1252.
type cleaner struct {
	transform.NopResetter
	bareCR   bool // lines end in CR alone
	lines    int
	repaired func(line int)
}

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for err == nil && nSrc < len(src) {
		var n int
		if rest := src[nSrc:]; nSrc == 0 && len(rest) <= len(dst) && utf8.Valid(rest) {
			n = copy(dst, rest) // much faster than the validator
		} else {
			n, _, err = encoding.UTF8Validator.Transform(dst[nDst:], rest, atEOF)
		}
		c.endLines(dst[nDst : nDst+n])
		nDst, nSrc = nDst+n, nSrc+n
		if !errors.Is(err, encoding.ErrInvalidUTF8) {
			break
		}
		if len(dst)-nDst < utf8.UTFMax {
			return nDst, nSrc, transform.ErrShortDst
		}
		c.repaired(c.lines + 1)
		nDst += utf8.EncodeRune(dst[nDst:], charmap.Windows1252.DecodeByte(src[nSrc]))
		nSrc, err = nSrc+1, nil
	}
	return nDst, nSrc, err
}

func (c *cleaner) endLines(text []byte) {
	if c.bareCR {
		copy(text, bytes.ReplaceAll(text, []byte("\r"), []byte("\n")))
	}
	c.lines += bytes.Count(text, []byte("\n"))
}
