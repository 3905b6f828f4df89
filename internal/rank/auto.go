package rank

import (
	"iter"
	"slices"
	"unicode/utf8"

	"secondpass/internal/column"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// The default ranker, and the models that it picks between.
const (
	Auto   = "auto"
	Posts  = "posts"  // for dated short posts
	Text   = "text"   // for anything else
	Engine = "engine" // where the terms do not work

	PostsMeaning = "posts-meaning" // those two, where there are vectors
	TextMeaning  = "text-meaning"
)

// WithMeaning gives the model that takes another's place where there are vectors.
var WithMeaning = map[string]string{Posts: PostsMeaning, Text: TextMeaning}

// Kind returns the model that Auto picks for the topic. It looks only at the
// topic's own candidates, so that a batch, a server and a cluster agree.
//
// Dates and a short median are not enough for Posts: abstracts and news briefs
// have both, and are much better served by Text.
func (t *Topic) Kind() string {
	// Nine in ten posts are at most this many terms long. Those that look like
	// posts in other ways may be longer.
	const plainPost, markedPost, markedShare = 24, 80, 0.05
	var lengths []int
	dated, marked := 0.0, 0.0
	for i := range t.Documents {
		if d := &t.Documents[i]; d.Found {
			lengths = append(lengths, d.Length)
			dated, marked = dated+column.Indicator(!d.Time.IsZero()), marked+column.Indicator(looksLikeAPost(d))
		}
	}
	n := float64(len(lengths))
	if 2*dated <= n {
		return Text
	}
	slices.Sort(lengths)
	if long := lengths[len(lengths)*9/10]; long <= plainPost || long <= markedPost && marked >= markedShare*n {
		return Posts
	}
	return Text
}

// TermsFail reports, with a note, whether the candidates lack nearly all of the
// query. The engine then matched other terms than ours, or none.
func (t *Topic) TermsFail() bool {
	// Counting letters keeps a stray number from vouching for an unsplit sentence.
	const leastShare = 0.2
	absent, letters := map[string]int{}, 0
	for _, term := range t.view.Query.Content {
		absent[term.Text] = utf8.RuneCountInString(term.Text)
		letters += absent[term.Text]
	}
	found := 0
	for i := range t.Documents {
		for _, terms := range []iter.Seq2[int32, string]{t.Documents[i].Terms(), t.Documents[i].URLTerms()} {
			for _, term := range terms {
				found += absent[term]
				delete(absent, term)
			}
		}
		if found > 0 && float64(found) >= leastShare*float64(letters) {
			return false
		}
	}
	if t.Missing() == len(t.Documents) {
		return false
	}
	how := "no query term occurs"
	if found > 0 {
		how = "nearly none of the query occurs"
	}
	t.Note("%s in any candidate under the analyzer %s, so the engine's order is kept; check --analyzer", how, store.DescribeAnalyzer(t.view.Collection.Analyzer))
	return true
}

func looksLikeAPost(d *store.Document) bool {
	_, hasTweetID := record.TweetTime(d.ID)
	return hasTweetID || d.Signals.Retweet || d.Signals.Hashtags+d.Signals.Mentions > 0
}
