package rank

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Explanation says why a document stands where it does.
type Explanation struct {
	Topic   string  `json:"topic"`
	Doc     string  `json:"doc"`
	Ranker  string  `json:"ranker"`
	Norm    string  `json:"norm"`
	OldRank int     `json:"old_rank"`
	NewRank int     `json:"new_rank"`
	Score   float64 `json:"score"`
	Text    string  `json:"text"`
	// Features add up to Score. The largest in size comes first.
	Features []Contribution `json:"features"`
}

// Contribution is one feature's part in a score: Weight times Normalized, or for a
// tree model its Shapley value, with no Weight.
type Contribution struct {
	Feature      string   `json:"feature"`
	Value        *float64 `json:"value"` // nil if missing
	Normalized   float64  `json:"normalized"`
	Weight       float64  `json:"weight"`
	Contribution float64  `json:"contribution"`
	// Terms are those that the feature looked for, heaviest first.
	Terms []TermMatch `json:"terms,omitempty"`
}

// TermMatch is a term of a feature's model, and how often the document has it.
type TermMatch struct {
	Term   string  `json:"term"`
	Weight float64 `json:"weight"`
	Count  int     `json:"count"`
	InURL  int     `json:"in_url,omitempty"`
}

// Contributions splits the score of the i-th hit, without the terms.
func (r Ranked) Contributions(m *Model, i int) []Contribution {
	row := r.Rows[i]
	parts := make([]Contribution, len(m.features))
	shares := m.scorer.Contributions(r.columns[:m.scored], row)
	for k, f := range m.features {
		if k >= m.scored {
			shares = append(shares, column.WithoutNegativeZero(r.weights[k]*r.columns[k][row]))
		}
		parts[k] = Contribution{Feature: f.Name, Normalized: r.columns[k][row], Weight: r.weights[k], Contribution: shares[k]}
		if value := featureColumn(r.Table, k)[row]; !math.IsNaN(value) {
			parts[k].Value = &value
		}
	}
	if baseline := m.scorer.Baseline(); baseline != 0 {
		parts = append(parts, Contribution{Feature: Baseline, Contribution: baseline})
	}
	return parts
}

// Baseline names the part of a tree model's score that is no feature's.
const Baseline = "(baseline)"

// Explain ranks the topic and takes one document's score apart.
func (t *Topic) Explain(ctx context.Context, m *Model, doc string) (Explanation, error) {
	ranked, err := t.Rank(ctx, m)
	if err != nil {
		return Explanation{}, err
	}
	i := slices.IndexFunc(ranked.Hits, func(hit record.Hit) bool { return hit.Doc == doc })
	if i < 0 {
		return Explanation{}, fmt.Errorf("document %s is not among its candidates", doc)
	}
	if i >= len(ranked.Rows) {
		return Explanation{}, fmt.Errorf("document %s is below --depth, so it kept its old order, at rank %d", doc, i+1)
	}
	row := ranked.Rows[i]
	contents, err := t.session.Contents(ctx, t.Documents[row:row+1])
	if err != nil {
		return Explanation{}, err
	}
	e := Explanation{Topic: t.ID(), Doc: doc, Ranker: m.spec.Name, Norm: m.spec.Norm, OldRank: t.Ranks[row], NewRank: i + 1,
		Score: ranked.Hits[i].Score, Text: contents[0].Content(), Features: ranked.Contributions(m, i)}
	for k := range m.features {
		r, err := t.view.Feature(ctx, m.features[k])
		if err != nil {
			return Explanation{}, err
		}
		e.Features[k].Terms = matchTerms(r.Terms, &t.Documents[row])
	}
	slices.SortStableFunc(e.Features, func(a, b Contribution) int {
		return cmp.Compare(math.Abs(b.Contribution), math.Abs(a.Contribution))
	})
	return e, nil
}

func matchTerms(model []store.Term, d *store.Document) (matches []TermMatch) {
	inText, inURL := map[string]int{}, map[string]int{}
	for _, term := range d.Terms() {
		inText[term]++
	}
	for _, term := range d.URLTerms() {
		inURL[term]++
	}
	model = slices.Clone(model)
	feature.SortTerms(model)
	for _, term := range model {
		if term.Text != "" {
			matches = append(matches, TermMatch{term.Text, term.Weight, inText[term.Text], inURL[term.Text]})
		}
	}
	return matches
}
