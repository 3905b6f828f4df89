package rankers

import "slices"

// The default ranker, and the two models that it picks between.
const (
	Auto  = "auto"
	Posts = "posts" // for dated short texts
	Text  = "text"  // for anything else
)

// longestPost is the median length, in indexed terms, up to which documents are posts.
const longestPost = 32

// Kind returns the model that Auto picks for the topic. It looks only at the
// topic's own candidates, so that a batch, a server and a cluster agree.
func (t *Topic) Kind() string {
	var lengths []int
	dated := 0
	for _, d := range t.best(len(t.Documents), nil) {
		lengths = append(lengths, d.Length)
		if !d.Time.IsZero() {
			dated++
		}
	}
	slices.Sort(lengths)
	if 2*dated > len(lengths) && lengths[len(lengths)/2] <= longestPost {
		return Posts
	}
	return Text
}
