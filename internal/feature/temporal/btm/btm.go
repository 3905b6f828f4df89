// Package btm fits the Biterm Topic Model of Yan, Guo, Lan and Cheng (2013),
// which finds themes in short texts from the pairs of words that they hold.
package btm

import "iter"

// A Biterm is two words that occur together. Words are numbered from 0.
type Biterm [2]int32

// Biterms yields each pair of words in doc that fits in a window of the given
// number of words, so that a long document costs time in line with its length.
func Biterms(doc []int32, window int) iter.Seq[Biterm] {
	return func(yield func(Biterm) bool) {
		for i, first := range doc {
			for j := i + 1; j < len(doc) && j-i < window; j++ {
				if !yield(Biterm{first, doc[j]}) {
					return
				}
			}
		}
	}
}

// Config sets the size of a model and how long it is sampled.
type Config struct {
	Themes     int // at least 1
	Words      int // every word is below this
	Iterations int
	Seed       uint64
	// Done, once it is closed, cuts the sampling short. It may be nil.
	Done <-chan struct{}
}

// A Model is a set of themes, each a distribution over words.
type Model struct {
	share []float64 // P(theme)
	word  []float64 // P(word | theme), a row for each word
	floor []float64 // P(word | theme) for a word that the theme was never given
}

// Fit estimates a model by collapsed Gibbs sampling, with the paper's priors.
func Fit(biterms []Biterm, c Config) *Model {
	s := newSampler(biterms, c)
	for range c.Iterations {
		select {
		case <-c.Done:
			return s.model()
		default:
			s.sweep()
		}
	}
	return s.model()
}

// Word returns the probability of a word in each theme. The caller must not
// change the slice.
func (m *Model) Word(word int32) []float64 { return row(m.word, word, len(m.share)) }

// Holds reports whether the theme was given the word, which otherwise owes its
// probability to the prior alone.
func (m *Model) Holds(theme int, word int32) bool { return m.Word(word)[theme] > 2*m.floor[theme] }

// Mixture returns the probability of each theme in doc: the mean over its
// biterms. A lone word stands in for a biterm, and an empty doc gives nil.
func (m *Model) Mixture(doc []int32, window int) []float64 {
	if len(doc) == 0 {
		return nil
	}
	mixture := make([]float64, len(m.share))
	for b := range Biterms(doc, window) {
		first, second := m.Word(b[0]), m.Word(b[1])
		var total float64
		for k, share := range m.share {
			total += share * first[k] * second[k]
		}
		scale := 1 / total
		for k, share := range m.share {
			mixture[k] += share * first[k] * second[k] * scale
		}
	}
	if len(doc) == 1 || window < 2 {
		for k, p := range m.Word(doc[0]) {
			mixture[k] = m.share[k] * p
		}
	}
	return normalize(mixture)
}

func normalize(ps []float64) []float64 {
	var total float64
	for _, p := range ps {
		total += p
	}
	for k := range ps {
		ps[k] /= total
	}
	return ps
}

func row(table []float64, word int32, themes int) []float64 {
	return table[int(word)*themes:][:themes]
}
