package importers

// A run as records has named columns:
//
//	qid,docno,rank,score
//
// It needs a topic, a document, and a score or a rank. CSV with TREC's six
// columns needs no header. The hits of an answer may have only their order.

import (
	"errors"
	"strconv"

	"secondpass/internal/input"
)

func (r *runReader) layout() input.Layout {
	return r.pairs.layout(func(cells []string) []string {
		switch {
		case isTop1000(cells):
			return top1000Columns
		case len(cells) == len(trecColumns):
			return trecColumns
		case len(cells) == 4 && hasRanksThenScores(sample{cells}):
			return []string{"topic", "doc", "rank", "score"}
		}
		return nil
	})
}

func (r *runReader) addPair(p pair) error {
	c := candidate{topic: p.topic, doc: p.doc, line: p.line}
	rank, score := "", p.value
	if p.row != nil {
		if p.row.Short {
			return errors.New("the row has fewer cells than the table has columns; mend or remove it")
		}
		c.tag, rank, score = r.readRow(p)
	}
	switch {
	case score != nil || rank != "":
	case p.place > 0:
		rank = strconv.Itoa(r.spool.count(p.topic) + 1) // an answer may be a later page
	case p.row.Find(queryTextKeys) != nil && p.row.Find(textKeys) != nil && r.score.name == "":
		r.file.Warnf(p.line, "the candidates have neither a score nor a rank, so they all score 0")
		score = new("0")
	default:
		return r.score.missing(p.row)
	}
	if len(r.spool.groups) == 0 {
		r.rankOnly = score == nil
	}
	switch {
	case score == nil && r.rankOnly:
		return r.parseRanked(c, rank)
	case score == nil:
		return errors.New("the record has no score, and the first has one; give every record a score")
	case r.rankOnly:
		return errors.New("the record has a score and the first has none; give every record a score")
	}
	return r.parse(c, rank, *score)
}

// readRow returns a nil score if there is none.
func (r *runReader) readRow(p pair) (tag, rank string, score *string) {
	field := r.score.evenIfEmpty(r.file, p.row)
	if servers := fieldNamed(p.row, "_score"); servers != nil && r.score.name == "" {
		field = servers
	}
	// A server that sorts by a field scores its hits null.
	if field != nil && (field.Kind != input.Null || p.place == 0) {
		score = new(scalar(field))
	}
	// In a hit, these may be the document's own.
	if p.place == 0 {
		tag = p.row.Get(tagKeys)
	}
	if p.place == 0 || r.rank.name != "" {
		rank = scalar(r.rank.orUsual(r.file, p.row))
	}
	return tag, rank, score
}
