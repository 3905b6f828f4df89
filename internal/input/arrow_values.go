package input

import (
	"slices"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
)

// arrowSpeller turns the values of a batch into fields.
type arrowSpeller struct {
	lists bool // as in Layout
	json  jsonText
}

func (s *arrowSpeller) fill(row *Row, batch arrow.Record, i int) error {
	row.Fields = row.Fields[:batch.NumCols()] // the callback may have added some
	size := 0
	for c, column := range batch.Columns() {
		value, kind, err := s.read(column, i)
		if err != nil {
			return err
		}
		row.Fields[c].Value, row.Fields[c].Kind = value, kind
		size += len(value)
		if size > MaxDocument {
			return errLargeTypedRow
		}
	}
	return nil
}

func (s *arrowSpeller) read(column arrow.Array, i int) (string, Kind, error) {
	if _, nested := column.DataType().(arrow.NestedType); !nested {
		value, kind := arrowScalar(column, i)
		return value, kind, nil
	}
	if err := s.write(column, i, 0); err != nil {
		return "", Null, err
	}
	return s.json.take()
}

func (s *arrowSpeller) write(column arrow.Array, i, depth int) error {
	switch {
	case depth > MaxNesting:
		return errDeepValue
	case s.json.isFull():
		return errLargeValue
	case column.IsNull(i), !s.lists && holdsOnlyVectors(column.DataType()):
		s.json.scalar("", Null)
		return nil
	}
	switch column := column.(type) {
	case *array.Struct:
		return s.writeStruct(column, i, depth+1)
	case *array.Map:
		return s.writeMap(column, i, depth+1)
	case array.ListLike:
		return s.writeList(column, i, depth+1)
	}
	s.json.scalar(arrowScalar(column, i))
	return nil
}

func (s *arrowSpeller) writeStruct(column *array.Struct, i, depth int) error {
	members := column.DataType().(*arrow.StructType)
	s.json.mark('{')
	for k := range column.NumField() {
		s.json.separate()
		s.json.key(cleanText(members.Field(k).Name))
		if err := s.write(column.Field(k), i, depth); err != nil {
			return err
		}
	}
	s.json.mark('}')
	return nil
}

func (s *arrowSpeller) writeMap(column *array.Map, i, depth int) error {
	start, end := column.ValueOffsets(i)
	s.json.mark('{')
	for k := int(start); k < int(end); k++ {
		key, _ := arrowScalar(column.Keys(), k)
		s.json.separate()
		s.json.key(key)
		if err := s.write(column.Items(), k, depth); err != nil {
			return err
		}
	}
	s.json.mark('}')
	return nil
}

func (s *arrowSpeller) writeList(column array.ListLike, i, depth int) error {
	start, end := column.ValueOffsets(i)
	s.json.mark('[')
	for k := int(start); k < int(end); k++ {
		s.json.separate()
		if err := s.write(column.ListValues(), k, depth); err != nil {
			return err
		}
	}
	s.json.mark(']')
	return nil
}

// holdsOnlyVectors reports whether all that a type holds is lists of numbers.
func holdsOnlyVectors(t arrow.DataType) bool {
	switch t := t.(type) {
	case *arrow.MapType:
		return false
	case *arrow.StructType:
		return !slices.ContainsFunc(t.Fields(), func(f arrow.Field) bool { return !holdsOnlyVectors(f.Type) })
	case arrow.ListLikeType:
		return isArrowNumber(t.Elem()) || holdsOnlyVectors(t.Elem())
	}
	return false
}

func isArrowNumber(t arrow.DataType) bool {
	id := t.ID()
	return arrow.IsInteger(id) || arrow.IsFloating(id) || arrow.IsDecimal(id) || id == arrow.BOOL
}

func arrowScalar(column arrow.Array, i int) (string, Kind) {
	if column.IsNull(i) {
		return "", Null
	}
	switch column := column.(type) {
	case *array.Dictionary:
		return arrowScalar(column.Dictionary(), column.GetValueIndex(i))
	case *array.Timestamp:
		unit := column.DataType().(*arrow.TimestampType).Unit
		return column.Value(i).ToTime(unit).Format(time.RFC3339Nano), String
	case interface{ Value(int) string }:
		return cleanText(column.Value(i)), String
	case interface{ Value(int) []byte }:
		return cleanText(string(column.Value(i))), String
	case *array.Date32, *array.Date64:
		return column.ValueStr(i), String
	case *array.Float32:
		return spellFloat(float64(column.Value(i)), 32), Numeric
	case *array.Float64:
		return spellFloat(column.Value(i), 64), Numeric
	}
	if isArrowNumber(column.DataType()) {
		return column.ValueStr(i), Numeric
	}
	return "", Null
}
