package importers

// An MS MARCO run has no scores:
//
//	topic TAB doc TAB rank
//
// A candidate scores minus its rank. A third column that starts out with
// fractions or negative numbers holds scores instead. The candidates that the
// task hands out come with their text, and in no order:
//
//	topic TAB doc TAB query TAB passage

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"secondpass/internal/input"
)

var top1000Columns = []string{"qid", "pid", "query", "passage"}

var msmarcoLayout = input.Layout{
	Required: [][]string{topicKeys, docKeys, rankKeys},
	Spaced:   true,
	Unnamed:  func([]string) []string { return []string{"topic", "doc", "rank"} },
}

func (r *runReader) readMSMARCO() error {
	r.rankOnly = !slices.ContainsFunc(dataLines(r.file), endsInScore)
	r.unsure = r.rankOnly
	return r.file.Rows("", msmarcoLayout, func(row *input.Row) error {
		if row.Short {
			return fmt.Errorf("the line has %d columns, not the 3 of `topic doc rank`; mend or remove it", len(row.Fields))
		}
		c := candidate{topic: row.Get(topicKeys), doc: row.Get(docKeys), line: row.Line}
		if r.rankOnly {
			return r.parseRanked(c, row.Get(rankKeys))
		}
		return r.parse(c, "", row.Get(rankKeys))
	})
}

// isTop1000 tells a line of the candidates with their text from one of any other table.
func isTop1000(cells []string) bool {
	return len(cells) == 4 && input.IsDigits(cells[0]) && input.IsDigits(cells[1]) && strings.Contains(strings.TrimSpace(cells[3]), " ") &&
		!looksLikeTime(cells[2]) && !looksLikeTime(cells[3]) && !looksLikeURL(cells[2])
}

func endsInScore(line string) bool {
	cells := looseCells(line)
	if len(cells) != 3 {
		return false
	}
	x, err := new(input.Decimals).Parse(cells[2])
	return err == nil && (x < 0 || x != math.Trunc(x))
}
