package report

import (
	"maps"
	"slices"

	"secondpass/internal/eval"
	"secondpass/internal/record"
)

const topDepth = 10

// A Hit is one of the top documents of a system.
type Hit struct {
	Doc      string
	Grade    int
	Judged   bool
	Relevant bool
	// Rank counts from 1. Other is the rank in the list that this one is set
	// against, or 0 if that list lacks the document.
	Rank, Other int
}

// New returns a page with each topic's top ten in every run. The runs are those
// that were compared, in the same order.
func New(e *eval.Evaluator, c *eval.Comparison, runs [][]record.Ranking) *Page {
	page := &Page{Comparison: c, Details: map[string]*Detail{}, Texts: map[string]string{}}
	byTopic := make([]map[string][]record.Hit, len(runs))
	for r, run := range runs {
		byTopic[r] = hitsByTopic(run, e.Qrels.Topics())
	}
	for _, topic := range c.Topics {
		detail := &Detail{}
		for r := range runs {
			// Every run is set against the baseline, and the baseline against the first run.
			other := 0
			if r == 0 {
				other = min(1, len(runs)-1)
			}
			detail.Top = append(detail.Top, topHits(byTopic[r][topic], byTopic[other][topic], e.Qrels[topic], e.Level))
		}
		page.Details[topic] = detail
	}
	return page
}

// Documents returns the ids of the documents that the page lists, which are
// those that Texts should hold.
func (p *Page) Documents() []string {
	docs := map[string]bool{}
	for _, detail := range p.Details {
		for _, hit := range slices.Concat(detail.Top...) {
			docs[hit.Doc] = true
		}
	}
	return slices.Sorted(maps.Keys(docs))
}

func hitsByTopic(run []record.Ranking, topics []string) map[string][]record.Hit {
	ids := make([]string, len(run))
	for i, ranking := range run {
		ids[i] = ranking.Topic
	}
	matches, hits := record.MatchTopics(ids, topics), map[string][]record.Hit{}
	for _, ranking := range run {
		if topic, ok := matches[ranking.Topic]; ok {
			hits[topic] = ranking.Hits
		}
	}
	return hits
}

func topHits(hits, others []record.Hit, grades map[string]int, level int) []Hit {
	top := make([]Hit, min(topDepth, len(hits)))
	for i := range top {
		doc := hits[i].Doc
		grade, listed := grades[doc]
		other := slices.IndexFunc(others, func(h record.Hit) bool { return h.Doc == doc })
		top[i] = Hit{Doc: doc, Grade: grade, Judged: listed && grade >= 0, Relevant: listed && grade >= level, Rank: i + 1, Other: other + 1}
	}
	return top
}
