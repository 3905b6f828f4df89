package importers

import (
	"fmt"
	"math"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

// sighting is where a topic ranks a document.
type sighting struct {
	index  int
	rank   int64
	origin record.Origin
}

// ranking puts the entries of one topic in order.
func (r *runReader) ranking(topic string, count int, entries *decoder) (Ranking, error) {
	if r.seen == nil || len(r.seen) > 4*count {
		r.seen = make(map[string]sighting, count)
	}
	clear(r.seen)
	hits := make([]Hit, 0, count)
	orderly, lastRank := true, int64(noRank) // so far, ranks rise as scores fall
	for range count {
		hit := Hit{Doc: entries.text(), Score: math.Float64frombits(entries.number())}
		here := sighting{index: len(hits), rank: int64(entries.number()) - 1}
		here.origin = record.Origin{File: r.files[entries.number()], Line: int(entries.number())}
		earlier, repeated := r.seen[hit.Doc]
		orderly = orderly && !repeated && here.rank >= lastRank && (len(hits) == 0 || hit.Score <= hits[len(hits)-1].Score)
		lastRank = here.rank
		switch {
		case !repeated:
			r.seen[hit.Doc], hits = here, append(hits, hit)
		case !r.options.KeepBest:
			return Ranking{}, input.At(here.origin, fmt.Errorf("document %s is in topic %s twice, %s; remove one, or keep the better score with --keep-best",
				hit.Doc, topic, twoPlaces(earlier.origin, here.origin)))
		case hit.Score > hits[earlier.index].Score:
			here.index = earlier.index
			r.seen[hit.Doc], hits[here.index] = here, hit
		}
	}
	record.SortHits(hits)
	if !orderly && !r.disordered {
		r.checkRanks(topic, hits)
	}
	if r.unsure && hits[0].Score < -1 {
		r.file.Warnf(0, "the last column was read as ranks, yet those of topic %s start at %.0f; if they are scores, add the header `topic doc score`",
			topic, -hits[0].Score)
	}
	return Ranking{Topic: topic, Tag: r.spool.groups[topic].label, Hits: hits}, nil
}

func twoPlaces(a, b record.Origin) string {
	if a.File != b.File {
		return fmt.Sprintf("at %s and %s", a, b)
	}
	return fmt.Sprintf("on lines %d and %d", a.Line, b.Line)
}

// checkRanks warns if a hit is ranked above one that has a better score.
func (r *runReader) checkRanks(topic string, hits []Hit) {
	var worst, worstOfBetter int64
	for i, hit := range hits {
		if i > 0 && hit.Score < hits[i-1].Score {
			worstOfBetter = worst
		}
		at := r.seen[hit.Doc]
		if at.rank != noRank && at.rank < worstOfBetter {
			r.disordered = true
			r.options.warnf("%s: ranks and scores disagree, first in topic %s; the scores decide, as in trec_eval", at.origin, topic)
			return
		}
		worst = max(worst, at.rank)
	}
}
