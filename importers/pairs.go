package importers

// A table of pairs, such as stems, abbreviations or Indri's internal ids, is
//
//	word TAB value
//
// With a header of known names, the columns may be in any order and among others.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"secondpass/internal/input"
)

var (
	pairWordKeys  = []string{"word", "term", "token", "surface", "abbreviation", "abbrev", "abbr", "short", "slang", "key", "internalid", "docid", "id"}
	pairValueKeys = []string{"value", "stem", "expansion", "meaning", "replacement", "long", "docno"}

	pairsKind = kind{detect: func(*input.File) string { return "" }, expected: "lines of `word TAB value`"}
	// The value comes first here because a word, unlike an id, may start with #.
	pairLayout = input.Layout{
		Required: [][]string{pairValueKeys, pairWordKeys},
		Spaced:   true,
		Unnamed:  func([]string) []string { return []string{"word", "value"} },
	}
)

// Pairs reads a table of two columns, such as words and their stems. It may have a header.
func Pairs(ctx context.Context, path string, o Options) (map[string]string, error) {
	pairs := map[string]string{}
	var held budget
	add := func(row *input.Row) error {
		word, value := row.Get(pairWordKeys), row.Get(pairValueKeys)
		if word == "" || value == "" {
			return errors.New("expected `word TAB value`; mend or remove the line")
		}
		if earlier, repeated := pairs[word]; repeated && earlier != value {
			return fmt.Errorf("%.40q is given as both %.40q and %.40q; remove one", word, earlier, value)
		}
		if held.records > 0 || !isPairHeader(word, value) {
			pairs[strings.Clone(word)] = strings.Clone(value)
		}
		return held.spend(len(word) + len(value))
	}
	o.Format = ""
	err := pairsKind.read(ctx, path, o, func(f *input.File, _ string) error { return f.Rows("", pairLayout, add) })
	if err != nil {
		return nil, err
	}
	return pairs, nil
}

// isPairHeader tells "word krovetz" from "word word", which is the stem of "word".
func isPairHeader(word, value string) bool {
	return slices.Contains(pairWordKeys, input.Key(word)) && !strings.HasPrefix(input.Key(value), input.Key(word)[:2])
}
