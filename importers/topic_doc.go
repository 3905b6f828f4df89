package importers

// Runs and qrels both say something of a topic and a document. As records they are
// the rows of a table, the hits of answers, or one JSON object by topic:
//
//	{"topic": {"doc": 1.5, …}, …}        ranx, pytrec_eval, BEIR
//	{"topic": ["doc", ["doc", 1.5], {"docid": …}]}

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

// A pair has a row, a bare value, or neither.
type pair struct {
	topic, doc string
	row        *input.Row
	value      *string
	place      int // in its list, from 1; 0 for the row of a table
	line       int
}

// pairReader turns records into pairs.
type pairReader struct {
	files      answerFiles
	topic, doc column
	values     column // a list beside a list of ids
	namer      topicNamer
	// inOrder are the topics of the answers that name none, and unnamed counts those answers.
	inOrder []string
	unnamed int
	byTopic bool // a file was one object by topic

	file   *input.File
	answer *answer // the last one read
	use    func(pair) error
}

func newPairReader(path string, o Options, values column) pairReader {
	return pairReader{
		files:   answerFiles{folder: input.Name(path)},
		topic:   newColumn("--topic-id-field", o.TopicIDField, topicKeys),
		doc:     newColumn("--doc-id-field", o.DocIDField, docKeys),
		values:  values,
		namer:   topicNamer{known: o.KnownTopics},
		inOrder: o.TopicIDs,
	}
}

func (r *pairReader) layout(unnamed func(cells []string) []string) input.Layout {
	return input.Layout{Required: [][]string{r.topic.allKeys(), r.doc.allKeys()}, Spaced: true, Unnamed: unnamed}
}

func (r *pairReader) read(f *input.File, format string, layout input.Layout, use func(pair) error) error {
	r.file, r.use = f, use
	if _, start := f.FirstMember(); (start == '{' || start == '[') && isByID(f, r.topic, r.doc) {
		r.byTopic = true
		return f.Members(r.addMember)
	}
	return eachRecord(f, format, layout, r.addRecord)
}

func (r *pairReader) addRecord(row *input.Row) error {
	a, err := r.answerOf(row)
	if err != nil {
		return err
	}
	if a == nil {
		if err := adoptSources(row); err != nil {
			return err
		}
		return r.addRow(pair{row: row, line: row.Line})
	}
	r.answer = a
	if err := r.files.nameAnswer(a, r.file); err != nil {
		return err
	}
	topic, err := r.topicOfAnswer(a)
	if err != nil {
		return err
	}
	hits, err := withValues(a.hits, r.values.find(row))
	if err != nil {
		return err
	}
	return r.addList(topic, hits, row.Line)
}

// answerOf lets the flag for the document name its one id, or a list of them.
func (r *pairReader) answerOf(row *input.Row) (*answer, error) {
	a, err := answerOf(row)
	if r.doc.name == "" || err != nil || a != nil && a.isServers {
		return a, err
	}
	named := r.doc.find(row)
	switch {
	case named == nil, a != nil && a.hits.Get("0").IsObject() && !isSingle(named):
		return a, nil
	case isList(named) && (!isSingle(named) || len(r.doc.path) == 1):
		return &answer{query: row, hits: gjson.Parse(named.Value)}, nil
	}
	return nil, nil
}

// withValues pairs a list of ids with a list of their scores or grades, which may be nil.
func withValues(ids gjson.Result, values *input.Field) (gjson.Result, error) {
	if !isList(values) || !ids.IsArray() || ids.Get("0").Type == gjson.JSON {
		return ids, nil
	}
	if n, m := ids.Get("#").Int(), gjson.Get(values.Value, "#").Int(); n != m {
		return ids, fmt.Errorf("there are %d documents and %d %.40s; give each document one", n, m, values.Name)
	}
	nextValue, stop := iter.Pull2(gjson.Parse(values.Value).ForEach)
	defer stop()
	var pairs strings.Builder
	for _, id := range ids.ForEach {
		_, value, _ := nextValue()
		pairs.WriteString("[" + id.Raw + "," + value.Raw + "],")
	}
	return gjson.Parse("[" + strings.TrimSuffix(pairs.String(), ",") + "]"), nil
}

// addRow completes a pair from its row.
func (r *pairReader) addRow(p pair) (err error) {
	if p.topic == "" {
		p.topic, err = r.topicOf(p.row)
		if err != nil {
			return err
		}
	}
	if p.doc != "" {
		return r.use(p)
	}
	id := hitID(p.row, p.place > 0 && r.answer != nil && r.answer.isServers)
	if r.doc.name != "" {
		id = r.doc.orUsual(r.file, p.row)
	}
	if !isSingle(id) {
		return r.doc.missing(p.row)
	}
	p.doc = scalar(id)
	return r.use(p)
}

func (r *pairReader) topicOf(row *input.Row) (string, error) {
	field := r.topic.orUsual(r.file, row)
	switch {
	case !isSingle(field):
		return "", r.topic.missing(row)
	case slices.Contains(pairTopicIDKeys, field.Key):
		return scalar(field), nil
	}
	return r.namer.name(r.file, row.Line, scalar(field))
}

// topicOfAnswer returns "" if it is for the hits to say.
func (r *pairReader) topicOfAnswer(a *answer) (string, error) {
	if id := a.query.Find([]string{"id"}); id != nil {
		id.Key = "topicid"
	}
	switch {
	case a.query.Find(pairTopicIDKeys) == nil && first(a.hits, "0.qid", "0.query_id").Exists():
		return "", nil
	case a.hasTopic() || r.topic.name != "":
		return r.topicOf(a.query)
	}
	r.unnamed++
	if r.unnamed <= len(r.inOrder) {
		return r.inOrder[r.unnamed-1], nil
	}
	return strconv.Itoa(r.unnamed), nil
}

// addMember takes one topic of an object, or one row where pandas' index is the key.
func (r *pairReader) addMember(key string, value gjson.Result, line int) error {
	if value.Type != gjson.JSON {
		return fmt.Errorf(`topic %.40q holds %.20s; expected an object of {"doc": number}`, key, value.Raw)
	}
	list := value
	if isRecord(value) {
		row, err := input.ObjectRow(value.Raw, line)
		if err != nil {
			return err
		}
		hits := row.Find(hitListKeys)
		if hits == nil || row.Find(pairTopicIDKeys) != nil {
			return r.addRecord(row)
		}
		list = gjson.Parse(hits.Value)
	}
	topic, err := r.namer.name(r.file, line, strings.TrimSpace(key))
	if err == nil {
		err = checkID("topic", topic)
	}
	if err != nil {
		return err
	}
	return r.addList(topic, list, line)
}

// isRecord tells {"qid": 1, "docno": 7} from {"doc": score}, by its first names.
func isRecord(object gjson.Result) bool {
	const enough = 20
	seen, known := 0, 0
	for name, value := range object.ForEach {
		key := input.Key(name.Str)
		if slices.Contains(topicKeys, key) || slices.Contains(docKeys, key) {
			known++
		}
		seen++
		if slices.Contains(hitListKeys, key) && value.Type == gjson.JSON {
			return true
		}
		if seen == enough {
			break
		}
	}
	return known > 1
}

// addList takes an array of hits, or an object of them by document.
func (r *pairReader) addList(topic string, list gjson.Result, line int) error {
	place, counted := 0, 0
	list.Index = 0
	for key, hit := range list.ForEach {
		if key.Index > counted {
			line += strings.Count(list.Raw[counted:key.Index], "\n")
			counted = key.Index
		}
		place++
		p := pair{topic: topic, doc: strings.TrimSpace(key.Str), place: place, line: line}
		if err := r.addHit(p, hit, list.IsObject()); err != nil {
			return r.file.At(line, err)
		}
	}
	return nil
}

func (r *pairReader) addHit(p pair, hit gjson.Result, byDocument bool) (err error) {
	text := func(value gjson.Result) string {
		text, _ := input.JSONValue(value)
		return text
	}
	switch {
	case hit.IsObject():
		p.row, err = openHit(hit.Raw, p.line)
		if err != nil {
			return err
		}
		return r.addRow(p)
	case byDocument:
		p.value = new(text(hit))
	case hit.IsArray():
		p.doc, p.value = text(hit.Get("0")), new(text(hit.Get("1")))
	default:
		p.doc = text(hit)
	}
	return r.use(p)
}

// check refuses a reading that fitted every record and makes no sense as a whole.
func (r *pairReader) check(topics iter.Seq[string]) error {
	var topicColumn, docColumn string
	for topic := range topics {
		if key := input.Key(topic); slices.Contains(topicKeys, key) {
			topicColumn = cmp.Or(min(topicColumn, topic), topic)
		} else if slices.Contains(docKeys, key) {
			docColumn = cmp.Or(min(docColumn, topic), topic)
		}
	}
	switch {
	case topicColumn != "" && docColumn != "" && r.byTopic:
		return fmt.Errorf(`this is a table by columns, not by topic, since it has %q and %q; write it with orient="records"`, topicColumn, docColumn)
	case r.unnamed > 0 && len(r.inOrder) > 0 && r.unnamed != len(r.inOrder):
		return fmt.Errorf("%d answers do not name their query, and there are %d topics; save one for each topic in order, or each in a file named for its topic, in a folder",
			r.unnamed, len(r.inOrder))
	case r.unnamed > 0 && len(r.inOrder) == 0:
		r.file.Warnf(0, "the answers do not name their query, so they are numbered from 1; with --topics they take those ids, in order")
	}
	return nil
}
