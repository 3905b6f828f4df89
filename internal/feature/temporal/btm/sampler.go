package btm

import (
	"math/rand/v2"
	"slices"
)

// The paper's Dirichlet priors: α = 50/K on themes and β on words.
const (
	themePriorMass = 50
	wordPrior      = 0.01
)

// A sampler is the state of one Gibbs chain. Its counts include their priors.
type sampler struct {
	biterms  []Biterm
	assigned []int32 // the theme of each biterm

	themeCount []float64 // biterms in each theme
	themeWords []float64 // words in each theme
	wordCount  []float64 // a row of themes for each word, so a draw reads two short runs
	// themeFactor is the part of a theme's conditional probability that does not
	// depend on the words. Keeping it saves a division for each theme and draw.
	themeFactor []float64
	cumulative  []float64
	rng         rand.PCG
}

func newSampler(biterms []Biterm, c Config) *sampler {
	s := &sampler{
		biterms:     biterms,
		assigned:    make([]int32, len(biterms)),
		themeCount:  slices.Repeat([]float64{themePriorMass / float64(c.Themes)}, c.Themes),
		themeWords:  slices.Repeat([]float64{wordPrior * float64(c.Words)}, c.Themes),
		wordCount:   slices.Repeat([]float64{wordPrior}, c.Words*c.Themes),
		themeFactor: make([]float64, c.Themes),
		cumulative:  make([]float64, c.Themes),
	}
	s.rng.Seed(c.Seed, 0)
	for k := range c.Themes {
		s.countInTheme(k, 0)
	}
	for i, b := range biterms {
		k := int(s.uniform() * float64(c.Themes))
		s.assigned[i] = int32(k)
		row(s.wordCount, b[0], c.Themes)[k]++
		row(s.wordCount, b[1], c.Themes)[k]++
		s.countInTheme(k, +1)
	}
	return s
}

// sweep draws a new theme for every biterm, given all the others.
func (s *sampler) sweep() {
	themes := len(s.cumulative)
	cumulative, factor := s.cumulative, s.themeFactor[:themes]
	for i, b := range s.biterms {
		first, second := row(s.wordCount, b[0], themes), row(s.wordCount, b[1], themes)
		old := int(s.assigned[i])
		first[old]--
		second[old]--
		s.countInTheme(old, -1)

		var total float64
		for k := range cumulative {
			// The conversion forbids a fused multiply-add, which would let
			// some processors take the chain along another path.
			total += float64(factor[k] * first[k] * second[k])
			cumulative[k] = total
		}
		drawn := countBelow(cumulative[:themes-1], s.uniform()*total)

		s.assigned[i] = int32(drawn)
		first[drawn]++
		second[drawn]++
		s.countInTheme(drawn, +1)
	}
}

func (s *sampler) countInTheme(k int, biterms float64) {
	s.themeCount[k] += biterms
	s.themeWords[k] += 2 * biterms
	s.themeFactor[k] = s.themeCount[k] / (s.themeWords[k] * (s.themeWords[k] + 1))
}

// countBelow never stops early: that branch would be as random as the draw.
func countBelow(xs []float64, limit float64) (n int) {
	for _, x := range xs {
		if x < limit {
			n++
		}
	}
	return n
}

func (s *sampler) uniform() float64 { return float64(s.rng.Uint64()>>11) / (1 << 53) }

func (s *sampler) model() *Model {
	m := &Model{share: normalize(slices.Clone(s.themeCount)), word: slices.Clone(s.wordCount)}
	for _, words := range s.themeWords {
		m.floor = append(m.floor, wordPrior/words)
	}
	for words := range slices.Chunk(m.word, len(m.share)) {
		for k := range words {
			words[k] /= s.themeWords[k]
		}
	}
	return m
}
