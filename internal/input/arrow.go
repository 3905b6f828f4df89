package input

// Arrow data is read in both IPC forms: the file (Feather v2) and the stream.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/arrio"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

const (
	arrowFileMagic   = "ARROW1\x00\x00"
	arrowStreamMagic = "\xff\xff\xff\xff"
)

func isArrow(head string) bool {
	// A stream's first message is its schema, whose length is far below 16 MiB.
	return strings.HasPrefix(head, arrowFileMagic) || strings.HasPrefix(head, arrowStreamMagic) && len(head) > 8 && head[7] == 0
}

func (f *File) arrowRows(layout Layout, use func(*Row) error) error {
	var batches arrio.Reader
	if err := guardArrow(func() (err error) { batches, err = f.openArrow(); return err }); err != nil {
		return err
	}
	var row Row
	for {
		var batch arrow.Record
		err := guardArrow(func() (err error) { batch, err = batches.Read(); return err })
		if errors.Is(err, errArrowEnd) {
			return nil
		} else if err != nil {
			return err
		}
		row.Fields = row.Fields[:0]
		for _, column := range batch.Schema().Fields() {
			row.Fields = append(row.Fields, Field{Name: column.Name, Key: Key(column.Name)})
		}
		for i := range int(batch.NumRows()) {
			row.Line++
			if err := errors.Join(f.ctx.Err(), guardArrow(func() error { return row.setArrow(batch, i, layout.Lists) })); err != nil {
				return err
			}
			if err := use(&row); err != nil {
				return err
			}
		}
	}
}

func (f *File) openArrow() (arrio.Reader, error) {
	allocator := ipc.WithAllocator(boundedAllocator{memory.DefaultAllocator})
	if magic, _ := f.reader.Peek(len(arrowFileMagic)); string(magic) != arrowFileMagic {
		if !f.arrow {
			return nil, errors.New("it does not start as Arrow data does")
		}
		return ipc.NewReader(f.reader, allocator)
	}
	file := f.plain
	if file == nil { // the file form is read from its end
		var err error
		if file, err = f.TempFile(); err != nil {
			return nil, err
		}
		if _, err := io.Copy(file, f.reader); err != nil {
			return nil, err
		}
	}
	return ipc.NewFileReader(file, allocator)
}

var errArrowEnd = errors.New("no more batches")

// guardArrow words the library's errors, and its panics on damaged data.
func guardArrow(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a truncation
			err = errArrowEnd
		} else if err != nil {
			err = fmt.Errorf("the Arrow data cannot be read (%w); write it again, in batches below %d MiB", err, MaxLoaded>>20)
		}
	}()
	return read()
}

// boundedAllocator refuses the sizes that a damaged file asks for.
type boundedAllocator struct{ memory.Allocator }

func (a boundedAllocator) Allocate(size int) []byte {
	return a.Reallocate(size, nil)
}

func (a boundedAllocator) Reallocate(size int, b []byte) []byte {
	if size > MaxLoaded {
		panic("a batch is over the limit")
	}
	return a.Allocator.Reallocate(size, b)
}

func (r *Row) setArrow(batch arrow.Record, i int, lists bool) error {
	for c, column := range batch.Columns() {
		field := &r.Fields[c]
		field.Value, field.Kind = arrowValue(column, i)
		if list, isList := column.(array.ListLike); isList && lists && list.IsValid(i) {
			field.Value, field.Kind = arrowNumbers(list, i)
		}
		if len(field.Value) > MaxDocument {
			return fmt.Errorf("a value is over the limit of %d MiB", MaxDocument>>20)
		}
	}
	return nil
}

// arrowNumbers spells a list of numbers as JSON does. Any other list is null.
func arrowNumbers(list array.ListLike, i int) (string, Kind) {
	start, end := list.ValueOffsets(i)
	var numbers []string
	for k := int(start); k < int(end); k++ {
		number, kind := arrowValue(list.ListValues(), k)
		if kind != Numeric && list.ListValues().IsValid(k) {
			return "", Null
		}
		numbers = append(numbers, cmp.Or(number, "null"))
	}
	return "[" + strings.Join(numbers, ",") + "]", Nested
}

func arrowValue(column arrow.Array, i int) (string, Kind) {
	if column.IsNull(i) {
		return "", Null
	}
	switch column := column.(type) {
	case *array.Dictionary:
		return arrowValue(column.Dictionary(), column.GetValueIndex(i))
	case *array.Timestamp:
		unit := column.DataType().(*arrow.TimestampType).Unit
		return column.Value(i).ToTime(unit).Format(time.RFC3339Nano), String
	case interface{ Value(int) string }:
		return cleanText(column.Value(i)), String
	case interface{ Value(int) []byte }:
		return cleanText(string(column.Value(i))), String
	case *array.Date32, *array.Date64:
		return column.ValueStr(i), String
	}
	if id := column.DataType().ID(); arrow.IsInteger(id) || arrow.IsFloating(id) || arrow.IsDecimal(id) || id == arrow.BOOL {
		return column.ValueStr(i), Numeric
	}
	return "", Null
}

// cleanText copies text, so that it does not hold on to its batch.
func cleanText(text string) string {
	return strings.Clone(strings.ToValidUTF8(strings.TrimSpace(text), "\ufffd"))
}
