package importers

// JSON has many ways to hold the records of a table. Beside one object each, there are
//
//	{"data": [{…}, …]}                                  an envelope
//	{"qid": {"0": 1, "1": 1}, "docno": {"0": …}}        pandas' columns
//	{"qid": [1, 1], "docno": […]}                       lists of columns
//	{"columns": ["qid", …], "data": [[1, …], …]}        pandas' split
//	{"d1": {…}, "d2": "text"}                           records by id

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

var (
	envelopeKeys = []string{"data", "records", "rows", "queries", "topics", "questions", "requests", "responses", "judgmentratings"}
	columnsKeys  = []string{"columns"}
	// recordKeys are what a record may have, and what an id is seldom spelled as.
	recordKeys = slices.Concat(topicIDKeys, topicKeys, documentIDKeys, envelopeKeys, columnsKeys, hitListKeys, tweetEnvelopeKeys, noticeKeys,
		[]string{"text", "contents", "response", "responseheader", "error"})
)

// eachRecord is f.Rows, which also opens envelopes and pandas' frames.
func eachRecord(f *input.File, format string, layout input.Layout, use func(*input.Row) error) error {
	var open func(*input.Row) error
	open = func(row *input.Row) error {
		if row.JSON == "" || !slices.ContainsFunc(row.Fields, isNested) {
			return use(row)
		}
		inner := row.Find(envelopeKeys)
		if len(row.Fields) == 1 && row.Find(hitListKeys) == nil {
			inner = &row.Fields[0]
		}
		switch {
		case inner != nil && isList(inner) && isList(row.Find(columnsKeys)) && !holdsObjects(inner):
			return eachSplitRow(row, inner, use)
		case isFrame(row):
			return eachFrameRow(row, use)
		case holdsObjects(inner) && isOnlyEnvelope(row, layout):
			return eachObject(row, inner, open)
		}
		return use(row)
	}
	return f.Rows(format, layout, open)
}

// isOnlyEnvelope tells one from a record that has a list, and from Twitter's, which says more of its tweets.
func isOnlyEnvelope(row *input.Row, layout input.Layout) bool {
	return row.Find(layout.Required[0]) == nil && row.Find(includesKeys) == nil
}

func isNested(field input.Field) bool { return field.Kind == input.Nested }

func isList(field *input.Field) bool {
	return field != nil && field.Kind == input.Nested && field.Value[0] == '['
}

func isObject(field *input.Field) bool {
	return field != nil && field.Kind == input.Nested && field.Value[0] == '{'
}

func holdsObjects(field *input.Field) bool {
	return isList(field) && gjson.Get(field.Value, "0").IsObject()
}

// eachObject calls use with the object in a field of row, or with each of an array of them.
func eachObject(row *input.Row, field *input.Field, use func(*input.Row) error) error {
	objects := field.Value
	if isObject(field) {
		objects = "[" + objects + "]"
	}
	for _, object := range gjson.Parse(objects).ForEach {
		if err := useObject(object.Raw, row.Line, use); err != nil {
			return err
		}
	}
	return nil
}

func useObject(raw string, line int, use func(*input.Row) error) error {
	row, err := input.ObjectRow(raw, line)
	if err != nil {
		return err
	}
	return use(row)
}

// isFrame reports whether the row's fields are columns: of one length and one index, and the first of plain values.
func isFrame(row *input.Row) bool {
	var shapes []string
	for _, field := range row.Fields {
		if !isNested(field) {
			return false
		}
		index, count := "", 0
		for key, cell := range gjson.Parse(field.Value).ForEach {
			if shapes == nil && cell.Type == gjson.JSON {
				return false
			}
			index = key.Str
			count++
		}
		shapes = append(shapes, fmt.Sprint(count, " ", index))
	}
	mayBeAlone := isObject(row.Find(slices.Concat(queryTextKeys, textKeys)))
	return (len(shapes) > 1 || mayBeAlone) && len(slices.Compact(shapes)) == 1
}

// frameIndexKey is that of the field for pandas' index, which is a record's id if it has no other.
const frameIndexKey = "the index"

func withIndex(fields []input.Field, index string) []input.Field {
	if index == "" {
		return fields
	}
	return append(fields, input.Field{Name: "index", Key: frameIndexKey, Value: index, Kind: input.String})
}

func eachFrameRow(frame *input.Row, use func(*input.Row) error) error {
	columns := make([]func() (gjson.Result, gjson.Result, bool), len(frame.Fields))
	for i, field := range frame.Fields {
		next, stop := iter.Pull2(gjson.Parse(field.Value).ForEach)
		defer stop()
		columns[i] = next
	}
	row := &input.Row{Line: frame.Line, Fields: slices.Clone(frame.Fields)}
	for {
		var index string
		for i, next := range columns {
			key, cell, more := next()
			switch {
			case !more:
				return nil
			case i == 0:
				index = key.Str
			case key.Str != index:
				return fmt.Errorf(`the columns of this frame are not in one order; write it with orient="records"`)
			}
			row.Fields[i].Value, row.Fields[i].Kind = input.JSONValue(cell)
		}
		row.Fields = withIndex(row.Fields[:len(columns)], index)
		if err := use(row); err != nil {
			return err
		}
	}
}

func eachSplitRow(frame *input.Row, data *input.Field, use func(*input.Row) error) error {
	var columns []input.Field
	for _, name := range gjson.Parse(frame.Get(columnsKeys)).ForEach {
		if len(columns) == input.MaxColumns {
			return fmt.Errorf("the frame has more columns than the limit of %d; drop some", input.MaxColumns)
		}
		columns = append(columns, input.Field{Name: name.String(), Key: input.Key(name.String())})
	}
	row := &input.Row{Line: frame.Line}
	nextIndex, stop := iter.Pull2(gjson.Parse(frame.Get([]string{"index"})).ForEach)
	defer stop()
	for _, cells := range gjson.Parse(data.Value).ForEach {
		row.Fields = row.Fields[:0]
		for _, cell := range cells.ForEach {
			if len(row.Fields) == len(columns) {
				return fmt.Errorf("a row of this frame has more cells than its %d columns; write it again", len(columns))
			}
			field := columns[len(row.Fields)]
			field.Value, field.Kind = input.JSONValue(cell)
			row.Fields = append(row.Fields, field)
		}
		_, index, _ := nextIndex()
		row.Fields = withIndex(row.Fields, index.String())
		if err := use(row); err != nil {
			return err
		}
	}
	return nil
}

// isByID reports whether the file is one JSON object whose keys are ids, and not
// the names of a record's fields. named are those that flags add to the usual ones.
func isByID(f *input.File, named ...column) bool {
	first, start := f.FirstMember()
	if start == 0 {
		return false
	}
	for name := range gjson.Parse(f.Head()[strings.IndexByte(f.Head(), '{'):]).ForEach {
		key := input.Key(name.Str)
		if slices.ContainsFunc(named, func(c column) bool { return len(c.path) > 0 && input.Key(c.path[0]) == key }) {
			return false
		}
		if slices.Contains(recordKeys, key) && !input.IsDigits(first) {
			return false
		}
	}
	return true
}

// isKeyedByID also wants a digit, to tell topics or documents by id from one whose fields have unknown names.
func isKeyedByID(f *input.File, id column) bool {
	first, start := f.FirstMember()
	return (start == '"' || start == '{') && strings.ContainsAny(first, "0123456789") && isByID(f, id)
}

// eachRecordByID reads what isKeyedByID finds. A key is its record's id, under idKey, unless
// the record has one of ownKeys, as it has where pandas' index is the key.
func eachRecordByID(f *input.File, idKey string, ownKeys []string, use func(*input.Row) error) error {
	return f.Members(func(id string, value gjson.Result, line int) error {
		raw := value.Raw
		if !value.IsObject() {
			raw = `{"text":` + raw + "}"
		}
		return useObject(raw, line, func(row *input.Row) error {
			if row.Find(ownKeys) == nil {
				row.Fields = slices.Insert(row.Fields, 0, input.Field{Name: idKey, Key: idKey, Value: strings.TrimSpace(id), Kind: input.String})
			}
			return use(row)
		})
	})
}

// adopt appends to a row the members of one of its objects, which may be nil.
func adopt(row *input.Row, object *input.Field) error {
	if !isObject(object) {
		return nil
	}
	return eachObject(row, object, func(inner *input.Row) error {
		row.Fields = append(row.Fields, inner.Fields...)
		return nil
	})
}
