package store

import (
	"context"
	"crypto/sha256"
	"fmt"
	"hash/maphash"
	"slices"
	"sync"

	"secondpass/internal/analysis"
	"secondpass/internal/store/sqlite"
)

// maxWordCounts bounds the memory of the hashtag splitter.
const maxWordCounts = 1_000_000

// lexiconCache holds what a collection's analyzers know about its words. It is
// loaded once and then only read.
type lexiconCache struct {
	mu     sync.Mutex
	loaded bool
	analysis.Lexicon
}

func (c *Collection) loadLexicon(ctx context.Context, conn *sqlite.Conn) (lexicon analysis.Lexicon, err error) {
	c.lexicon.mu.Lock()
	defer c.lexicon.mu.Unlock()
	if c.lexicon.loaded {
		return c.lexicon.Lexicon, nil
	}
	lexicon.Language = c.language
	if c.Analyzer.UsesVocabulary() {
		lexicon.HasTerm, err = c.vocabulary.engineVocabulary(ctx, conn)
		if err != nil {
			return lexicon, err
		}
	}
	if c.Analyzer.UsesWordCounts() {
		counts := map[string]int64{}
		err := conn.Each(ctx, "SELECT word, count FROM word WHERE collection = :c ORDER BY count DESC, word LIMIT :most",
			sqlite.Args{"c": c.no, "most": maxWordCounts}, func(row sqlite.Row) {
				counts[row.Text(0)] = row.Int(1)
				lexicon.Words += row.Int(1)
			})
		if err != nil {
			return lexicon, err
		}
		lexicon.WordCount = func(word string) int64 { return counts[word] }
	}
	c.lexicon.Lexicon, c.lexicon.loaded = lexicon, true
	return lexicon, nil
}

// engineVocabulary returns a test for the engine's terms, or nil if it listed
// none. Hashes keep ten million terms in 80 MB.
func (c *Collection) engineVocabulary(ctx context.Context, conn *sqlite.Conn) (func(string) bool, error) {
	if c.engine.Terms == 0 {
		return nil, nil
	}
	seed, hashes := maphash.MakeSeed(), make([]uint64, 0, c.engine.Terms)
	err := conn.Each(ctx, "SELECT term FROM engine_term WHERE collection = :c", sqlite.Args{"c": c.no},
		func(row sqlite.Row) { hashes = append(hashes, maphash.String(seed, row.Text(0))) })
	slices.Sort(hashes)
	return func(term string) bool {
		_, found := slices.BinarySearch(hashes, maphash.String(seed, term))
		return found
	}, err
}

// vocabularyBeside returns whose engine terms guide c's stemmer when it serves ranked.
func (c *Collection) vocabularyBeside(ranked *Collection) *Collection {
	if c.Role == Target || c.engine.Terms > 0 {
		return c
	}
	return ranked
}

// analysisDigest changes whenever the same text would be analysed differently.
func (c *Collection) analysisDigest() string { return analysisDigest(c.Analyzer, c.vocabulary) }

// krovetzRevision rises when that stemmer changes, so that stored text is analysed again.
const krovetzRevision = 2

func analysisDigest(config analysis.Config, vocabulary *Collection) string {
	digest := sha256.New()
	fmt.Fprint(digest, toJSON(config))
	if config.UsesVocabulary() {
		fmt.Fprint(digest, vocabulary.engine.Digest, krovetzRevision)
	}
	return fmt.Sprintf("%.12x", digest.Sum(nil))
}

// Suits reports whether a source's terms are what they would be if ranked were
// the only collection to rank. They are not if it takes its analyzer from another.
func Suits(source, ranked *Collection) bool {
	return source.follows == 0 || source.analyzedWith == analysisDigest(ranked.Analyzer, source.vocabularyBeside(ranked))
}

// SameAnalyzer reports whether two configurations are one.
func SameAnalyzer(a, b analysis.Config) bool { return toJSON(a) == toJSON(b) }
