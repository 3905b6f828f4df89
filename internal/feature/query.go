package feature

import (
	"slices"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Query is what a topic asks. Its slices must not be modified.
type Query struct {
	ID, Text string
	// Structured is the Indri query that Text was taken from, if any.
	Structured string
	// Run is the stored run that the topic is of, if any.
	Run string
	// Time is T, or zero if nothing has a date.
	Time time.Time
	// Vector is the user's own, if any.
	Vector record.Vector

	// Tokens has Indri's stopwords, with no Term, and IndexedTokens does not.
	Tokens, IndexedTokens []record.Token
	// Terms and Indexed are the distinct terms of each, weighted by their repeats.
	Terms, Indexed []store.Term
	// Content is Indexed without function words, unless it has no others.
	Content []store.Term
}

// NewQuery analyses a topic, unless its engine has. It leaves Run and Time empty.
func NewQuery(topic record.Topic, analyzer *analysis.Analyzer) Query {
	q := Query{ID: topic.ID, Text: topic.Text, Structured: topic.Structured, Vector: record.VectorOfTopic(topic)}
	if topic.Analyzed != nil {
		q.Tokens = topic.Analyzed.Tokens
	} else {
		q.Tokens = Analyze(analyzer, topic.Text)
	}
	places := map[string]int{}
	for _, token := range q.Tokens {
		if _, known := places[token.Term]; !known {
			places[token.Term] = len(q.Terms)
			q.Terms = append(q.Terms, store.Term{Text: token.Term})
		}
		q.Terms[places[token.Term]].Weight++
	}
	q.IndexedTokens = slices.DeleteFunc(slices.Clone(q.Tokens), func(token record.Token) bool { return token.Term == "" })
	q.Indexed = slices.DeleteFunc(slices.Clone(q.Terms), func(term store.Term) bool { return term.Text == "" })
	q.Content = slices.DeleteFunc(slices.Clone(q.Indexed), func(term store.Term) bool { return !analyzer.Selectable(term.Text) })
	if len(q.Content) == 0 {
		q.Content = q.Indexed
	}
	return q
}

// Analyze returns a text's tokens, with their terms as the store spells them.
func Analyze(analyzer *analysis.Analyzer, text string) []record.Token {
	tokens := analyzer.Append(nil, text)
	for i := range tokens {
		tokens[i].Term = postings.Key(tokens[i].Term)
	}
	return tokens
}
