package importers

// Lucene's HighFreqTerms lists the most frequent terms, and no totals:
//
//	contents:frequenc TAB totalTF = 3,054 TAB docFreq = 2,044

import (
	"errors"
	"fmt"
	"regexp"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var highFreqTerm = regexp.MustCompile(`^\s*([^:]*):(.*?)\s+(?:totalTF = (\S+)\s+)?docFreq = (\S+)\s*$`)

func readHighFreqTerms(f *input.File, emit func(Statistic) error) error {
	field, started := "", false
	return f.Lines(func(line string) error {
		m := highFreqTerm.FindStringSubmatch(line)
		switch {
		case m == nil && (!started || input.IsBlank(line) || input.IsComment(line)):
			return nil // Java's own notices come first
		case m == nil:
			return errors.New("expected `field:term totalTF = n docFreq = n`; run HighFreqTerms again")
		case !started:
			field, started = m[1], true
			if err := emitCounts(emit, record.TopTermsOnly, "", "", ""); err != nil {
				return err
			}
		case m[1] != field:
			return fmt.Errorf("the terms are from both field %.40q and field %.40q; give HighFreqTerms the one field that is searched", field, m[1])
		}
		return emitCounts(emit, record.TermCount, m[2], m[4], m[3])
	})
}
