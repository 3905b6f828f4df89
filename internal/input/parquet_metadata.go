package input

// Parquet's footer and page headers are Thrift structures. Those here have only
// the fields that reading needs, so that statistics of any size are passed over.

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

type parquetFooter struct {
	Schema []format.SchemaElement `thrift:"2,required"`
	Groups []parquetGroup         `thrift:"4,required"`
}

type parquetGroup struct {
	Chunks []parquetChunk `thrift:"1,required"`
	Rows   int64          `thrift:"3,required"`
}

type parquetChunk struct {
	Place chunkPlace `thrift:"3,required"`
}

type chunkPlace struct {
	Codec      format.CompressionCodec `thrift:"4,required"`
	Entries    int64                   `thrift:"5,required"`
	Data       int64                   `thrift:"9,required"`
	Dictionary int64                   `thrift:"11,optional"`
}

type pageHeader struct {
	Type       format.PageType    `thrift:"1,required"`
	Size       int32              `thrift:"2,required"`
	StoredSize int32              `thrift:"3,required"`
	Checksum   thrift.Null[int32] `thrift:"4,optional"`
	V1         pageHeaderV1       `thrift:"5,optional"`
	Dictionary dictionaryHeader   `thrift:"7,optional"`
	V2         pageHeaderV2       `thrift:"8,optional"`
}

type pageHeaderV1 struct {
	Entries     int32           `thrift:"1,required"`
	Encoding    format.Encoding `thrift:"2,required"`
	Definitions format.Encoding `thrift:"3,required"`
}

type pageHeaderV2 struct {
	Entries         int32             `thrift:"1,required"`
	Encoding        format.Encoding   `thrift:"4,required"`
	DefinitionBytes int32             `thrift:"5,required"`
	RepetitionBytes int32             `thrift:"6,required"`
	IsCompressed    thrift.Null[bool] `thrift:"7,optional"`
}

type dictionaryHeader struct {
	Entries int32 `thrift:"1,required"`
}

func readParquetFooter(data *io.SectionReader) (*parquetFooter, error) {
	var tail [8]byte
	end := data.Size() - int64(len(tail))
	if _, err := data.ReadAt(tail[:], end); err != nil || string(tail[4:]) != parquetMagic {
		return nil, errors.New("it has no footer")
	}
	size := int64(binary.LittleEndian.Uint32(tail[:]))
	if size > end {
		return nil, errors.New("the footer is longer than the file")
	}
	if size > MaxDocument {
		return nil, refusef("the Parquet footer is over the limit of %d MiB; write the file again in larger row groups", MaxDocument>>20)
	}
	var footer parquetFooter
	err := decodeThrift(bufio.NewReader(io.NewSectionReader(data, end-size, size)), int(size), &footer)
	return &footer, err
}

func readPageHeader(source *bufio.Reader) (pageHeader, error) {
	const maxElements = 1000 // today's headers have no lists at all
	var header pageHeader
	err := decodeThrift(source, maxElements, &header)
	return header, err
}

var errBadMetadata = errors.New("its metadata cannot be decoded")

// decodeThrift leaves out the library's errors, which speak of field numbers.
func decodeThrift(source *bufio.Reader, maxElements int, into any) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", errBadMetadata, cause)
		}
	}()
	bounded := &boundedThrift{thriftReader: new(thrift.CompactProtocol).NewReader(source), elements: maxElements}
	if thrift.NewDecoder(bounded).Decode(into) != nil {
		return errBadMetadata
	}
	return nil
}

// thriftReader can be embedded, as a type with a method of its own name cannot.
type thriftReader = thrift.Reader

// boundedThrift refuses the lengths that would exhaust the heap, and the nesting
// that would exhaust the stack.
type boundedThrift struct {
	thriftReader
	elements int     // how many more all lists may have
	open     []int32 // at each depth, the structures that have yet to end
}

func (b *boundedThrift) ReadField() (thrift.Field, error) {
	field, err := b.thriftReader.ReadField()
	switch last := len(b.open) - 1; {
	case err != nil:
	case field.Type == thrift.STRUCT:
		err = b.descend(1)
	case field.Type == thrift.SET, field.Type == thrift.MAP:
		err = errBadMetadata
	case field.Type == thrift.STOP && last >= 0:
		b.open[last]--
		if b.open[last] == 0 {
			b.open = b.open[:last]
		}
	}
	return field, err
}

func (b *boundedThrift) ReadList() (thrift.List, error) {
	const maxLength = 1 << 20
	list, err := b.thriftReader.ReadList()
	b.elements -= int(list.Size)
	switch {
	case err != nil, list.Size == 0:
	case b.elements < 0, list.Size > maxLength:
		err = errBadMetadata
	case list.Type == thrift.LIST, list.Type == thrift.SET, list.Type == thrift.MAP:
		err = errBadMetadata
	case list.Type == thrift.STRUCT:
		err = b.descend(list.Size)
	}
	return list, err
}

// ReadString is only called for names.
func (b *boundedThrift) ReadString() (string, error) {
	const maxLength = 1 << 20
	length, err := b.ReadLength()
	if err != nil || length > maxLength {
		return "", errBadMetadata
	}
	text := make([]byte, length)
	_, err = io.ReadFull(b.Reader(), text)
	return string(text), err
}

func (b *boundedThrift) descend(structures int32) error {
	b.open = append(b.open, structures)
	if len(b.open) > MaxNesting {
		return errBadMetadata
	}
	return nil
}
