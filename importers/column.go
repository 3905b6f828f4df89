package importers

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

// column is where a value is found: under its usual keys, or where a flag says.
type column struct {
	flag, name string
	usual      []string
	// These are made from the name.
	key  []string
	path []string
}

func newColumn(flag, name string, usual []string) column {
	c := column{flag: flag, name: strings.TrimSpace(name), usual: usual}
	if c.name != "" {
		c.key, c.path = []string{input.Key(c.name)}, splitPath(c.name)
	}
	return c
}

// keys are those that a header must have one of.
func (c column) keys() []string {
	if c.name == "" {
		return c.usual
	}
	return c.key
}

// allKeys is keys for a column that is read by orUsual.
func (c column) allKeys() []string { return slices.Concat(c.key, c.usual) }

func (c column) find(row *input.Row) *input.Field {
	if c.name == "" {
		return row.Find(c.usual)
	}
	if field := cmp.Or(fieldNamed(row, c.name), row.Find(c.key)); field != nil {
		return field
	}
	value := c.follow(row)
	if !value.Exists() {
		return nil
	}
	field := &input.Field{Name: c.name}
	field.Value, field.Kind = input.JSONValue(value)
	return field
}

func fieldNamed(row *input.Row, name string) *input.Field {
	if i := slices.IndexFunc(row.Fields, func(f input.Field) bool { return f.Name == name }); i >= 0 {
		return &row.Fields[i]
	}
	return nil
}

// orUsual is find for a flag that serves all the files of a command. One that
// lacks the named field keeps its usual one.
func (c column) orUsual(f *input.File, row *input.Row) *input.Field {
	if field := c.find(row); field != nil || c.name == "" {
		return field
	}
	field := row.Find(c.usual)
	if field != nil {
		f.Warnf(row.Line, "the record has no "+c.flag+" %q, so its %q is read", c.name, field.Name)
	}
	return field
}

// evenIfEmpty is orUsual for a value that another column must not stand in for.
func (c column) evenIfEmpty(f *input.File, row *input.Row) *input.Field {
	field := c.orUsual(f, row)
	if field == nil || c.name != "" && c.find(row) != nil {
		return field
	}
	return row.First(c.usual)
}

// required returns the single value that orUsual finds, which the row must have.
func (c column) required(f *input.File, row *input.Row) (string, error) {
	field := c.orUsual(f, row)
	if !isSingle(field) {
		return "", c.missing(row)
	}
	return scalar(field), nil
}

func (c column) missing(row *input.Row) error {
	wanted := cmp.Or(c.name, strings.Join(c.usual[:min(len(c.usual), 3)], " or "))
	if field := c.find(row); field != nil {
		return fmt.Errorf("%q holds several values, %.40s; name one by its path with %s", field.Name, field.Value, c.flag)
	}
	return fmt.Errorf("the record has no %s; it has %s: name the right one with %s", wanted, row.Names(), c.flag)
}

// required is for a column that no flag names.
func required(row *input.Row, keys []string) (string, error) {
	field := row.Find(keys)
	if !isSingle(field) {
		return "", fmt.Errorf("the record has no %s; it has %s", strings.Join(keys[:min(len(keys), 3)], " or "), row.Names())
	}
	return scalar(field), nil
}

var pathStep = regexp.MustCompile(`[^.\[\]]+`)

// splitPath reads a.b, a.0.b, a[0].b and a[].b.
func splitPath(path string) []string {
	return slices.DeleteFunc(pathStep.FindAllString(path, input.MaxNesting), func(step string) bool { return step == "*" || step == "#" || step == "$" })
}

// follow returns what the path leads to. That is an array if it has passed through one.
func (c column) follow(row *input.Row) gjson.Result {
	if value := gjson.Get(row.JSON, c.name); value.Exists() && value.Raw != "[]" {
		return value
	}
	if len(c.path) < 2 {
		return gjson.Result{}
	}
	start := cmp.Or(fieldNamed(row, c.path[0]), row.Find([]string{input.Key(c.path[0])}))
	if start == nil || start.Kind != input.Nested {
		return gjson.Result{}
	}
	return descend(gjson.Parse(start.Value), c.path[1:])
}

func descend(value gjson.Result, path []string) gjson.Result {
	switch {
	case len(path) == 0:
		return value
	case value.IsObject(), value.IsArray() && input.IsDigits(path[0]):
		return descend(value.Get(gjson.Escape(path[0])), path[1:])
	case !value.IsArray():
		return gjson.Result{}
	}
	var found []string
	for _, element := range value.ForEach {
		if inner := descend(element, path); inner.Exists() {
			found = append(found, inner.Raw)
		}
	}
	if found == nil {
		return gjson.Result{}
	}
	return gjson.Parse("[" + strings.Join(found, ",") + "]")
}

// unwrap takes a value out of a list of one, as Solr writes it, or out of MongoDB's {"$oid": …}.
func unwrap(field *input.Field) (value string, single bool) {
	if field == nil {
		return "", false
	}
	value, kind := field.Value, field.Kind
	for kind == input.Nested {
		outer, inner, count := gjson.Parse(value), gjson.Result{}, 0
		for key, member := range outer.ForEach {
			count++
			if count > 1 || outer.IsObject() && !strings.HasPrefix(key.Str, "$") {
				return field.Value, false
			}
			inner = member
		}
		value, kind = input.JSONValue(inner)
	}
	return value, true
}

func isSingle(field *input.Field) bool {
	_, single := unwrap(field)
	return single
}

// scalar returns a field's one value, or else all of it as written. It takes nil.
func scalar(field *input.Field) string {
	value, _ := unwrap(field)
	return value
}

// firstValue is scalar for a field that may list several.
func firstValue(field *input.Field) string {
	if isList(field) {
		value, _ := input.JSONValue(gjson.Get(field.Value, "0"))
		return value
	}
	return scalar(field)
}

// looksLikeTime is for a column with no name, in which a short number is no date.
func looksLikeTime(cell string) bool {
	_, err := input.ParseTime(cell)
	return len(cell) >= len("1/2/11") && (err == nil || errors.Is(err, input.ErrDateOrder))
}

func looksLikeURL(cell string) bool {
	return (strings.HasPrefix(cell, "http://") || strings.HasPrefix(cell, "https://")) && !strings.Contains(cell, " ")
}
