package meaning

import (
	"context"
	"errors"
	"math"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/feedback"
)

func crossOfPrescored(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	_, order, err := feedback.Prescore(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	return Cross(ctx, t, order)
}

// Cross has the cross-encoder score the top of an order. A long document gets its best text's score.
func Cross(ctx context.Context, t *feature.Topic, order []int) (feature.Result, error) {
	if t.Sources.CrossEncoder == nil {
		return feature.Result{}, errors.New("the feature meaning.cross needs --cross-encoder")
	}
	if isBlank(t.Query.Text) {
		return t.Missing(), nil
	}
	top := order[:min(len(order), crossDepth.Of(t))]
	texts, err := bestTexts(ctx, t, top)
	if err != nil {
		return feature.Result{}, err
	}
	scores, err := runOn(ctx, t.Sources.CrossEncoder, t.Query.Text, texts)
	if err != nil {
		return feature.Result{}, err
	}
	values := column.Missing(len(t.Documents))
	for i, doc := range top {
		for _, score := range scores[i] {
			if math.IsNaN(values[doc]) || float64(score[0]) > values[doc] {
				values[doc] = float64(score[0])
			}
		}
	}
	return feature.Of(values), nil
}
