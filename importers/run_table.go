package importers

// A run as CSV, TSV, JSON records or Arrow has named columns:
//
//	qid,docno,rank,score
//
// It needs a topic, a document, and a score or a rank. CSV with TREC's six
// columns needs no header.

import (
	"errors"

	"secondpass/internal/input"
)

var (
	scoreKeys = []string{"score", "similarity", "sim", "rsv"}
	rankKeys  = []string{"rank", "position"}
	tagKeys   = []string{"tag", "runtag", "runid", "runname", "run", "system", "name"}

	runLayout = input.Layout{
		Required: [][]string{topicKeys, docKeys},
		Spaced:   true,
		Unnamed: func(cells []string) []string {
			if len(cells) != 6 {
				return nil
			}
			return []string{"topic", "q0", "doc", "rank", "score", "tag"}
		},
	}
)

func (r *runReader) addRow(row *input.Row) (err error) {
	if row.Short {
		return errors.New("the row has fewer cells than the table has columns; mend or remove it")
	}
	c := candidate{tag: row.Get(tagKeys), line: row.Line}
	if c.topic, c.doc, err = rowIDs(row); err != nil {
		return err
	}
	rank, ranked := row.Get(rankKeys), row.Find(scoreKeys) == nil && row.Get(rankKeys) != ""
	if len(r.spool.groups) == 0 {
		r.rankOnly = ranked
	}
	switch score, err := required(row, scoreKeys); {
	case ranked && r.rankOnly:
		return r.parseRanked(c, rank)
	case err != nil:
		return err
	case r.rankOnly:
		return errors.New("the record has a score and the first has none; give every record a score")
	default:
		return r.parse(c, rank, score)
	}
}
