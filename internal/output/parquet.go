package output

// Parquet is written in its plainest form, which every reader knows: row groups
// in which each column is one page of plain values, compressed with Snappy.
//
//	PAR1  pages…  footer  the footer's length  PAR1
//
// Only the metadata comes from parquet-go, whose writer would link in several
// megabytes for the types that a table of results never has.

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/klauspost/compress/snappy"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const (
	parquetMagic = "PAR1"
	// rowGroupSize is about how many bytes are held before they are written.
	rowGroupSize = 16 << 20
)

var parquetTypes = map[arrow.Type]format.Type{
	arrow.INT64:   format.Int64,
	arrow.FLOAT64: format.Double,
	arrow.STRING:  format.ByteArray,
	arrow.BINARY:  format.ByteArray,
}

type parquetSink struct {
	out     positionWriter
	footer  format.FileMetaData
	columns []parquetColumn
	rows    int // in the group that is held
}

// parquetColumn is a column of the group that is held.
type parquetColumn struct {
	element format.SchemaElement
	present []byte // a bit for each row
	values  []byte
	nulls   int64
}

func newParquetSink(w io.Writer, schema *arrow.Schema) (*parquetSink, error) {
	s := &parquetSink{out: positionWriter{Writer: w}}
	s.footer = format.FileMetaData{Version: 1, CreatedBy: "secondpass"}
	s.footer.Schema = append(s.footer.Schema, format.SchemaElement{Name: "schema", NumChildren: thrift.New(int32(schema.NumFields()))})
	for _, field := range schema.Fields() {
		if len(schema.FieldIndices(field.Name)) > 1 {
			return nil, fmt.Errorf("two columns are named %q, which Parquet's readers refuse; rename one, in SQL with AS", field.Name)
		}
		element, err := parquetElement(field)
		if err != nil {
			return nil, err
		}
		s.footer.Schema = append(s.footer.Schema, element)
		s.columns = append(s.columns, parquetColumn{element: element})
	}
	_, err := io.WriteString(&s.out, parquetMagic)
	return s, err
}

func parquetElement(field arrow.Field) (format.SchemaElement, error) {
	physical, known := parquetTypes[field.Type.ID()]
	if !known {
		return format.SchemaElement{}, fmt.Errorf("the column %q is of type %s, which is not written as Parquet; use the Arrow format", field.Name, field.Type)
	}
	element := format.SchemaElement{Name: field.Name, Type: thrift.New(physical), RepetitionType: thrift.New(format.Optional)}
	if field.Type.ID() == arrow.STRING {
		element.LogicalType.Value = &format.StringType{}
		element.ConvertedType.Set(deprecated.UTF8)
	}
	return element, nil
}

func (s *parquetSink) Write(record arrow.Record) error {
	for row := range int(record.NumRows()) {
		held := 0
		for i, source := range record.Columns() {
			column := &s.columns[i]
			column.add(source, row, s.rows)
			held += len(column.present) + len(column.values)
		}
		s.rows++
		if held < rowGroupSize {
			continue
		}
		if err := s.writeGroup(); err != nil {
			return err
		}
	}
	return nil
}

// add takes a row of source as the given row of the group.
func (c *parquetColumn) add(source arrow.Array, row, inGroup int) {
	if inGroup%8 == 0 {
		c.present = append(c.present, 0)
	}
	if source.IsNull(row) {
		c.nulls++
		return
	}
	c.present[inGroup/8] |= 1 << (inGroup % 8)
	switch source := source.(type) {
	case *array.Int64:
		c.values = binary.LittleEndian.AppendUint64(c.values, uint64(source.Value(row)))
	case *array.Float64:
		c.values = binary.LittleEndian.AppendUint64(c.values, math.Float64bits(source.Value(row)))
	case *array.String:
		c.values = appendPrefixed(c.values, strings.ToValidUTF8(source.Value(row), "\ufffd"))
	case *array.Binary:
		c.values = appendPrefixed(c.values, source.Value(row))
	}
}

func appendPrefixed[T string | []byte](to []byte, data T) []byte {
	return append(binary.LittleEndian.AppendUint32(to, uint32(len(data))), data...)
}

// page returns the definition levels, as one bit-packed run, and then the values.
func (c *parquetColumn) page() []byte {
	run := binary.AppendUvarint(nil, uint64(len(c.present))<<1|1)
	return append(appendPrefixed(nil, append(run, c.present...)), c.values...)
}

func (s *parquetSink) writeGroup() error {
	group := format.RowGroup{NumRows: int64(s.rows), Ordinal: int16(len(s.footer.RowGroups))}
	for i, column := range s.columns {
		chunk, err := s.writeChunk(column)
		if err != nil {
			return err
		}
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: chunk})
		group.TotalByteSize += chunk.TotalUncompressedSize
		s.columns[i] = parquetColumn{element: column.element}
	}
	s.footer.RowGroups = append(s.footer.RowGroups, group)
	s.footer.NumRows += group.NumRows
	s.rows = 0
	return nil
}

func (s *parquetSink) writeChunk(column parquetColumn) (format.ColumnMetaData, error) {
	page := column.page()
	compressed := snappy.Encode(nil, page)
	statistics := format.Statistics{NullCount: column.nulls}
	header, err := thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{
		Type:                 format.DataPage,
		UncompressedPageSize: int32(len(page)),
		CompressedPageSize:   int32(len(compressed)),
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues:               int32(s.rows),
			Encoding:                format.Plain,
			DefinitionLevelEncoding: format.RLE,
			RepetitionLevelEncoding: format.RLE,
			Statistics:              statistics,
		}),
	})
	if err != nil {
		return format.ColumnMetaData{}, err
	}
	chunk := format.ColumnMetaData{
		Type:                  column.element.Type.V,
		Encoding:              []format.Encoding{format.Plain, format.RLE},
		PathInSchema:          []string{column.element.Name},
		Codec:                 format.Snappy,
		NumValues:             int64(s.rows),
		TotalUncompressedSize: int64(len(header) + len(page)),
		TotalCompressedSize:   int64(len(header) + len(compressed)),
		DataPageOffset:        s.out.position,
		Statistics:            statistics,
	}
	_, err = s.out.Write(append(header, compressed...))
	return chunk, err
}

func (s *parquetSink) Close() error {
	if s.rows > 0 {
		if err := s.writeGroup(); err != nil {
			return err
		}
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &s.footer)
	if err != nil {
		return err
	}
	footer = binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))
	_, err = s.out.Write(append(footer, parquetMagic...))
	return err
}
