package importers

// A collection's totals are lines of a name and a number. `dumpindex INDEX stats` prints
//
//	Repository statistics:
//	documents:	11429
//	unique terms:	8733
//	total terms:	479163
//
// Lucene's names (docCount, sumTotalTermFreq) and Anserini's are also known,
// and any of them may be the keys of a JSON record.

import (
	"fmt"
	"regexp"
	"slices"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var (
	// Lucene scores with the documents that have the field, so those come first.
	documentTotalKeys = []string{"doccount", "documentsnonempty", "nonemptydocuments", "documents", "totaldocuments", "numdocs", "docs", "maxdoc"}
	tokenTotalKeys    = []string{"sumtotaltermfreq", "totalterms", "totaltokens", "tokens"}
	termTotalKeys     = []string{"uniqueterms", "vocabularysize"}
	totalKeys         = slices.Concat(documentTotalKeys, tokenTotalKeys, termTotalKeys)

	namedNumber = regexp.MustCompile(`^\s*"?([A-Za-z][A-Za-z_ ()-]*?)"?\s*[\s:=,;|]\s*"?(-?\d[^\t";|]*?)"?[\s,;]*$`)
	twoNumbers  = regexp.MustCompile(`\d(?:[ ,](?:\d\d?|\d{4,})\b)`)
)

// isTotals tells totals from a vocabulary, which may have the term "documents" too.
func isTotals(f *input.File) bool {
	lines := dataLines(f)
	known := 0
	for _, line := range lines {
		if m := namedNumber.FindStringSubmatch(line); m != nil && slices.Contains(totalKeys, input.Key(m[1])) && !twoNumbers.MatchString(m[2]) {
			known++
		}
	}
	return len(lines) < 30 && (known >= 2 || known == len(lines) && known > 0)
}

func readTotals(f *input.File, emit func(Statistic) error) error {
	var totals input.Row
	err := f.Lines(func(line string) error {
		m := namedNumber.FindStringSubmatch(line)
		if m == nil || !slices.Contains(totalKeys, input.Key(m[1])) {
			return nil
		}
		key := input.Key(m[1])
		if earlier := totals.Get([]string{key}); earlier == "" {
			totals.Fields = append(totals.Fields, input.Field{Key: key, Value: m[2]})
		} else if earlier != m[2] {
			return fmt.Errorf("%s is given as both %.40s and %.40s; keep one collection's totals in a file", m[1], earlier, m[2])
		}
		_, err := parseCount(m[2])
		return err
	})
	if err != nil {
		return err
	}
	return emitTotals(emit, totals.Get(documentTotalKeys), totals.Get(tokenTotalKeys), totals.Get(termTotalKeys))
}

func emitTotals(emit func(Statistic) error, documents, tokens, terms string) error {
	if documents != "" || tokens != "" {
		if err := emitCounts(emit, record.Totals, "", documents, tokens); err != nil {
			return err
		}
	}
	if terms == "" || terms == "-1" {
		return nil
	}
	return emitCounts(emit, record.VocabularySize, "", "", terms)
}
