package output

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
)

var binaryFormats = map[string]string{"arrow": "Arrow", "parquet": "Parquet"}

// WriteRecords writes the Arrow records that produce emits, which share a schema,
// as an Arrow IPC file (Feather v2), as Parquet, or in one of TableFormats.
func WriteRecords(w io.Writer, format string, produce func(emit func(arrow.Record) error) error) error {
	if name, isBinary := binaryFormats[format]; isBinary && IsTerminal(w) {
		return fmt.Errorf("the %s format is binary; give a file with -o", name)
	}
	var sink recordSink
	err := produce(func(record arrow.Record) (err error) {
		if sink == nil {
			if sink, err = newRecordSink(w, format, record.Schema()); err != nil {
				return err
			}
		}
		return sink.Write(record)
	})
	if err != nil || sink == nil {
		return err
	}
	return sink.Close()
}

type recordSink interface {
	Write(arrow.Record) error
	Close() error
}

func newRecordSink(w io.Writer, format string, schema *arrow.Schema) (recordSink, error) {
	switch format {
	case "arrow":
		return ipc.NewFileWriter(&positionWriter{Writer: w}, ipc.WithSchema(schema))
	case "parquet":
		return newParquetSink(w, schema)
	}
	header := make([]string, schema.NumFields())
	for i := range header {
		header[i] = schema.Field(i).Name
	}
	table, err := NewTableWriter(w, format, header)
	return tableSink{table}, err
}

type tableSink struct{ TableWriter }

func (t tableSink) Write(record arrow.Record) error {
	cells := make([]string, record.NumCols())
	for row := range int(record.NumRows()) {
		for i, column := range record.Columns() {
			switch numbers, isReal := column.(*array.Float64); {
			case column.IsNull(row):
				cells[i] = ""
			case isReal:
				cells[i] = strconv.FormatFloat(numbers.Value(row), 'g', -1, 64)
			default:
				cells[i] = column.ValueStr(row)
			}
		}
		if err := t.Row(cells); err != nil {
			return err
		}
	}
	return nil
}

// positionWriter knows where it is even in a pipe. The Arrow writer seeks only to ask that.
type positionWriter struct {
	io.Writer
	position int64
}

func (p *positionWriter) Write(data []byte) (int, error) {
	n, err := p.Writer.Write(data)
	p.position += int64(n)
	return n, err
}

func (p *positionWriter) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return p.position, nil
}
