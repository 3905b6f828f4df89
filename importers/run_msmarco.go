package importers

// An MS MARCO run has no scores:
//
//	topic TAB doc TAB rank
//
// A candidate scores minus its rank. A third column that starts out with
// fractions or negative numbers holds scores instead.

import (
	"fmt"
	"slices"

	"secondpass/internal/input"
)

func (r *runReader) readMSMARCO() error {
	scored := slices.ContainsFunc(dataLines(r.file), func(line string) bool {
		words := input.SplitWords(nil, line, 4)
		if len(words) != 3 || input.IsDigits(words[2]) {
			return false
		}
		_, err := new(input.Decimals).Parse(words[2])
		return err == nil
	})
	return r.lines(nil, func(words []string) error {
		if len(words) != 3 {
			return fmt.Errorf("the line has %d columns, not the 3 of `topic doc rank`; mend or remove it", len(words))
		}
		c := candidate{topic: words[0], doc: words[1], line: r.file.Line()}
		if scored {
			return r.parse(c, "", words[2])
		}
		return r.parseRanked(c, words[2])
	})
}
