package sqlite

// #include <stdlib.h>
// #include "frame.h"
import "C"

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unsafe"
)

// Frame is a table whose rows Go supplies as whole columns. Only the connection
// that declared it can see it.
type Frame struct {
	table         *C.frame
	name          string
	columns, keys int
}

// Declare makes an empty frame. The first keys columns must be loaded with
// small non-negative Ints; they are indexed.
func (c *Conn) Declare(name string, keys int, columns ...string) (*Frame, error) {
	if len(columns) > C.FRAME_MAX_COLUMNS {
		return nil, fmt.Errorf("frame %s has too many columns", name)
	}
	cName, cSchema := C.CString(name), C.CString("CREATE TABLE x("+strings.Join(columns, ", ")+")")
	defer C.free(unsafe.Pointer(cName))
	defer C.free(unsafe.Pointer(cSchema))
	table := C.frame_declare(c.handle, cName, cSchema, C.int(keys))
	if table == nil {
		return nil, fmt.Errorf("cannot declare frame %s", name)
	}
	return &Frame{table: table, name: name, columns: len(columns), keys: keys}, nil
}

// Load replaces the frame's rows with a copy of columns. No statement that
// reads the frame may be running.
func (f *Frame) Load(columns ...Column) error {
	if err := f.check(columns); err != nil {
		return fmt.Errorf("frame %s: %w", f.name, err)
	}
	for i, c := range columns {
		ends := (*C.int64_t)(unsafe.SliceData(c.ends))
		if C.frame_set(f.table, C.int(i), c.kind, C.int(c.rows), c.data, C.size_t(c.size), ends) == 0 {
			return fmt.Errorf("frame %s: out of memory", f.name)
		}
	}
	return nil
}

// Clear leaves the frame with no rows.
func (f *Frame) Clear() error { return f.Load(slices.Repeat([]Column{Ints(nil)}, f.columns)...) }

// check refuses whatever would make the C side read out of bounds.
func (f *Frame) check(columns []Column) error {
	if len(columns) != f.columns {
		return fmt.Errorf("got %d columns, want %d", len(columns), f.columns)
	}
	for i, c := range columns {
		if c.rows != columns[0].rows {
			return errors.New("columns differ in length")
		}
		if i < f.keys && (c.kind != C.FRAME_INT32 || c.rows > 0 && slices.Min(unsafe.Slice((*int32)(c.data), c.rows)) < 0) {
			return errors.New("keys must be non-negative Ints")
		}
	}
	return nil
}

// Column is the values of one column of a frame.
type Column struct {
	kind       C.enum_frame_type
	rows, size int
	data       unsafe.Pointer
	ends       []int64
}

// Ints makes a column of small integers.
func Ints(values []int32) Column { return fixed(C.FRAME_INT32, values) }

// Int64s makes a column of integers.
func Int64s(values []int64) Column { return fixed(C.FRAME_INT64, values) }

// Floats makes a column of reals, with NaN as NULL.
func Floats(values []float64) Column { return fixed(C.FRAME_FLOAT64, values) }

// Texts makes a column of text.
func Texts(values []string) Column { return packed(C.FRAME_TEXT, values) }

// Blobs makes a column of blobs.
func Blobs(values [][]byte) Column { return packed(C.FRAME_BLOB, values) }

// Serial makes the column 0, 1, … n-1.
func Serial(n int) Column {
	values := make([]int32, n)
	for i := range values {
		values[i] = int32(i)
	}
	return Ints(values)
}

func fixed[T int32 | int64 | float64](kind C.enum_frame_type, values []T) Column {
	size := len(values) * int(unsafe.Sizeof(T(0)))
	return Column{kind: kind, rows: len(values), size: size, data: unsafe.Pointer(unsafe.SliceData(values))}
}

func packed[T string | []byte](kind C.enum_frame_type, values []T) Column {
	size, ends := 0, make([]int64, len(values))
	for i, v := range values {
		size += len(v)
		ends[i] = int64(size)
	}
	data := make([]byte, 0, size)
	for _, v := range values {
		data = append(data, v...)
	}
	return Column{kind: kind, rows: len(values), size: size, data: unsafe.Pointer(unsafe.SliceData(data)), ends: ends}
}
