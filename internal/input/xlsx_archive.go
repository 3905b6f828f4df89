package input

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

const (
	zipMagic = "PK\x03\x04"

	// maxPiece bounds the list of an archive's parts, and one tag or text in a part.
	// Both take many times their size once parsed. Excel's longest cell is 32,767 characters.
	maxPiece = 8 << 20
)

var errLargePiece = refusef("a cell, a tag or the workbook's list of parts is over the limit of %d MiB; save the table as CSV", maxPiece>>20)

// archive is a zip file of XML parts.
type archive struct {
	file  *File
	parts map[string]*zip.File // by name in lower case
}

func openArchive(f *File, data *io.SectionReader) (*archive, error) {
	source := &rationedReaderAt{source: data, left: maxPiece}
	listing, err := zip.NewReader(source, data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written to those paths
		return nil, err
	}
	source.left = math.MaxInt64
	a := &archive{file: f, parts: map[string]*zip.File{}}
	for _, part := range listing.File {
		a.parts[partKey(part.Name)] = part
	}
	return a, nil
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (a *archive) has(name string) bool { return a.parts[partKey(name)] != nil }

type rationedReaderAt struct {
	source io.ReaderAt
	left   int64
}

func (r *rationedReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	r.left -= int64(len(p))
	if r.left < 0 {
		return 0, errLargePiece
	}
	return r.source.ReadAt(p, offset)
}

// xmlPart reads the tokens of one part, within the limits.
type xmlPart struct {
	file    *File
	source  io.Reader
	decoder *xml.Decoder
	piece   int // bytes read since the last token
	depth   int
}

func (a *archive) open(name string) (*xmlPart, error) {
	if !a.has(name) {
		return nil, fmt.Errorf("it lacks the part %.80q", name)
	}
	source, err := a.parts[partKey(name)].Open()
	if err != nil {
		return nil, err
	}
	p := &xmlPart{file: a.file, source: source}
	p.decoder = xml.NewDecoder(bufio.NewReader(p))
	return p, nil
}

func (p *xmlPart) Read(buffer []byte) (int, error) {
	if p.piece > maxPiece {
		return 0, errLargePiece
	}
	n, err := p.source.Read(buffer)
	p.piece += n
	if stop := errors.Join(p.file.Err(), p.file.unpack(n)); stop != nil {
		return 0, stop
	}
	return n, err
}

// token keeps no stack of open elements, as xml.Decoder.Token does, but only their number.
func (p *xmlPart) token() (xml.Token, error) {
	p.piece = 0
	token, err := p.decoder.RawToken()
	switch token.(type) {
	case xml.StartElement:
		p.depth++
	case xml.EndElement:
		p.depth--
	}
	if errors.Is(err, io.EOF) && p.depth > 0 {
		return nil, io.ErrUnexpectedEOF
	}
	return token, err
}

// nextElement returns the next start tag within the element that is open at
// depth. At the end of that, or of the part for 0, it returns io.EOF.
func (p *xmlPart) nextElement(depth int) (xml.StartElement, error) {
	for p.depth >= depth {
		token, err := p.token()
		if err != nil {
			return xml.StartElement{}, err
		}
		if start, ok := token.(xml.StartElement); ok {
			return start, nil
		}
	}
	return xml.StartElement{}, io.EOF
}

// each calls use with every start tag up to the end of the element that is open.
func (p *xmlPart) each(use func(xml.StartElement) error) error {
	for depth := p.depth; ; {
		start, err := p.nextElement(depth)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = use(start)
		}
		if err != nil {
			return err
		}
	}
}

// appendText reads to the end of the element that is open.
func (p *xmlPart) appendText(text []byte) ([]byte, error) {
	for depth := p.depth; p.depth >= depth; {
		token, err := p.token()
		if err != nil {
			return nil, err
		}
		if data, ok := token.(xml.CharData); ok {
			text = append(text, data...)
		}
		if len(text) > maxPiece {
			return nil, errLargePiece
		}
	}
	return text, nil
}

// each calls use with every start tag of the named part.
func (a *archive) each(name string, use func(*xmlPart, xml.StartElement) error) error {
	part, err := a.open(name)
	if err != nil {
		return err
	}
	return part.each(func(start xml.StartElement) error { return use(part, start) })
}

// xmlAttribute ignores namespaces, which differ between the strict form and the usual one.
func xmlAttribute(start xml.StartElement, name string) string {
	for _, attr := range start.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}
