package feedback

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	tally, err := t.Sums.Tally(ctx)
	if err != nil {
		return feature.Result{}, err
	}
	space := newVectorSpace(tally, len(t.Documents), weights, anchors)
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
	terms   [][]int32 // by document
	scales  []float64 // by document: one over its norm
	weights []float64 // by term
	anchors []int

	// A term's anchors are places[starts[term]:starts[term+1]]. Where they are many, they are
	// also the ones in a mask, since adding to all the anchors at once is then quicker.
	starts, places []int32
	masks          [][]float64
	maskOf         []int32 // by term

	shares []share // scratch space of cosines
}

func newVectorSpace(tally *store.Tally, documents int, weights []float64, anchors []int) *vectorSpace {
	s := &vectorSpace{terms: make([][]int32, documents), scales: make([]float64, documents), weights: weights, anchors: anchors}
	for doc := range documents {
		s.terms[doc], _ = tally.Of(doc)
		squares := 0.0
		for _, term := range s.terms[doc] {
			squares += weights[term] * weights[term]
		}
		if squares > 0 {
			s.scales[doc] = 1 / math.Sqrt(squares)
		}
	}
	s.invertAnchors()
	s.maskCommonTerms()
	return s
}

// invertAnchors is a counting sort by term.
func (s *vectorSpace) invertAnchors() {
	s.starts = make([]int32, len(s.weights)+2)
	for _, anchor := range s.anchors {
		for _, term := range s.terms[anchor] {
			if s.weights[term] > 0 {
				s.starts[term+2]++
			}
		}
	}
	for i := 2; i < len(s.starts); i++ {
		s.starts[i] += s.starts[i-1]
	}
	s.places = make([]int32, s.starts[len(s.starts)-1])
	for k, anchor := range s.anchors {
		for _, term := range s.terms[anchor] {
			if s.weights[term] > 0 {
				s.places[s.starts[term+1]] = int32(k)
				s.starts[term+1]++
			}
		}
	}
}

func (s *vectorSpace) anchorsOf(term int32) []int32 { return s.places[s.starts[term]:s.starts[term+1]] }

func (s *vectorSpace) isCommon(anchors []int32) bool { return 4*len(anchors) > len(s.anchors) }

func (s *vectorSpace) maskCommonTerms() {
	s.maskOf = make([]int32, len(s.weights))
	for term := range int32(len(s.weights)) {
		if !s.isCommon(s.anchorsOf(term)) {
			continue
		}
		mask := make([]float64, len(s.anchors))
		for _, k := range s.anchorsOf(term) {
			mask[k] = 1
		}
		s.maskOf[term] = int32(len(s.masks))
		s.masks = append(s.masks, mask)
	}
}

// A share is what one of a document's terms adds to the anchors in places[start:end].
type share struct {
	square     float64
	start, end int32
}

// cosines compares a document with every anchor.
func (s *vectorSpace) cosines(doc int, into []float64) {
	// These reads miss the cache. In a loop of their own, with no branch, they overlap.
	s.shares = s.shares[:0]
	for _, term := range s.terms[doc] {
		s.shares = append(s.shares, share{s.weights[term] * s.weights[term], s.starts[term], s.starts[term+1]})
	}
	clear(into)
	for i, share := range s.shares {
		anchors := s.places[share.start:share.end]
		if s.isCommon(anchors) {
			floats.AddScaled(into, share.square, s.masks[s.maskOf[s.terms[doc][i]]])
			continue
		}
		for _, k := range anchors {
			into[k] += share.square
		}
	}
	for k, anchor := range s.anchors {
		into[k] *= s.scales[doc] * s.scales[anchor]
	}
}
