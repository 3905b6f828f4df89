package meaning

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/feature/feedback"
	"secondpass/internal/record"
)

// space holds the unit vectors of the query and of the candidates that are compared with it.
type space struct {
	query   []float64
	docs    []int
	vectors [][]float64
}

var spaceOf = feature.Once(func(ctx context.Context, t *feature.Topic) (space, error) {
	if t.Sources.Encoder == nil && t.Query.Vector == nil {
		t.Note("the query has no vector, so the features of meaning are missing; give it one, or name an encoder with --encoder")
		return space{}, nil
	}
	_, docs, err := feedback.Prescore(ctx, t)
	if err != nil {
		return space{}, err
	}
	query, pieces, err := vectorsOf(ctx, t, docs, bestTextsWithinDepth)
	s := space{query: meanDirection(query)}
	if err != nil || s.query == nil {
		return space{}, err
	}
	for i, doc := range docs {
		if vector := meanDirection(pieces[i]...); vector != nil {
			s.docs = append(s.docs, doc)
			s.vectors = append(s.vectors, vector)
		}
	}
	return s, nil
})

// meanDirection is nil if the vectors point nowhere.
func meanDirection(vectors ...record.Vector) []float64 {
	if len(vectors) == 0 {
		return nil
	}
	sum, wide := make([]float64, len(vectors[0])), make([]float64, len(vectors[0]))
	for _, vector := range vectors {
		for i, x := range vector {
			wide[i] = float64(x)
		}
		floats.Add(sum, unit(wide))
	}
	if floats.Dot(sum, sum) == 0 {
		return nil
	}
	return unit(sum)
}

// unit scales in place. What is left of equal vectors once they are centred is rounding, and becomes zeros.
func unit(vector []float64) []float64 {
	const rounding = 1e-9
	length := math.Sqrt(floats.Dot(vector, vector))
	if length < rounding {
		clear(vector)
		return vector
	}
	floats.Scale(1/length, vector)
	return vector
}

// centred takes away what the candidates have in common, which is mostly the topic itself.
func (s space) centred() space {
	mean := make([]float64, len(s.query))
	for _, vector := range s.vectors {
		floats.AddScaled(mean, 1/float64(len(s.vectors)), vector)
	}
	shifted := func(vector []float64) []float64 { return unit(floats.SubTo(make([]float64, len(mean)), vector, mean)) }
	c := space{query: shifted(s.query), docs: s.docs}
	for _, vector := range s.vectors {
		c.vectors = append(c.vectors, shifted(vector))
	}
	return c
}

func (s space) cosines(direction []float64) []float64 {
	cosines := make([]float64, len(s.vectors))
	for i, vector := range s.vectors {
		cosines[i] = floats.Dot(vector, direction)
	}
	return cosines
}

// spread puts the compared candidates' values among all the topic's.
func (s space) spread(t *feature.Topic, values []float64) feature.Result {
	all := column.Missing(len(t.Documents))
	for i, doc := range s.docs {
		all[doc] = values[i]
	}
	return feature.Of(all)
}

func toQuery(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	s, err := spaceOf(ctx, t)
	return s.spread(t, s.cosines(s.query)), err
}

func toTop(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	s, err := spaceOf(ctx, t)
	if err != nil || len(s.docs) == 0 {
		return t.Missing(), err
	}
	prescores, _, err := feedback.Prescore(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	s = s.centred()
	scores := column.ZScores(s.cosines(s.query))
	for i, doc := range s.docs {
		scores[i] = prescores[doc] + mix.Of(t)*trust(t, &t.Documents[doc])*scores[i]
	}
	scores = column.ZScores(scores)
	top, best := make([]float64, len(s.query)), floats.Max(scores)
	for i, vector := range s.vectors {
		floats.AddScaled(top, math.Exp(focus.Of(t)*(scores[i]-best)), vector)
	}
	return s.spread(t, s.cosines(unit(top))), nil
}
