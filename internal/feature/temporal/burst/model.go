package burst

import (
	"slices"

	"secondpass/internal/feature/temporal/btm"
)

// noTheme marks a post that has no term that the themes know.
const noTheme = -1

// A themeModel is a topic model over the terms of one burst, renumbered from 0.
type themeModel struct {
	*btm.Model
	ids    []int32 // the term of each word
	words  map[int32]int32
	window int
}

func fitThemes(posts []rated, o Options) themeModel {
	if o.FitPosts > 0 {
		posts = posts[:min(len(posts), o.FitPosts)]
	}
	m := themeModel{words: map[int32]int32{}, window: o.Window}
	var biterms []btm.Biterm
	var doc []int32
	for _, p := range posts {
		for _, term := range p.Terms {
			if _, known := m.words[term]; !known {
				m.words[term] = int32(len(m.ids))
				m.ids = append(m.ids, term)
			}
		}
		doc = m.appendWords(doc[:0], p)
		biterms = slices.AppendSeq(biterms, btm.Biterms(doc, o.Window))
	}
	m.Model = btm.Fit(biterms, btm.Config{Themes: o.Themes, Words: len(m.ids), Iterations: o.Iterations, Seed: o.Seed, Done: o.Done})
	return m
}

func (m themeModel) appendWords(doc []int32, p rated) []int32 {
	for _, term := range p.Terms {
		if word, known := m.words[term]; known {
			doc = append(doc, word)
		}
	}
	return doc
}

// label returns each post's likeliest theme.
func (m themeModel) label(posts []rated) []int {
	labels := make([]int, len(posts))
	var doc []int32
	for i, p := range posts {
		labels[i] = noTheme
		if doc = m.appendWords(doc[:0], p); len(doc) > 0 {
			mixture := m.Mixture(doc, m.window)
			labels[i] = slices.Index(mixture, slices.Max(mixture))
		}
	}
	return labels
}

// terms returns the terms of a theme with their probabilities.
func (m themeModel) terms(theme int) []Term {
	var terms []Term
	for word, id := range m.ids {
		if m.Holds(theme, int32(word)) {
			terms = append(terms, Term{id, m.Word(int32(word))[theme]})
		}
	}
	return terms
}
