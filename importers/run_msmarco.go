package importers

// An MS MARCO run has no scores:
//
//	topic TAB doc TAB rank
//
// A candidate scores minus its rank. A third column that starts out with
// fractions or negative numbers holds scores instead.

import (
	"fmt"
	"math"
	"slices"

	"secondpass/internal/input"
)

var msmarcoLayout = input.Layout{
	Required: [][]string{topicKeys, docKeys, rankKeys},
	Spaced:   true,
	Unnamed:  func([]string) []string { return []string{"topic", "doc", "rank"} },
}

func (r *runReader) readMSMARCO() error {
	r.rankOnly = !slices.ContainsFunc(dataLines(r.file), endsInScore)
	return r.file.Rows("", msmarcoLayout, func(row *input.Row) (err error) {
		if row.Short {
			return fmt.Errorf("the line has %d columns, not the 3 of `topic doc rank`; mend or remove it", len(row.Fields))
		}
		c := candidate{line: row.Line}
		if c.topic, c.doc, err = rowIDs(row); err != nil {
			return err
		}
		if r.rankOnly {
			return r.parseRanked(c, row.Get(rankKeys))
		}
		return r.parse(c, "", row.Get(rankKeys))
	})
}

func endsInScore(line string) bool {
	cells := looseCells(line)
	if len(cells) != 3 {
		return false
	}
	x, err := new(input.Decimals).Parse(cells[2])
	return err == nil && (x < 0 || x != math.Trunc(x))
}
