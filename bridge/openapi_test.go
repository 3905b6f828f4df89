package bridge

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

// openAPICheck holds a body against the schema at a path of the OpenAPI file.
func openAPICheck(t *testing.T, body []byte, path string) {
	t.Helper()
	if !gjson.ValidBytes(body) {
		t.Fatalf("%q is not JSON", body)
	}
	for _, fault := range openAPIFaults(gjson.ParseBytes(body), gjson.GetBytes(openAPI, path)) {
		t.Errorf("%s: %s", path, fault)
	}
}

// openAPIFaults knows the part of JSON Schema that the file uses. It is stricter
// in one way: a key that is not described is a fault.
func openAPIFaults(value, schema gjson.Result) (faults []string) {
	if ref := schema.Get("$ref"); ref.Exists() {
		schema = gjson.GetBytes(openAPI, strings.ReplaceAll(strings.TrimPrefix(ref.Str, "#/"), "/", "."))
	}
	if !slices.ContainsFunc(schema.Get("type").Array(), func(kind gjson.Result) bool { return openAPIIs(value, kind.Str) }) {
		return []string{value.Raw + " does not fit the schema " + schema.Raw}
	}
	if value.IsArray() {
		for _, item := range value.Array() {
			faults = append(faults, openAPIFaults(item, schema.Get("items"))...)
		}
	}
	for _, key := range schema.Get("required").Array() {
		if !value.Get(key.Str).Exists() {
			faults = append(faults, value.Raw+" lacks "+key.Str)
		}
	}
	for key, member := range value.Map() {
		described, ok := schema.Get("properties").Map()[key]
		if !ok {
			described = schema.Get("additionalProperties")
		}
		faults = append(faults, openAPIFaults(member, described)...)
	}
	return faults
}

func openAPIIs(value gjson.Result, kind string) bool {
	return map[string]bool{
		"object": value.IsObject(), "array": value.IsArray(), "boolean": value.IsBool(),
		"null": value.Type == gjson.Null, "string": value.Type == gjson.String, "number": value.Type == gjson.Number,
		"integer": value.Type == gjson.Number && value.Num == float64(value.Int()),
	}[kind]
}

func TestOpenAPICheckFindsFaults(t *testing.T) {
	for _, body := range []string{`{}`, `{"candidates": null}`, `{"candidates": [], "new": 1}`, `{"candidates": [{"id": 1, "rank": 1, "score": 1}]}`} {
		if openAPIFaults(gjson.Parse(body), gjson.GetBytes(openAPI, "components.schemas.Response")) == nil {
			t.Errorf("%s passes", body)
		}
	}
}

func TestOpenAPIDescribesEveryKeyOfARequest(t *testing.T) {
	for name, wire := range map[string]reflect.Type{"Request": reflect.TypeFor[wireRequest](), "Candidate": reflect.TypeFor[wireCandidate]()} {
		var keys []string
		for field := range wire.Fields() {
			keys = append(keys, field.Tag.Get("json"))
		}
		described := slices.Sorted(maps.Keys(gjson.GetBytes(openAPI, "components.schemas."+name+".properties").Map()))
		if slices.Sort(keys); !slices.Equal(keys, described) {
			t.Errorf("a %s has %v, but the file describes %v", name, keys, described)
		}
	}
}

func TestOpenAPIExampleIsAnswered(t *testing.T) {
	const content = "paths./v1/rerank.post.requestBody.content.application/json."
	example := gjson.GetBytes(openAPI, content+"example").Raw
	openAPICheck(t, []byte(example), content+"schema")
	if a := serviceAsk(t, serviceOf(t, Job{}, Ranker{}, Limits{}), example); len(a.Candidates) != 2 {
		t.Errorf("got %+v", a)
	}
}
