package bench

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"time"
)

// A Corpus is the shape of a generated job. The same shape gives the same bytes.
//
// Each document is about one subject: it takes a quarter of its words from that
// subject's, and the rest from a Zipf distribution. A topic's candidates are the
// documents of one subject, which are spread evenly over the collection.
type Corpus struct {
	Docs, Words   int // documents, and words in each
	Topics, Depth int // topics, and candidates of each; Depth is at most Docs
	QueryWords    int // if 0, a query is three of its subject's words; otherwise it is made as a document is
	Seed          uint64
}

const (
	vocabulary   = 1_000_000
	subjectWords = 20
	queryWords   = 3
	timeSpan     = 16 * 24 * time.Hour
)

// askedAt is the time of every topic, and the end of the documents' span.
var askedAt = time.Date(2025, time.March, 21, 0, 0, 0, 0, time.UTC)

// Write writes run.txt, topics.tsv and docs.jsonl in dir.
func (c Corpus) Write(dir string) (Files, error) {
	run, topics, docs := filepath.Join(dir, "run.txt"), filepath.Join(dir, "topics.tsv"), filepath.Join(dir, "docs.jsonl")
	return Files{[]string{run}, []string{topics}, []string{docs}},
		errors.Join(create(run, c.writeRun), create(topics, c.writeTopics), create(docs, c.writeDocs))
}

func (c Corpus) subjects() int { return c.Docs / c.Depth }

func (c Corpus) random(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(c.Seed, stream)) }

// subjectWord numbers a subject's words past the commonest of the vocabulary.
func subjectWord(subject, i int) int { return 1000 + subject*subjectWords + i }

// writer returns a function that makes a text, with a space before each word. The text lasts until the next call.
func (c Corpus) writer(random *rand.Rand) func(subject, words int) []byte {
	zipf := rand.NewZipf(random, 1.1, 3, vocabulary)
	var text []byte
	return func(subject, words int) []byte {
		text = text[:0]
		for range words {
			word := int(zipf.Uint64())
			if random.IntN(4) == 0 {
				word = subjectWord(subject, random.IntN(subjectWords))
			}
			text = appendWord(append(text, ' '), word)
		}
		return text
	}
}

func (c Corpus) writeDocs(w io.Writer) error {
	random := c.random(1)
	write := c.writer(random)
	for doc := range c.Docs {
		text := write(doc%c.subjects(), c.Words)
		posted := askedAt.Add(-time.Duration(random.Int64N(int64(timeSpan))))
		fmt.Fprintf(w, `{"id": "d%d", "time": "%s", "text": "%s"}`+"\n", doc, posted.Format(time.RFC3339), text[1:])
	}
	return nil
}

func (c Corpus) writeTopics(w io.Writer) error {
	random := c.random(2)
	write := c.writer(random)
	fmt.Fprintln(w, "id\tquery\ttime")
	for topic := range c.Topics {
		var query []byte
		for _, i := range random.Perm(subjectWords)[:queryWords] {
			query = appendWord(append(query, ' '), subjectWord(topic%c.subjects(), i))
		}
		if c.QueryWords > 0 {
			query = write(topic%c.subjects(), c.QueryWords)
		}
		fmt.Fprintf(w, "%d\t%s\t%s\n", topic+1, query[1:], askedAt.Format(time.RFC3339))
	}
	return nil
}

func (c Corpus) writeRun(w io.Writer) error {
	random := c.random(3)
	for topic := range c.Topics {
		for rank, nth := range random.Perm(c.Depth) {
			score := strconv.FormatFloat(200/float64(rank+10), 'f', 6, 64)
			fmt.Fprintf(w, "%d Q0 d%d %d %s generated\n", topic+1, nth*c.subjects()+topic%c.subjects(), rank+1, score)
		}
	}
	return nil
}

// writeVocabulary lists distinct terms, out of alphabetical order, with counts by Zipf's law.
func writeVocabulary(w io.Writer, terms int) error {
	fmt.Fprintln(w, "term\tdf\tcf")
	var term []byte
	for i := range terms {
		term = appendWord(term[:0], i)
		df := terms / (i + 1)
		fmt.Fprintf(w, "%s\t%d\t%d\n", term, df, df+df/2)
	}
	return nil
}

// appendWord spells a number in syllables, as a word that is no stopword and
// that no stemmer changes.
func appendWord(text []byte, n int) []byte {
	const consonants, vowels = "bdfgklmnprtvz", "aiou"
	for {
		text = append(text, consonants[n%len(consonants)], vowels[n/len(consonants)%len(vowels)])
		if n /= len(consonants) * len(vowels); n == 0 {
			return append(text, 'k')
		}
	}
}
