package feedback

import (
	"context"
	"math"
	"slices"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/store"
)

var neighbourAnchors = feature.Declare("neighbours.anchors", "200", "top documents that each candidate is compared with", feature.Whole(1, 10_000))

// neighbours smooths scores over similar documents, since those tend to be
// relevant together. With a(d,e) the squared cosine of d and an anchor e ≠ d,
// it is Σ a·(prescore(e) − the lowest anchor's) / (shrink + Σ a).
func neighbours(ctx context.Context, t *feature.Topic) (feature.Result, error) {
	// shrink pulls a document that resembles nothing towards 0. The query's terms
	// count for less, since nearly all the candidates share them.
	const shrink, queryShare = 0.1, 0.5
	rarity, err := termRarity(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	p, err := prescore(ctx, t)
	if err != nil {
		return feature.Result{}, err
	}
	weights := slices.Clone(rarity)
	for _, term := range t.Query.Content {
		weights[t.Sums.Number(term.Text)] *= queryShare
	}
	anchors := p.top(neighbourAnchors.Of(t))
	bags, err := t.Sums.Bags(ctx)
	if err != nil {
		return feature.Result{}, err
	}
	space := newVectorSpace(bags, len(t.Documents), weights, anchors)
	values, cosines := column.Missing(len(t.Documents)), make([]float64, len(anchors))
	for _, doc := range p.order {
		if err := ctx.Err(); err != nil {
			return feature.Result{}, err
		}
		space.cosines(doc, cosines)
		lowest, pull, mass := p.scores[anchors[len(anchors)-1]], 0.0, shrink
		for k, anchor := range anchors {
			if affinity := cosines[k] * cosines[k]; anchor != doc {
				pull, mass = pull+affinity*(p.scores[anchor]-lowest), mass+affinity
			}
		}
		values[doc] = pull / mass
	}
	return feature.Of(values), nil
}

// vectorSpace sees a document as the unit vector of the weights of its terms.
type vectorSpace struct {
	terms    [][]int32 // by document
	scales   []float64 // by document: one over its norm
	weights  []float64 // by term
	anchors  []int
	anchored [][]int32 // by term: the places in anchors of those that have it
}

func newVectorSpace(bags *store.Bags, documents int, weights []float64, anchors []int) *vectorSpace {
	s := &vectorSpace{terms: make([][]int32, documents), scales: make([]float64, documents), weights: weights,
		anchors: anchors, anchored: make([][]int32, len(weights))}
	for first, end := 0, 0; first < len(bags.Doc); first = end {
		doc, squares := bags.Doc[first], 0.0
		for ; end < len(bags.Doc) && bags.Doc[end] == doc; end++ {
			squares += weights[bags.Term[end]] * weights[bags.Term[end]]
		}
		s.terms[doc] = bags.Term[first:end]
		if squares > 0 {
			s.scales[doc] = 1 / math.Sqrt(squares)
		}
	}
	for k, anchor := range anchors {
		for _, term := range s.terms[anchor] {
			if weights[term] > 0 {
				s.anchored[term] = append(s.anchored[term], int32(k))
			}
		}
	}
	return s
}

// cosines compares a document with every anchor.
func (s *vectorSpace) cosines(doc int, into []float64) {
	clear(into)
	for _, term := range s.terms[doc] {
		square := s.weights[term] * s.weights[term]
		for _, k := range s.anchored[term] {
			into[k] += square
		}
	}
	for k, anchor := range s.anchors {
		into[k] *= s.scales[doc] * s.scales[anchor]
	}
}
