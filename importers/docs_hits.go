package importers

// Documents may come with a run: in the hits of answers, or in a table such as PyTerrier's.
//
//	qid,query,docno,score,text
//
// One is then repeated for each topic that ranks it, among columns that are not about it.

import (
	"hash/maphash"
	"math"
	"slices"
	"strings"

	"secondpass/internal/input"
)

var queryFieldKeys = slices.Concat(topicKeys, scoreKeys, rankKeys, gradeKeys, []string{"querytime", "querytweettime", "docid"})

// isHit reports whether a row is about a query too. A document's own question_id or score does not make it so.
func isHit(row *input.Row) bool {
	has := func(keys ...string) bool { return row.Find(keys) != nil }
	hasID, hasQuery := has("qid", "queryid"), has(queryTextKeys...)
	return hasID && hasQuery || (hasID || hasQuery) && has(gradeKeys...) || has(topicKeys...) && has("rank") || fieldNamed(row, "_source") != nil
}

// isAboutQuery keeps a first stage's scores, and above all judgements, from becoming a document's fields.
func isAboutQuery(field input.Field) bool {
	return slices.Contains(queryFieldKeys, field.Key) || strings.HasPrefix(field.Key, "unnamed") || strings.HasPrefix(field.Name, "_")
}

func (r *documentReader) addHits(a *answer, line int) error {
	for _, hit := range a.hits.ForEach {
		if err := useObject(hit.Raw, line, func(row *input.Row) error { return r.addHit(row, a.isServers) }); err != nil {
			return err
		}
	}
	return nil
}

func (r *documentReader) addHit(row *input.Row, isServers bool) error {
	if err := adoptSources(row); err != nil {
		return err
	}
	id := hitID(row, isServers)
	if r.columns.id.name != "" {
		id = r.columns.id.find(row)
	}
	if !isSingle(id) {
		return r.columns.id.missing(row)
	}
	return r.addDocument(row, *id, true)
}

// repeats remembers the hits that have been read, up to MaxRecords of them. Later
// ones are passed on each time, which an import takes if they are equal.
type repeats struct {
	seed   maphash.Seed
	fields map[uint64]uint64 // by id and text
}

// has reports whether d came before, perhaps with other numbers.
func (r *repeats) has(d *Document, f *input.File, line int) bool {
	if r.fields == nil {
		r.seed, r.fields = maphash.MakeSeed(), map[uint64]uint64{}
	}
	content := maphash.Comparable(r.seed, [...]string{d.ID, d.Title, d.Text})
	var fields uint64
	for name, value := range d.Fields {
		fields += maphash.Comparable(r.seed, [2]uint64{maphash.String(r.seed, name), math.Float64bits(value)})
	}
	earlier, seen := r.fields[content]
	switch {
	case seen && earlier != fields:
		f.Warnf(line, "the numbers of document %s differ from topic to topic; its fields are those of its first row", d.ID)
	case !seen && len(r.fields) < input.MaxRecords:
		r.fields[content] = fields
	}
	return seen
}
