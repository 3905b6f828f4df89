package rankers

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"secondpass/internal/column"
	"secondpass/rankers/internal/kde"
	"secondpass/sql"
)

// This file holds the features behind auto. They first rescore the candidates
// with fixed weights, and then learn from the top of that better order. All
// depend only on the topic, its candidates and the collection's statistics.

var (
	burstiness     = declare("rarity.burstiness", "0.5", "how far a term's weight follows its repeats within documents, beside its idf", between(0, 4))
	matchK1        = declare("match.k1", "0.7", "term frequency saturation; 0 counts presence alone", between(0, 1000))
	matchB         = declare("match.b", "0.4", "length normalisation", fraction)
	matchVariants  = declare("match.variants", "0.5", "worth of a term that begins with a query term, or the other way round", fraction)
	prescoreBase   = declare("prescore.base", "0.2", "weight of the engine's score beside match, in choosing feedback documents", between(0, 100))
	prescorePriors = declare("prescore.priors", "0", "weight there of having a link, being no retweet and being English", between(0, 100))
	feedbackDocs   = declare("feedback.docs", "30", "feedback documents", count)
	feedbackDecay  = declare("feedback.decay", "8", "ranks over which their votes fall by a factor of e", positive)
	feedbackTerms  = declare("feedback.terms", "100", "feedback terms", count)
	feedbackQuery  = declare("feedback.query", "0.5", "how much the query's own terms count among them", between(0, 100))
	feedbackNorm   = declare("feedback.norm", "0.5", "power of the document's size that the overlap is divided by", fraction)
	peakWidth      = declare("peak.width", "0.1", "bandwidth, as a share of the deviation of the candidates' dates", between(1e-3, 10))
)

func init() {
	define("coverage", feature{about: "share of the query's idf that falls on terms the document has", compute: coverage})
	define("match", feature{about: "BM25 over the text and the URL's words, with variants of the query's terms", compute: match})
	define("feedback", feature{about: "overlap of its text and URL with the terms of the rescored top", compute: feedbackOverlap})
	define("peak", feature{about: "density of the rescored top's dates at the document's", compute: peak})
}

func coverage(ctx context.Context, t *Topic) (result, error) {
	weighted, err := t.withIDF(ctx, t.contentQuery())
	if err != nil {
		return result{}, err
	}
	return t.aggregate(ctx, "coverage", weighted, nil)
}

// rarity weighs the candidates' terms, by their numbers in the workspace.
func (t *Topic) rarity(ctx context.Context) ([]float64, error) {
	return remember(t, "rarity", func() ([]float64, error) {
		return t.workspace.TermWeights(ctx, "rarity", sql.Input{Model: t.contentQuery(), Args: map[string]any{"burstiness": burstiness.of(t)}})
	})
}

func match(ctx context.Context, t *Topic) (result, error) {
	rarity, err := t.rarity(ctx)
	if err != nil {
		return result{}, err
	}
	query := t.contentQuery()
	for i := range query {
		query[i].Weight = rarity[t.workspace.Number(query[i].Text)]
	}
	values, err := t.workspace.Aggregate(ctx, "match", sql.Input{Model: query, Rarity: rarity,
		Args: map[string]any{"k1": matchK1.of(t), "b": matchB.of(t), "variants": matchVariants.of(t)}})
	return result{values, query}, err
}

// prescoring is the order that feedback is taken from.
type prescoring struct {
	scores []float64
	order  []int // of the candidates that have a document, best first
}

func (t *Topic) prescore(ctx context.Context) (prescoring, error) {
	return remember(t, "prescore", func() (prescoring, error) {
		matches, err := t.values(ctx, "match")
		if err != nil {
			return prescoring{}, err
		}
		scores := zScores(matches)
		floats.AddScaled(scores, prescoreBase.of(t), zScores(t.Scores))
		weight := prescorePriors.of(t)
		for i := range scores {
			s := t.Documents[i].Signals
			scores[i] += weight * (indicator(s.HasURL) - 2*indicator(s.Retweet) + 2*indicator(s.English))
		}
		scores = zScores(scores)
		return prescoring{scores, slices.DeleteFunc(descending(scores), func(i int) bool { return !t.Documents[i].Found })}, nil
	})
}

func (p prescoring) top(n int) []int { return p.order[:min(n, len(p.order))] }

// votes gives the top n a weight that decays with their rank, and the others 0.
func (p prescoring) votes(n int, decay float64) []float64 {
	votes := make([]float64, len(p.scores))
	for rank, i := range p.top(n) {
		votes[i] = math.Exp(-float64(rank) / decay)
	}
	return votes
}

func feedbackOverlap(ctx context.Context, t *Topic) (result, error) {
	terms, err := t.termModel("feedback", dependency{}, func() ([]sql.Term, error) {
		rarity, err := t.rarity(ctx)
		if err != nil {
			return nil, err
		}
		p, err := t.prescore(ctx)
		if err != nil {
			return nil, err
		}
		return t.workspace.Terms(ctx, "feedback_terms", sql.Input{
			Sample: p.votes(feedbackDocs.of(t), feedbackDecay.of(t)), Rarity: rarity, Model: t.contentQuery(),
			Args: map[string]any{"terms": feedbackTerms.of(t), "query_share": feedbackQuery.of(t)}})
	})
	if err != nil {
		return result{}, err
	}
	return t.aggregate(ctx, "feedback", terms, map[string]any{"norm": feedbackNorm.of(t)})
}

func peak(ctx context.Context, t *Topic) (result, error) {
	const documents, decay = 100, 40
	p, err := t.prescore(ctx)
	if err != nil {
		return result{}, err
	}
	density := t.overTime(p.votes(documents, decay), func(ages, weights []float64) []float64 {
		return kde.DensityWithWidth(ages, weights, peakWidth.of(t))
	})
	return result{values: column.Of(density)}, nil
}
