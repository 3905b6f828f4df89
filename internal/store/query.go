package store

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"secondpass/internal/store/sqlite"
)

// Rows runs one statement of a user's, which may only read. header gets the
// column names first. A cell is nil, an int64, a float64, a string or a []byte,
// and visit must not keep the row.
func (s *Session) Rows(ctx context.Context, query string, header func([]string) error, visit func([]any) error) error {
	var cells []any
	err := s.conn.Guarded(ctx, query, nil, nil, header, func(row sqlite.Row) error {
		cells = cells[:0]
		for _, cell := range row {
			cells = append(cells, cell)
		}
		return visit(cells)
	})
	if sqlite.IsOwn(err) && strings.HasPrefix(err.Error(), "no such table") {
		views, _ := s.conn.Strings(ctx, "SELECT name FROM sqlite_schema WHERE type = 'view' ORDER BY name", nil)
		views = append(views, "document_vectors", "topic_vectors")
		return fmt.Errorf("%w; the views are %s", err, strings.Join(views, ", "))
	}
	return err
}

const recordRows = 1 << 16

// Records is Rows in Arrow's form. It yields at least one record, valid until
// visit returns. SQLite types values and not columns, so each column takes the
// narrowest type that holds all its values, which for a long result means
// running the query twice.
func (s *Session) Records(ctx context.Context, query string, visit func(arrow.Record) error) error {
	var names []string
	var kinds []cellKind
	var held [][]any
	total := 0
	err := s.Rows(ctx, query, func(header []string) error {
		names, kinds = header, make([]cellKind, len(header))
		return nil
	}, func(row []any) error {
		for i, cell := range row {
			kinds[i] = max(kinds[i], kindOf(cell))
		}
		if total++; total <= recordRows {
			held = append(held, append([]any(nil), row...))
		}
		return nil
	})
	if err != nil {
		return err
	}

	fields := make([]arrow.Field, len(names))
	for i, name := range names {
		fields[i] = arrow.Field{Name: name, Type: arrowTypes[kinds[i]], Nullable: true}
	}
	builder := array.NewRecordBuilder(memory.DefaultAllocator, arrow.NewSchema(fields, nil))
	defer builder.Release()
	flush := func() error {
		record := builder.NewRecord()
		defer record.Release()
		return visit(record)
	}
	add := func(row []any) error {
		if builder.Field(0).Len() == recordRows {
			if err := flush(); err != nil {
				return err
			}
		}
		return appendRow(builder, row)
	}
	if total > recordRows {
		held, err = nil, s.Rows(ctx, query, func([]string) error { return nil }, add)
	}
	for i := 0; i < len(held) && err == nil; i++ {
		err = add(held[i])
	}
	if err != nil {
		return err
	}
	return flush()
}

// cellKind orders types so that each can hold the values of those before it.
type cellKind int

const (
	nullCell cellKind = iota
	integerCell
	realCell
	textCell
	blobCell
)

var arrowTypes = [...]arrow.DataType{
	nullCell:    arrow.BinaryTypes.String,
	integerCell: arrow.PrimitiveTypes.Int64,
	realCell:    arrow.PrimitiveTypes.Float64,
	textCell:    arrow.BinaryTypes.String,
	blobCell:    arrow.BinaryTypes.Binary,
}

func kindOf(cell any) cellKind {
	switch cell.(type) {
	case nil:
		return nullCell
	case int64:
		return integerCell
	case float64:
		return realCell
	case []byte:
		return blobCell
	}
	return textCell
}

func appendRow(record *array.RecordBuilder, row []any) error {
	for i, cell := range row {
		if !appendCell(record.Field(i), cell) {
			return fmt.Errorf("column %s changed its type between two runs of the query; CAST it", record.Schema().Field(i).Name)
		}
	}
	return nil
}

func appendCell(builder array.Builder, cell any) (ok bool) {
	if cell == nil {
		builder.AppendNull()
		return true
	}
	integer, isInteger := cell.(int64)
	switch builder := builder.(type) {
	case *array.Int64Builder:
		builder.Append(integer)
		return isInteger
	case *array.Float64Builder:
		number, isReal := cell.(float64)
		builder.Append(number + float64(integer))
		return isReal || isInteger
	case *array.StringBuilder:
		builder.Append(strings.ToValidUTF8(CellText(cell), "\uFFFD"))
	case *array.BinaryBuilder:
		builder.AppendString(CellText(cell))
	}
	return true
}

// CellText writes a cell of Rows as text, with NULL as nothing.
func CellText(cell any) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case float64:
		return strconv.FormatFloat(v, 'g', -1, 64)
	case []byte:
		return string(v)
	}
	return fmt.Sprint(cell)
}
