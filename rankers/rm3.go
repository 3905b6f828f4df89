package rankers

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"secondpass/sql"
)

var (
	rm3Docs   = declare("rm3.docs", "10", "feedback documents", count)
	rm3Terms  = declare("rm3.terms", "20", "feedback terms", count)
	rm3Weight = declare("rm3.weight", "0.5", "share of the original query", fraction)
	rm3Filter = declare("rm3.filter", "auto",
		"content leaves out function words; indri keeps any term of ASCII letters and digits; auto is indri with that analyzer",
		oneOf("auto", "content", "indri"))
)

func init() {
	define("rm3", feature{about: "Indri's relevance model, scored on the candidates", compute: func(ctx context.Context, t *Topic) (result, error) {
		feedback, err := t.relevanceModel(ctx)
		if err != nil {
			return result{}, err
		}
		return t.likelihood(ctx, mix([]float64{rm3Weight.of(t), 1 - rm3Weight.of(t)}, t.query, feedback))
	}})
}

// relevanceModel weighs the run's top documents by their query likelihood. It
// computes that itself, since the engine's score may be rounded or of another kind.
func (t *Topic) relevanceModel(ctx context.Context) ([]sql.Term, error) {
	return t.termModel("rm3", dependency{}, func() ([]sql.Term, error) {
		likelihood, err := t.values(ctx, "ql")
		if err != nil {
			return nil, err
		}
		top := slices.DeleteFunc(descending(likelihood), func(i int) bool { return !t.Documents[i].Found })
		slices.SortStableFunc(top, func(a, b int) int { return cmp.Compare(t.Scores[b], t.Scores[a]) })
		var feedback sql.Feedback
		for _, i := range top[:min(len(top), rm3Docs.of(t))] {
			feedback.Documents = append(feedback.Documents, t.Documents[i])
			feedback.Weights = append(feedback.Weights, math.Exp(likelihood[i]))
		}
		floats.Scale(1/floats.Sum(feedback.Weights), feedback.Weights)
		if filter := rm3Filter.of(t); filter == "indri" || filter == "auto" && t.plan.catalog.Target().Analyzer.Name == "indri" {
			feedback.Keep = isAlphanumeric
		}
		return t.workspace.Terms(ctx, "relevance_model", sql.Input{Feedback: feedback, Args: map[string]any{"terms": rm3Terms.of(t)}})
	})
}

func isAlphanumeric(term string) bool {
	return !strings.ContainsFunc(term, func(r rune) bool { return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') })
}
