package feedback

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/signals"
	"secondpass/internal/feature/temporal"
	"secondpass/internal/feature/temporal/kde"
	"secondpass/internal/store"
)

// This file holds the features behind auto. They first rescore the candidates
// with fixed weights, and then learn from the top of that better order. All
// depend only on the topic, its candidates and the collection's statistics.

var (
	burstiness        = feature.Declare("rarity.burstiness", "0.5", "how far a term's weight follows its repeats within documents, beside its idf", feature.Between(0, 4))
	matchK1           = feature.Declare("match.k1", "0.7", "term frequency saturation; 0 counts presence alone", feature.Between(0, 1000))
	matchB            = feature.Declare("match.b", "0.4", "length normalisation", feature.Fraction)
	matchVariants     = feature.Declare("match.variants", "0.5", "worth of a term that begins with a query term, or the other way round", feature.Fraction)
	matchRepeats      = feature.Declare("match.repeats", "0", "power of how often the query has a term, in that term's weight", feature.Fraction)
	prescoreBase      = feature.Declare("prescore.base", "0.2", "weight of the engine's score beside match, in choosing feedback documents", feature.Between(0, 100))
	prescorePriors    = feature.Declare("prescore.priors", "0", "weight there of having a link, being no retweet and being English", feature.Between(0, 100))
	prescoreLanguage  = feature.Declare("prescore.language", "english", "english, or topic to reward the feature language in its place", feature.OneOf("english", "topic"))
	prescorePositions = feature.Declare("prescore.positions", "0", "weight there of each of lead, near and passage", feature.Between(0, 100))
	feedbackFocus     = feature.Declare("feedback.focus", "0", "if above 0, votes fall by e to this power for each deviation of prescore, and not by rank", feature.Between(0, 100))
	feedbackDocs      = feature.Declare("feedback.docs", "30", "feedback documents", feature.Count)
	feedbackDecay     = feature.Declare("feedback.decay", "8", "ranks over which their votes fall by a factor of e", feature.Positive)
	feedbackTerms     = feature.Declare("feedback.terms", "100", "feedback terms", feature.Count)
	feedbackQuery     = feature.Declare("feedback.query", "0.5", "how much the query's own terms count among them", feature.Between(0, 100))
	feedbackNorm      = feature.Declare("feedback.norm", "0.5", "power of the document's size that the overlap is divided by", feature.Fraction)
	peakWidth         = feature.Declare("peak.width", "0.1", "bandwidth, as a share of the deviation of the candidates' dates", feature.Between(1e-3, 10))
)

var matching = feature.Feature{Name: "match", About: "BM25 over the text and the URL's words, with variants of the query's terms", Compute: match}

// termRarity weighs the candidates' terms, by their numbers in the workspace.
var termRarity = feature.Once(func(ctx context.Context, t *feature.Topic) ([]float64, error) {
	return t.Sums.TermWeights(ctx, "rarity", store.Input{Model: t.Query.Content, Args: map[string]any{"burstiness": burstiness.Of(t)}})
})

// weightedQuery is the query's content terms, by their rarity and their repeats.
var weightedQuery = feature.Once(func(ctx context.Context, t *feature.Topic) ([]store.Term, error) {
	rarity, err := termRarity(ctx, t)
	if err != nil {
		return nil, err
	}
	query := slices.Clone(t.Query.Content)
	for i, term := range query {
		query[i].Weight = rarity[t.Sums.Number(term.Text)] * math.Pow(term.Weight, matchRepeats.Of(t))
	}
	return query, nil
})

func match(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	query, err := weightedQuery(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	rarity, err := termRarity(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	weights := slices.Clone(rarity)
	for _, term := range query {
		weights[t.Sums.Number(term.Text)] = term.Weight
	}
	values, err := t.Sums.Aggregate(ctx, "match", store.Input{Model: query, Rarity: weights,
		Args: map[string]any{"k1": matchK1.Of(t), "b": matchB.Of(t), "variants": matchVariants.Of(t)}})
	return feature.Result{Values: values, Terms: query}, err
}

// prescoring is the order that feedback is taken from.
type prescoring struct {
	scores []float64
	order  []int // of the candidates that have a document, best first
}

var prescore = feature.Once(func(ctx context.Context, t *feature.Topic) (prescoring, error) {
	matches, err := feature.Values(ctx, t, matching)
	if err != nil {
		return prescoring{}, err
	}
	scores := column.ZScores(matches)
	floats.AddScaled(scores, prescoreBase.Of(t), column.ZScores(t.Scores))
	if err := errors.Join(addPositions(ctx, t, scores), addPriors(ctx, t, scores)); err != nil {
		return prescoring{}, err
	}
	scores = column.ZScores(scores)
	return prescoring{scores, slices.DeleteFunc(column.Descending(scores), func(i int) bool { return !t.Documents[i].Found })}, nil
})

// Prescore returns each candidate's z-score by its terms, and those that have a document, best first.
func Prescore(ctx context.Context, t *feature.Topic) (scores []float64, order []int, err error) {
	p, err := prescore(ctx, t)
	return p.scores, p.order, err
}

func addPositions(ctx context.Context, t *feature.Topic, scores []float64) error {
	weight := prescorePositions.Of(t)
	if weight == 0 {
		return nil
	}
	for _, f := range []feature.Feature{leading, nearness, passages} {
		values, err := feature.Values(ctx, t, f)
		if err != nil {
			return err
		}
		floats.AddScaled(scores, weight, column.ZScores(values))
	}
	return nil
}

func addPriors(ctx context.Context, t *feature.Topic, scores []float64) (err error) {
	var inLanguage []float64
	if prescoreLanguage.Of(t) == "topic" {
		inLanguage, err = feature.Values(ctx, t, signals.Language)
	}
	weight := prescorePriors.Of(t)
	for i := range scores {
		s := t.Documents[i].Signals
		language := s.English
		if inLanguage != nil {
			language = inLanguage[i] == 1
		}
		scores[i] += weight * (column.Indicator(s.HasURL) - 2*column.Indicator(s.Retweet) + 2*column.Indicator(language))
	}
	return err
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

// feedbackVotes may go by score, so that a clear winner speaks alone and a crowded top together.
func (p prescoring) feedbackVotes(t *feature.Topic) []float64 {
	focus := feedbackFocus.Of(t)
	if focus == 0 {
		return p.votes(feedbackDocs.Of(t), feedbackDecay.Of(t))
	}
	votes := make([]float64, len(p.scores))
	for _, i := range p.top(feedbackDocs.Of(t)) {
		votes[i] = math.Exp(focus * (p.scores[i] - p.scores[p.order[0]]))
	}
	return votes
}

func feedbackOverlap(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	terms, err := feature.TermModel(t, "feedback", feature.Needs{}, func() ([]store.Term, error) {
		rarity, err := termRarity(ctx, t)
		if err != nil {
			return nil, err
		}
		p, err := prescore(ctx, t)
		if err != nil {
			return nil, err
		}
		return t.Sums.Terms(ctx, "feedback_terms", store.Input{
			Sample: p.feedbackVotes(t), Rarity: rarity, Model: t.Query.Content,
			Args: map[string]any{"terms": feedbackTerms.Of(t), "query_share": feedbackQuery.Of(t)}})
	})
	if err != nil {
		return feature.Result{}, err
	}
	return t.Aggregate(ctx, "feedback", terms, map[string]any{"norm": feedbackNorm.Of(t)})
}

func peak(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	const documents, decay = 100, 40
	p, err := prescore(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	density := temporal.OverTime(t, p.votes(documents, decay), func(ages, weights []float64) []float64 {
		return kde.DensityWithWidth(ages, weights, peakWidth.Of(t))
	})
	return feature.Of(density), nil
}
