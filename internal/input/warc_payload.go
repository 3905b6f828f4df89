package input

// The block of a response is HTTP as it came off the wire: a status line, a
// header, and a body that may be chunked, compressed, and in any character set.
// net/http refuses too much of what old servers sent. The block of a conversion
// or a resource is only a body, whose type is in the record's own header.

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/http/httputil"
	"regexp"
	"slices"
	"strings"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding/unicode"
)

// The errors for a record whose payload is not a page. Reading may go on.
var (
	ErrNotText    = errors.New("the payload is neither text nor HTML")
	ErrNotSuccess = errors.New("the response's status is not 2xx")
)

// Payload is what a WARC record has captured.
type Payload struct {
	HTTP     Header // nil unless the record is an HTTP response
	Text     string // in UTF-8
	IsMarkup bool
}

var (
	statusLine = regexp.MustCompile(`^\s*(?i:HTTP)/[\d.]+ +(\d)\d\d`)

	// notProse are the types under text/ that nobody searches.
	notProse = []string{"text/css", "text/javascript", "text/dns"}
)

// Payload decodes the record's block.
func (r *WARCRecord) Payload() (Payload, error) {
	var p Payload
	body, contentType := r.block, r.Header.Get("Content-Type")
	if strings.HasPrefix(contentType, "application/http") {
		contentType = ""
	}
	if m := statusLine.FindSubmatch(body); m != nil && strings.EqualFold(r.Header.Get("WARC-Type"), "response") {
		if m[1][0] != '2' {
			return p, ErrNotSuccess
		}
		p.HTTP, body = cutHTTPHeader(body[len(m[0]):])
		contentType = p.HTTP.Get("Content-Type")
	}
	if contentType != "" && !isProse(mediaType(contentType)) {
		return p, ErrNotText
	}
	body, err := r.file.undoCodings(body, p.HTTP)
	if err != nil {
		return p, r.named(err)
	}
	media := mediaType(contentType)
	if media == "" {
		media = mediaType(http.DetectContentType(body))
	}
	p.Text, err = r.file.decodePage(body, contentType)
	if err != nil || !isProse(media) || hasNULs(p.Text) {
		return p, ErrNotText
	}
	p.IsMarkup = strings.HasSuffix(media, "html") || strings.HasSuffix(media, "xml")
	return p, nil
}

// cutHTTPHeader takes a response from within its status line.
func cutHTTPHeader(response []byte) (Header, []byte) {
	header := Header{}
	_, rest, _ := bytes.Cut(response, []byte("\n"))
	for len(rest) > 0 && rest[0] != '<' { // some servers left out the blank line
		line, after, _ := bytes.Cut(rest, []byte("\n"))
		rest = after
		if len(bytes.TrimSpace(line)) == 0 {
			break
		}
		header.add(line)
	}
	return header, rest
}

func mediaType(contentType string) string {
	if i := strings.IndexAny(contentType, ";, "); i >= 0 {
		contentType = contentType[:i]
	}
	return strings.ToLower(contentType)
}

func isProse(media string) bool {
	return strings.HasPrefix(media, "text/") && !slices.Contains(notProse, media) || media == "application/xhtml+xml"
}

// undoCodings leaves a body that does not decode as it is, since crawlers often
// undo a coding and keep its header. One that is cut short gives what it has.
func (f *File) undoCodings(body []byte, header Header) ([]byte, error) {
	codings := strings.Fields(strings.ReplaceAll(header.Get("Content-Encoding")+" "+header.Get("Transfer-Encoding"), ",", " "))
	const maxCodings = maxLayers + 1 // and the chunks
	for _, coding := range slices.Backward(codings[max(len(codings)-maxCodings, 0):]) {
		coding = strings.ToLower(coding)
		decoder, err := newBodyDecoder(coding, body)
		if err != nil {
			continue
		}
		decoded, err := io.ReadAll(io.LimitReader(decoder, MaxDocument+1))
		_ = decoder.Close() // it repeats the error of the read
		if len(decoded) > MaxDocument {
			return nil, errLargeRecord
		}
		if err := f.unpack(len(decoded)); err != nil {
			return nil, err
		}
		// Text can pass for the start of a stream that has no signature.
		isSigned := strings.Contains(coding, "gzip") || coding == "chunked"
		if err == nil || len(decoded) > 0 && (isSigned || errors.Is(err, io.ErrUnexpectedEOF)) {
			body = decoded
		}
	}
	return body, nil
}

func newBodyDecoder(coding string, body []byte) (io.ReadCloser, error) {
	source := bytes.NewReader(body)
	switch coding {
	case "chunked":
		return io.NopCloser(httputil.NewChunkedReader(source)), nil
	case "gzip", "x-gzip":
		return gzip.NewReader(source)
	case "deflate": // which servers send with and without zlib's wrapping
		if wrapped, err := zlib.NewReader(source); err == nil {
			return wrapped, nil
		}
		return flate.NewReader(bytes.NewReader(body)), nil
	case "br":
		return io.NopCloser(brotli.NewReader(source)), nil
	case "zstd":
		decoder, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(MaxDocument))
		if err != nil {
			return nil, err
		}
		return decoder.IOReadCloser(), nil
	}
	return nil, errors.ErrUnsupported
}

// decodePage trusts a byte-order mark, then the header, then the look of UTF-8,
// then a meta tag, and last the user's encoding.
func (f *File) decodePage(body []byte, contentType string) (string, error) {
	enc, name, certain := charset.DetermineEncoding(body, contentType)
	text := string(body)
	if !certain && hasUTF8(text) { // the library looks at only the first KiB
		enc, name = unicode.UTF8, "utf-8"
	}
	if named, known := encodingNamed(f.options.Encoding); known && !certain && name == "windows-1252" {
		enc = named
	}
	text, err := enc.NewDecoder().String(text)
	return strings.TrimPrefix(text, byteOrderMark), err
}
