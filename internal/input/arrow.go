package input

// Arrow data is read in both IPC forms: the file (Feather v2) and the stream.

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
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
	speller := arrowSpeller{lists: layout.Lists}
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
			row.Fields = append(row.Fields, typedField(column.Name))
		}
		for i := range int(batch.NumRows()) {
			row.Line++
			if err := errors.Join(f.ctx.Err(), guardArrow(func() error { return speller.fill(&row, batch, i) })); err != nil {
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
	if f.binary != arrowData {
		return nil, errors.New("it does not start as Arrow data does")
	}
	if magic, _ := f.reader.Peek(len(arrowFileMagic)); string(magic) != arrowFileMagic {
		return ipc.NewReader(f.reader, allocator)
	}
	file, err := f.randomAccess()
	if err != nil {
		return nil, err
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
		} else if err != nil && !isRefusal(err) {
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
