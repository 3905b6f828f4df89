// Package record defines the plain values that pass between the importers,
// the store and the rankers. Ids are always text.
package record

import (
	"cmp"
	"slices"
	"time"
)

// Hit is one candidate of a ranking.
type Hit struct {
	Doc   string
	Score float64
}

// Ranking is one topic of a run, best hit first.
type Ranking struct {
	Topic string
	Tag   string // the run's name in its last column, if it has one
	Hits  []Hit
}

// SortHits orders hits as trec_eval does: score descending, then document id
// descending as bytes.
func SortHits(hits []Hit) {
	slices.SortFunc(hits, func(a, b Hit) int {
		if a.Score != b.Score {
			return cmp.Compare(b.Score, a.Score)
		}
		return cmp.Compare(b.Doc, a.Doc)
	})
}

// Topic is a query.
type Topic struct {
	ID   string
	Text string    // plain words
	Time time.Time // zero if unknown

	// TweetTimes says that the topic was dated by a tweet id, so document ids
	// carry times too.
	TweetTimes bool
	// Structured is the Indri query that Text was taken from, if any.
	Structured string
	// Analyzed is the engine's own analysis of Text, if it supplied one.
	Analyzed *Analyzed
	// Vector is the user's own, if any. It is a pointer so that topics stay comparable.
	Vector *Vector
}

// Token is one term of a text.
type Token struct {
	// Term is empty for a word that is not indexed but counts in the length,
	// as Indri's stopwords do.
	Term string
	// Word is the lower-cased spelling that Term came from, where known.
	Word string
	// Pos counts from 0 and never decreases. Dropped words leave gaps.
	Pos int
}

// Analyzed is a text as an engine indexed it.
type Analyzed struct {
	Tokens []Token
	Length int // the engine's document length
}

// AnalyzedOf takes Lucene's tokens. Those stacked on one position count once in the length, as in its norms.
func AnalyzedOf(tokens []Token) *Analyzed {
	a := &Analyzed{Tokens: tokens}
	for i, token := range tokens {
		if i == 0 || token.Pos != tokens[i-1].Pos {
			a.Length++
		}
	}
	return a
}

// Document is a text with what is known about it.
type Document struct {
	ID    string
	Title string
	Text  string
	URL   string    // its own address or, for a post, the first link it holds
	Time  time.Time // zero if unknown
	Lang  string    // the record's own language tag, if any

	// Fields holds the record's other numbers by name, with true as 1.
	Fields map[string]float64
	// Analyzed is set when the engine supplied the terms.
	Analyzed *Analyzed
	// Origin says where the record was read, for messages.
	Origin Origin
	// Vector is the user's own, if any.
	Vector Vector
	// Margins is set for a TREC document that has any.
	Margins Margins
}

// Margins are what Indri indexes of a TREC document beside its title and its text.
type Margins struct {
	// Top, Middle and Bottom are the words of its dates: before the title, before the text, and after it.
	Top    string `json:"top,omitempty"`
	Middle string `json:"middle,omitempty"`
	Bottom string `json:"bottom,omitempty"`
	// IsPage says that the words of its URL come last.
	IsPage bool `json:"page,omitempty"`
}

// Content returns the text to analyse: the title, then the body.
func (d *Document) Content() string {
	if d.Title == "" {
		return d.Text
	}
	return d.Title + "\n" + d.Text
}

// The names under which a post's own metadata appears in Document.Fields.
const (
	FieldRetweet   = "is_retweet"
	FieldReply     = "is_reply"
	FieldRetweets  = "retweet_count"
	FieldFollowers = "followers_count"
)

// Judgement is one row of a qrels file.
type Judgement struct {
	Topic, Doc string
	Grade      int
}

// Unknown stands for a count that a source did not give.
const Unknown = -1

// StatisticKind says what a Statistic counts.
type StatisticKind int

// The kinds of Statistic.
const (
	// TermCount is an index term's document and collection frequency.
	TermCount StatisticKind = iota
	// ExpressionCount is the same for an Indri expression, as the user wrote it.
	ExpressionCount
	// Totals is the number of documents (DF) and of tokens (CF) in the collection.
	Totals
	// VocabularySize is the number of distinct terms in the collection (CF).
	VocabularySize
	// TopTermsOnly says that the source lists only the most frequent terms.
	TopTermsOnly
	// TermsInUseOnly says that a server was asked only for the terms of the imported
	// documents and topics. Key is its field.
	TermsInUseOnly
	// ShardTermCount is a TermCount that adds to those of the other shards.
	ShardTermCount
)

// Statistic is one fact about a collection, as its engine counted it.
type Statistic struct {
	Kind   StatisticKind
	Key    string // the term or expression
	DF, CF int64  // either may be Unknown
}
