package store

import (
	"context"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
)

// inputFrames fill the frames that depend on an aggregate's Input. They hold only
// the rows that it can reach, so that SQL's work does not follow the documents' length.
var inputFrames = map[string]func(*Workspace, context.Context, *Input) error{
	"model":       (*Workspace).loadModel,
	"posting":     (*Workspace).loadPostings,
	"bag":         (*Workspace).loadBags,
	"form":        (*Workspace).loadForms,
	"rarity":      (*Workspace).loadRarity,
	"sample_bag":  (*Workspace).loadSampleBags,
	"sample_term": (*Workspace).loadSampleTerms,
	"tie":         (*Workspace).loadTies,
	"feedback":    (*Workspace).loadFeedback,
	"occurrence":  (*Workspace).loadHistory,
}

func textsOfTerms(terms []Term) []string {
	return project(terms, func(t *Term) string { return t.Text })
}

func (w *Workspace) numbersOf(terms []Term) []int32 {
	return project(terms, func(t *Term) int32 { return w.terms.Add(t.Text) })
}

func (w *Workspace) loadModel(ctx context.Context, in *Input) error {
	terms := textsOfTerms(in.Model)
	stats, err := w.session.targetStats(ctx, terms)
	if err != nil {
		return err
	}
	return w.session.load("model",
		sqlite.Ints(w.numbersOf(in.Model)),
		floatsOf(in.Model, func(t *Term) float64 { return t.Weight }),
		floatsOf(stats, func(s *termStat) float64 { return s.df }),
		floatsOf(stats, func(s *termStat) float64 { return w.target.Statistics.probability(s.cf) }),
		sqlite.Texts(terms))
}

// loadPostings counts the terms of the model, and the fresh ones of the ties.
func (w *Workspace) loadPostings(ctx context.Context, in *Input) error {
	sought := postings.DictionaryOf(append(textsOfTerms(in.Model), project(in.Ties, func(t *Tie) string { return t.Fresh })...))
	var tally Tally
	if err := w.scan(ctx, sought, func(_ int, found []postings.Occurrence) { tally.count(found, sought.Len()) }); err != nil {
		return err
	}
	bags, numbers := tally.Bags(nil), project(sought.Terms(sought.Len()), func(term *string) int32 { return w.terms.Add(*term) })
	for row, term := range bags.Term {
		bags.Term[row] = numbers[term]
	}
	return w.session.load("posting", bags.columns()...)
}

// setOf marks some terms, by their numbers.
func (w *Workspace) setOf(terms []int32) []bool {
	set := make([]bool, w.terms.Len())
	for _, term := range terms {
		set[term] = true
	}
	return set
}

func (w *Workspace) loadBags(ctx context.Context, in *Input) error {
	tally, err := w.Tally(ctx)
	if err != nil {
		return err
	}
	bags := tally.Bags(w.setOf(w.numbersOf(in.Model)))
	return w.session.load("bag", append(bags.columns(), w.sizesOf(bags.Doc))...)
}

func (w *Workspace) sizesOf(docs []int32) sqlite.Column {
	return sqlite.Ints(project(docs, func(doc *int32) int32 { return max(1, w.sizes[*doc]) }))
}

// loadForms gives each of the model's terms its own rows of the bags, and those of its variants.
func (w *Workspace) loadForms(ctx context.Context, in *Input) error {
	tally, err := w.Tally(ctx)
	if err != nil {
		return err
	}
	formOf := w.formsOf(w.numbersOf(in.Model))
	var forms Bags
	var isVariant []int32
	bags := tally.Bags(w.setOf(slices.Collect(maps.Keys(formOf))))
	for row, term := range bags.Term {
		for _, queryTerm := range formOf[term] {
			forms.add(queryTerm, bags.Doc[row], bags.TF[row])
			isVariant = append(isVariant, int32(flag(queryTerm != term)))
		}
	}
	return w.session.load("form", append(forms.columns(), sqlite.Ints(isVariant))...)
}

// formsOf maps a term to the query terms that it is, or is a variant of.
func (w *Workspace) formsOf(query []int32) map[int32][]int32 {
	const shared = 4 // bytes that every variant has in common with its query term
	formOf, byStart := map[int32][]int32{}, map[string][]int32{}
	for _, number := range query {
		formOf[number] = append(formOf[number], number)
		if text := w.terms.Term(number); len(text) >= shared {
			byStart[text[:shared]] = append(byStart[text[:shared]], number)
		}
	}
	for i, selectable := range w.selectable {
		number := int32(i)
		text := w.terms.Term(number)
		if !selectable || len(text) < shared {
			continue
		}
		for _, queryTerm := range byStart[text[:shared]] {
			if queryTerm != number && isVariant(text, w.terms.Term(queryTerm)) {
				formOf[number] = append(formOf[number], queryTerm)
			}
		}
	}
	return formOf
}

// isVariant is the rule that match.sql states.
func isVariant(term, queryTerm string) bool {
	return strings.HasPrefix(term, queryTerm) && utf8.RuneCountInString(queryTerm) >= 4 ||
		strings.HasPrefix(queryTerm, term) && utf8.RuneCountInString(term) >= 5
}

func (w *Workspace) loadRarity(_ context.Context, in *Input) error {
	terms := slices.DeleteFunc(w.numbersOf(in.Model), func(term int32) bool { return int(term) >= len(in.Rarity) })
	terms = slices.Compact(slices.Sorted(slices.Values(terms)))
	return w.session.load("rarity", sqlite.Ints(terms), floatsOf(terms, func(term *int32) float64 { return in.Rarity[*term] }))
}

// sampled returns the rows of the selectable terms of the candidates that have a weight in the sample.
func (w *Workspace) sampled(ctx context.Context, in *Input) (kept Bags, _ error) {
	tally, err := w.Tally(ctx)
	if err != nil {
		return kept, err
	}
	for _, doc := range w.found() {
		if in.Sample[doc] != 0 {
			tally.addRows(&kept, int(doc), w.selectable)
		}
	}
	return kept, nil
}

func (w *Workspace) loadSampleBags(ctx context.Context, in *Input) error {
	bags, err := w.sampled(ctx, in)
	if err != nil {
		return err
	}
	return w.session.load("sample_bag", sqlite.Ints(bags.Term), floatsOf(bags.Doc, func(doc *int32) float64 { return in.Sample[*doc] }), w.sizesOf(bags.Doc))
}

func (w *Workspace) loadSampleTerms(ctx context.Context, in *Input) error {
	bags, err := w.sampled(ctx, in)
	if err != nil {
		return err
	}
	inQuery, listed := w.setOf(w.numbersOf(in.Model)), w.setOf(nil)
	var terms []int32
	for _, term := range bags.Term {
		if !listed[term] && int(term) < len(in.Rarity) {
			terms = append(terms, term)
		}
		listed[term] = true
	}
	return w.session.load("sample_term", sqlite.Ints(terms),
		textsOf(terms, func(term *int32) string { return w.terms.Term(*term) }),
		floatsOf(terms, func(term *int32) float64 { return in.Rarity[*term] }),
		intsOf(terms, func(term *int32) int { return flag(inQuery[*term]) }))
}

func (w *Workspace) loadTies(_ context.Context, in *Input) error {
	return w.session.load("tie",
		intsOf(in.Ties, func(t *Tie) int { return int(w.terms.Add(t.Query)) }),
		intsOf(in.Ties, func(t *Tie) int { return int(w.terms.Add(t.Fresh)) }),
		floatsOf(in.Ties, func(t *Tie) float64 { return t.repeats }),
		floatsOf(in.Ties, func(t *Tie) float64 { return t.Dice }))
}

func (w *Workspace) loadFeedback(ctx context.Context, in *Input) error {
	f := in.Feedback
	if f.Keep == nil {
		f.Keep = w.analyzer.Selectable
	}
	own := postings.NewDictionary(0)
	bags, err := bagsOf(ctx, own, f.Documents)
	if err != nil {
		return err
	}
	keep := project(own.Terms(own.Len()), func(term *string) bool { return f.Keep(*term) })
	var rows []int
	for row, term := range bags.Term {
		if keep[term] {
			rows = append(rows, row)
		}
	}
	return w.session.load("feedback",
		intsOf(rows, func(row *int) int { return int(bags.Term[*row]) }),
		textsOf(rows, func(row *int) string { return own.Term(bags.Term[*row]) }),
		intsOf(rows, func(row *int) int { return int(bags.TF[*row]) }),
		intsOf(rows, func(row *int) int { return f.Documents[bags.Doc[*row]].Length }),
		floatsOf(rows, func(row *int) float64 {
			if f.Weights == nil {
				return 1
			}
			return f.Weights[bags.Doc[*row]]
		}))
}

func (w *Workspace) loadHistory(ctx context.Context, in *Input) error {
	if in.History == nil {
		return nil
	}
	lists := map[string]*postings.List{}
	if err := w.session.postingLists(ctx, in.History, textsOfTerms(in.Model), lists); err != nil {
		return err
	}
	var terms, docs []int32
	for _, term := range in.Model {
		docs = append(docs, lists[term.Text].Docs...)
		terms = append(terms, slices.Repeat([]int32{w.terms.Add(term.Text)}, len(docs)-len(terms))...)
	}
	return w.session.load("occurrence", sqlite.Ints(terms), sqlite.Ints(docs))
}
