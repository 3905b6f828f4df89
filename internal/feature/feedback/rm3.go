package feedback

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/retrieval"
	"secondpass/internal/store"
)

var (
	rm3Docs   = feature.Declare("rm3.docs", "10", "feedback documents", feature.Count)
	rm3Terms  = feature.Declare("rm3.terms", "20", "feedback terms", feature.Count)
	rm3Weight = feature.Declare("rm3.weight", "0.5", "share of the original query", feature.Fraction)
	rm3Filter = feature.Declare("rm3.filter", "auto",
		"content leaves out function words; indri keeps any term of ASCII letters and digits; auto is indri with that analyzer",
		feature.OneOf("auto", "content", "indri"))
)

func rm3(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	feedback, err := relevanceModel(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	return retrieval.Likelihood(ctx, t, feature.Mix([]float64{rm3Weight.Of(t), 1 - rm3Weight.Of(t)}, t.Query.Terms, feedback))
}

func expandByRM3(ctx context.Context, t *feature.Topic) ([]feature.Clause, error) {
	terms, err := relevanceModel(ctx, t)
	return feature.Extend(t.Query.Plain(), terms, 1-rm3Weight.Of(t)), err
}

// relevanceModel weighs the run's top documents by their query likelihood. It
// computes that itself, since the engine's score may be rounded or of another kind.
func relevanceModel(ctx context.Context, t *feature.Topic) ([]store.Term, error) {
	return feature.TermModel(t, "rm3", feature.Needs{}, func() ([]store.Term, error) {
		likelihood, err := feature.Values(ctx, t, retrieval.QL)
		if err != nil {
			return nil, err
		}
		top := slices.DeleteFunc(column.Descending(likelihood), func(i int) bool { return !t.Documents[i].Found })
		slices.SortStableFunc(top, func(a, b int) int { return cmp.Compare(t.Scores[b], t.Scores[a]) })
		var feedback store.Feedback
		for _, i := range top[:min(len(top), rm3Docs.Of(t))] {
			feedback.Documents = append(feedback.Documents, t.Documents[i])
			feedback.Weights = append(feedback.Weights, math.Exp(likelihood[i]))
		}
		floats.Scale(1/floats.Sum(feedback.Weights), feedback.Weights)
		if filter := rm3Filter.Of(t); filter == "indri" || filter == "auto" && t.Collection.Analyzer.Name == "indri" {
			feedback.Keep = isAlphanumeric
		}
		return t.Sums.Terms(ctx, "relevance_model", store.Input{Feedback: feedback, Args: map[string]any{"terms": rm3Terms.Of(t)}})
	})
}

func isAlphanumeric(term string) bool {
	return !strings.ContainsFunc(term, func(r rune) bool { return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') })
}
