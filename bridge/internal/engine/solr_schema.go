package engine

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/remote"
)

// solrSchema is what is known of a core's fields. A login may be allowed to search and not to read
// the schema, and the schema does not name the dynamic fields, so a few documents are looked at too.
type solrSchema struct {
	// declared holds no JSON if the schema cannot be read.
	declared      gjson.Result
	stored, dates []string
	// sampled are the fields that those documents have.
	sampled []string
}

var solrDate = regexp.MustCompile(`^\d{4}-\d\d-\d\dT[\d:.]+Z$`)

func (s *solr) inspect(ctx context.Context) error {
	sample, err := s.ask(ctx, "/select", everything(url.Values{"fl": {"*"}, "rows": {"20"}, "shards.info": {"true"}}))
	switch {
	case err != nil:
		return err
	case !sample.Get("response.docs").Exists():
		return errors.New("its answer is not Solr's")
	case !sample.Get("response.docs.0").Exists():
		return errors.New("it has no documents")
	}
	s.shards = slices.Sorted(maps.Keys(sample.Get(`shards\.info`).Map()))
	answer, err := s.client.Call(ctx, remote.Request{Method: http.MethodGet, Address: at(s.address, "/schema", asJSON())})
	if err != nil && !remote.IsRefusal(err) {
		return err
	}
	schema := newSolrSchema(answer.Get("schema"), sample.Get("response.docs").Array())
	if err := s.settleFields(ctx, schema); err != nil {
		return err
	}
	return s.settleDate(ctx, schema)
}

func newSolrSchema(declared gjson.Result, sample []gjson.Result) solrSchema {
	stored, dates, types := map[string]bool{}, map[string]bool{}, map[string]gjson.Result{}
	for _, kind := range declared.Get("fieldTypes").Array() {
		types[kind.Get("name").Str] = kind
	}
	for _, field := range declared.Get("fields").Array() {
		name, kind := field.Get("name").Str, types[field.Get("type").Str]
		if cmp.Or(field.Get("stored").Raw, kind.Get("stored").Raw) != "false" {
			stored[name] = true
		}
		if class := kind.Get("class").Str; strings.HasSuffix(class, "DatePointField") || strings.HasSuffix(class, "TrieDateField") {
			dates[name] = true
		}
	}
	var sampled []string
	for _, doc := range sample {
		for name, values := range doc.Map() {
			sampled = append(sampled, name)
			stored[name] = true
			if solrDate.MatchString(first(values)) {
				dates[name] = true
			}
		}
	}
	return solrSchema{declared, slices.Sorted(maps.Keys(stored)), slices.Sorted(maps.Keys(dates)), sampled}
}

// mayHave is false only for a name that the schema rules out.
func (c solrSchema) mayHave(name string) bool {
	names := slices.Concat(c.declared.Get("fields.#.name").Array(), c.declared.Get("dynamicFields.#.name").Array())
	return names == nil || slices.ContainsFunc(names, func(pattern gjson.Result) bool { return matches(pattern.Str, name) })
}

func matches(pattern, name string) bool {
	isMatch, _ := path.Match(pattern, name) // a name that is no pattern is compared as it is
	return isMatch || pattern == name
}

// copiedTo returns the stored fields that are copied to one that is not stored.
func (c solrSchema) copiedTo(field string) (sources []string) {
	if slices.Contains(c.stored, field) {
		return nil
	}
	for _, rule := range c.declared.Get("copyFields").Array() {
		for _, name := range c.stored {
			if rule.Get("dest").Str == field && matches(rule.Get("source").Str, name) && name != "_version_" {
				sources = append(sources, name)
			}
		}
	}
	return sources
}

func (s *solr) settleFields(ctx context.Context, schema solrSchema) error {
	s.uniqueKey = cmp.Or(schema.declared.Get("uniqueKey").Str, s.IDField, "id")
	s.IDField = cmp.Or(s.IDField, s.uniqueKey)
	if err := s.checkFields(schema.mayHave, schema.stored); err != nil {
		return err
	}
	having, err := s.withField(ctx, s.Field)
	if remote.IsRefusal(err) || err == nil && having == 0 {
		return noSuchField("indexed text in a field", s.Field, "--field", schema.stored)
	}
	if err == nil && s.TextFields == nil {
		s.takeTextFrom(schema.copiedTo(s.Field))
	}
	return err
}

// settleDate passes over the date fields that no document has, of which a shared schema may declare many.
func (s *solr) settleDate(ctx context.Context, schema solrSchema) error {
	if s.DateField != "" {
		s.chooseDate(nil)
		return nil
	}
	var used []string
	for _, name := range schema.dates {
		if slices.Contains(schema.sampled, name) {
			used = append(used, name)
			continue
		}
		having, err := s.withField(ctx, name)
		if err != nil && !remote.IsRefusal(err) {
			return err
		}
		if having > 0 {
			used = append(used, name)
		}
	}
	s.chooseDate(used)
	return nil
}
