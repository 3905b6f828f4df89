package bridge

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"
	"strings"

	"secondpass/importers"
	"secondpass/internal/analysis"
)

// Analyzer says how text becomes terms, which must be as the engine does it.
// With a Name, what it leaves empty is that analyzer's default; without one, it
// stays as the collection has it. Until one is chosen, a collection to rank has that
// of its documents' language, and any other follows the one being ranked.
type Analyzer struct {
	// Name is standard, indri, tweet, whitespace, cjk or a language such as english or french.
	Name string
	// Stemmer is none, porter or krovetz.
	Stemmer string
	// TweetSkip names steps of the tweet analyzer to switch off.
	TweetSkip []string

	// The rest are files. IndriManifest brings an index's stemmer and stop list,
	// and implies the indri analyzer. Stems holds "word TAB stem" lines.
	IndriManifest, Stopwords, Stems string
	// Abbreviations and Pages, which holds saved web pages, are for the tweet analyzer.
	Abbreviations, Pages string
}

func (a Analyzer) isZero() bool { return reflect.ValueOf(a).IsZero() }

func (a Analyzer) apply(ctx context.Context, c analysis.Config, reading importers.Options) (_ analysis.Config, err error) {
	if a.IndriManifest != "" {
		a.Name = cmp.Or(a.Name, "indri")
	}
	if a.Name != "" {
		c = analysis.Config{Name: a.Name}
	}
	if a.IndriManifest != "" {
		index, err := importers.ReadIndriIndex(ctx, a.IndriManifest, reading)
		if err != nil {
			return c, err
		}
		c.Stemmer, c.Stopwords = index.Stemmer, index.Stopwords
		if index.OmitsURLs && c.Name == "indri" {
			c.Skip = []string{analysis.StepURLs}
		}
	}
	c.Stemmer = cmp.Or(a.Stemmer, c.Stemmer)
	if a.TweetSkip != nil {
		c.Skip = slices.Compact(slices.Sorted(slices.Values(a.TweetSkip)))
	}
	if a.Stopwords != "" {
		words, err := importers.Words(ctx, a.Stopwords, reading)
		if err != nil {
			return c, err
		}
		// Never nil, so that an empty file means no stopwords.
		c.Stopwords = append([]string{}, words...)
	}
	for _, table := range []struct {
		path string
		read func(context.Context, string, importers.Options) (map[string]string, error)
		into *map[string]string
	}{
		{a.Stems, importers.Pairs, &c.Stems},
		{a.Abbreviations, readAbbreviations, &c.Abbreviations},
		{a.Pages, importers.Pages, &c.Pages},
	} {
		if table.path == "" {
			continue
		}
		*table.into, err = table.read(ctx, table.path, reading)
		if err != nil {
			return c, err
		}
	}
	return c, nil
}

func readAbbreviations(ctx context.Context, path string, reading importers.Options) (map[string]string, error) {
	pairs, err := importers.Pairs(ctx, path, reading)
	lowered := make(map[string]string, len(pairs))
	for _, short := range slices.Sorted(maps.Keys(pairs)) {
		lowered[strings.ToLower(short)] = pairs[short]
	}
	return lowered, err
}
