package rank

import (
	"slices"

	"secondpass/internal/column"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// The default ranker, and the two models that it picks between.
const (
	Auto  = "auto"
	Posts = "posts" // for dated short posts
	Text  = "text"  // for anything else
)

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

func looksLikeAPost(d *store.Document) bool {
	_, hasTweetID := record.TweetTime(d.ID)
	return hasTweetID || d.Signals.Retweet || d.Signals.Hashtags+d.Signals.Mentions > 0
}
