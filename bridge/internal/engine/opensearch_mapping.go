package engine

// _mapping/field/* answers for each index that the address stands for:
//
//	{"news": {"mappings": {"body.en": {"full_name": "body.en", "mapping": {"en": {"type": "text", …}}}, …}}}

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/remote"
)

// ownID is the id that every document has.
const ownID = "_id"

// mapping is what the indexes say of their fields.
type mapping struct {
	fields map[string]gjson.Result
	// indexes are those that have the Field.
	indexes []string
	// sourceKey is where a document has the text of the Field.
	sourceKey string
	// rawPaths has, by field, the places in _source of the values that the option fields does not give.
	rawPaths map[string]string
}

func (s *openSearch) inspect(ctx context.Context) error {
	answer, err := s.client.Call(ctx, remote.Request{Method: http.MethodGet, Address: at(s.address, "/_mapping/field/*", nil)})
	if err != nil {
		return err
	}
	s.fields = map[string]gjson.Result{}
	indexes, analyzers := answer.Map(), map[string]bool{}
	for _, index := range slices.Sorted(maps.Keys(indexes)) {
		for name, field := range indexes[index].Get("mappings").Map() {
			s.fields[name] = field.Get("mapping.*")
			if name == s.Field {
				s.indexes = append(s.indexes, index)
				analyzers[s.fields[name].Get("analyzer").Str] = true
			}
		}
	}
	if len(s.fields) == 0 {
		return errors.New("it names no index with any field")
	}
	if len(analyzers) > 1 {
		s.Warn(fmt.Sprintf("the indexes have different analyzers for %s, so the counts are right only for those like %s; import them apart", s.Field, s.indexes[0]))
	}
	return s.settleFields()
}

func (s *openSearch) settleFields() error {
	s.Field = cmp.Or(s.fields[s.Field].Get("path").Str, s.Field) // of an alias
	if texts := s.ofType("text"); !slices.Contains(texts, s.Field) {
		return noSuchField("text field", s.Field, "--field", texts)
	}
	// Only leaves are listed, so a field whose parent is listed is another view of that parent.
	s.sourceKey = s.Field
	if parent := s.Field[:max(strings.LastIndex(s.Field, "."), 0)]; s.fields[parent].Exists() {
		s.sourceKey = parent
	}
	s.IDField = cmp.Or(s.IDField, ownID)
	copied := s.copiedFields()
	if s.TextFields == nil {
		s.takeTextFrom(copied)
	}
	s.rawPaths = map[string]string{}
	if s.VectorField != "" {
		s.rawPaths[s.VectorField] = s.VectorField
	}
	// For a field that others are copied to, it gives nothing if a document lacks any of them.
	if copied != nil && !s.fields[s.Field].Get("store").Bool() {
		s.rawPaths[s.Field] = s.sourceKey
	}
	s.chooseDate(s.ofType("date"))
	return s.checkFields(func(name string) bool { return name == ownID || s.fields[name].Exists() }, s.ofType(""))
}

// copiedFields returns those that are copied to the Field.
func (s *openSearch) copiedFields() (sources []string) {
	for _, name := range s.ofType("") {
		if slices.ContainsFunc(s.fields[name].Get("copy_to").Array(), func(to gjson.Result) bool { return to.Str == s.sourceKey }) {
			sources = append(sources, name)
		}
	}
	return sources
}

// ofType lists the fields with a word in their type.
func (m *mapping) ofType(word string) (names []string) {
	for _, name := range slices.Sorted(maps.Keys(m.fields)) {
		if kind := m.fields[name].Get("type").Str; kind != "" && strings.Contains(kind, word) && !strings.HasSuffix(kind, "_range") {
			names = append(names, name)
		}
	}
	return names
}

// retrieval asks for each of a document's values where it is surest to be, and for its date in one format.
func (s *openSearch) retrieval() Request {
	var fromSource, stored, inColumns []any
	for _, name := range slices.Concat(s.TextFields, []string{s.DateField}) {
		switch field := s.fields[name]; {
		case name == "" || s.rawPaths[name] != "":
		case strings.HasPrefix(field.Get("type").Str, "date") && field.Get("doc_values").Type != gjson.False:
			inColumns = append(inColumns, Request{"field": name, "format": "strict_date_optional_time"})
		case strings.HasPrefix(field.Get("type").Str, "date"):
			fromSource = append(fromSource, Request{"field": name, "format": "strict_date_optional_time"})
		case field.Get("store").Bool():
			stored = append(stored, name)
		default:
			fromSource = append(fromSource, name)
		}
	}
	request := Request{"_source": false, "track_total_hits": false}
	for key, names := range map[string][]any{"fields": fromSource, "stored_fields": stored, "docvalue_fields": inColumns} {
		if names != nil {
			request[key] = names
		}
	}
	if len(s.rawPaths) > 0 {
		request["_source"] = slices.Collect(maps.Values(s.rawPaths))
	}
	return request
}
