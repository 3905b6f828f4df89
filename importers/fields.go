package importers

import (
	"errors"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

// wrapped returns the array or object of records that row is only an envelope
// for, as in {"data": […]}, or nil.
func wrapped(row *input.Row, idKeys, envelopeKeys []string) *input.Field {
	if row.Find(idKeys) != nil {
		return nil
	}
	if field := row.Find(envelopeKeys); field != nil && field.Kind == input.Nested {
		return field
	}
	return nil
}

// eachObject calls use with the object in a field of row, or with each of an array of them.
func eachObject(row *input.Row, field *input.Field, use func(*input.Row) error) (err error) {
	objects := field.Value
	if objects[0] == '{' {
		objects = "[" + objects + "]"
	}
	gjson.Parse(objects).ForEach(func(_, object gjson.Result) bool {
		var inner *input.Row
		if inner, err = input.ObjectRow(object.Raw, row.Line); err == nil {
			err = use(inner)
		}
		return err == nil
	})
	return err
}

// fieldText returns a field's value or, if it is nested, the strings in it.
func fieldText(field *input.Field) string {
	if field == nil {
		return ""
	}
	if field.Kind != input.Nested {
		return field.Value
	}
	var text strings.Builder
	writeStrings(&text, gjson.Parse(field.Value))
	return strings.TrimSpace(text.String())
}

func writeStrings(text *strings.Builder, nested gjson.Result) {
	nested.ForEach(func(_, value gjson.Result) bool {
		if value.IsObject() || value.IsArray() {
			writeStrings(text, value)
		} else if value.Type == gjson.String {
			text.WriteString(value.Str + "\n")
		}
		return true
	})
}

// looksLikeTime is for a column with no name, in which a short number is no date.
func looksLikeTime(cell string) bool {
	_, err := input.ParseTime(cell)
	return len(cell) >= len("1/2/11") && (err == nil || errors.Is(err, input.ErrDateOrder))
}

func looksLikeURL(cell string) bool {
	return (strings.HasPrefix(cell, "http://") || strings.HasPrefix(cell, "https://")) && !strings.Contains(cell, " ")
}
