package importers

// An answer is a record that holds the hits of one query, or its ratings:
//
//	{"responseHeader": {"params": {"q": …}}, "response": {"docs": [{"id", "score", …}]}}    Solr
//	{"hits": {"hits": [{"_id", "_score", "_source": {…}}]}}                                 Elasticsearch, OpenSearch
//	{"query": {"qid", "text"}, "candidates": [{"docid", "score", "doc": {…}}]}              rank_llm
//	{"query_text": …, "ratings": {"doc": 3}}                                                Quepid

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
	"secondpass/internal/operators"
)

var (
	hitListKeys = []string{"candidates", "hits", "results", "ctxs", "contexts", "docs", "documents", "passages", "docids", "docnos", "corpusids", "pids",
		"ratings", "judgments", "judgements"}
	// sourceKeys name the object in a hit that is its document.
	sourceKeys = []string{"source", "fields", "doc", "document", "payload"}

	serverHits = []column{newColumn("", "response.docs", nil), newColumn("", "hits.hits", nil)}
	solrQuery  = []column{newColumn("", "responseHeader.params.q", nil), newColumn("", "responseHeader.params.json", nil)}
)

type answer struct {
	// query has the fields that name the topic.
	query *input.Row
	hits  gjson.Result
	// isServers is set for one that may say nothing of its query.
	isServers bool
}

// answerOf returns nil for a row that is no answer.
func answerOf(row *input.Row) (*answer, error) {
	if !slices.ContainsFunc(row.Fields, isNested) {
		return nil, nil
	}
	a := &answer{query: &input.Row{Line: row.Line, JSON: row.JSON, Fields: slices.Clone(row.Fields)}}
	if row.Find([]string{"response", "hits", "error"}) != nil {
		if err := a.readServers(row); err != nil || a.isServers {
			return a, err
		}
	}
	list := row.Find(hitListKeys)
	if list == nil || !isNested(*list) || row.Find(pairDocIDKeys) != nil {
		return nil, nil
	}
	a.hits = gjson.Parse(list.Value)
	return a, a.openQuery()
}

func (a *answer) readServers(row *input.Row) error {
	if failure := first(gjson.Parse(row.JSON), "error.msg", "error.reason"); failure.Exists() && row.Find(documentIDKeys) == nil {
		return fmt.Errorf("this answer is the server's error, %.200q; search again", failure.Str)
	}
	for _, path := range serverHits {
		if hits := path.follow(row); hits.IsArray() {
			a.hits, a.isServers = hits, true
		}
	}
	for _, path := range solrQuery {
		if text := path.follow(row); !input.IsBlank(text.Str) {
			a.query.Fields = append(a.query.Fields, input.Field{Name: "q", Key: "query", Value: operators.Read(text.Str).Words, Kind: input.String})
		}
	}
	return nil
}

// openQuery puts the members of a query that is an object in its place.
func (a *answer) openQuery() error {
	object := a.query.Find([]string{"query"})
	if !isObject(object) {
		return nil
	}
	object.Key = ""
	own := len(a.query.Fields)
	err := adopt(a.query, object)
	inner := input.Row{Fields: a.query.Fields[own:]}
	if text := inner.Find([]string{"text", "query"}); text != nil {
		text.Key = "query"
	}
	return err
}

// hasTopic reports whether the answer says which query it is for.
func (a *answer) hasTopic() bool { return a.query.Find(topicKeys) != nil }

// answerFiles names a server's answer for its file, where a folder has one for each topic.
type answerFiles struct {
	folder string // or the one file
	last   *input.File
}

func (n *answerFiles) nameAnswer(a *answer, f *input.File) error {
	if !a.isServers || f.Name == n.folder || a.query.Find(pairTopicIDKeys) != nil {
		return nil
	}
	if f == n.last {
		return errors.New("in a folder each file is one topic's, and this one has several answers; give it alone")
	}
	n.last = f
	id, _, _ := strings.Cut(filepath.Base(f.Name), ".json")
	a.query.Fields = append(a.query.Fields, input.Field{Name: "qid", Key: "qid", Value: id})
	return nil
}

// openHit returns a hit with the fields of its document after its own.
func openHit(raw string, line int) (*input.Row, error) {
	hit, err := input.ObjectRow(raw, line)
	if err != nil {
		return nil, err
	}
	return hit, adoptSources(hit)
}

func adoptSources(hit *input.Row) error {
	for i := range hit.Fields {
		if field := &hit.Fields[i]; isObject(field) && slices.Contains(sourceKeys, field.Key) {
			field.Key = "" // it is no id, whatever it is called
			if err := adopt(hit, field); err != nil {
				return err
			}
		}
	}
	return nil
}

// hitID finds a hit's document. A run and its documents both go by it, and so agree.
func hitID(hit *input.Row, isServers bool) *input.Field {
	if fieldNamed(hit, "_source") != nil {
		return cmp.Or(fieldNamed(hit, "_id"), hit.Find(docKeys))
	}
	id, key := ownID(hit, hit.Find(docKeys)), hit.Find([]string{"id"})
	// In a table, id may only count the rows.
	if key != nil && id.Key != "docno" && (isServers || strings.HasPrefix(key.Value, id.Value) && !input.IsDigits(key.Value)) {
		return key
	}
	return id
}

// ownID prefers a part's id to that of the document it is from, unless it is only a number.
func ownID(row *input.Row, id *input.Field) *input.Field {
	part := row.Find(partIDKeys)
	if id == nil || part == nil || id.Key != "docid" && id.Key != "documentid" || part.Value == "" || input.IsDigits(part.Value) {
		return id
	}
	return part
}
