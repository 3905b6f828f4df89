package store

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/column"
	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
)

// Term is an index term with a weight.
type Term struct {
	Text   string  `json:"term"`
	Weight float64 `json:"weight"`
}

// Input is what an aggregate takes besides the topic. Each file in features/
// opens by saying which parts it reads.
type Input struct {
	// Args are named parameters. :documents, :tokens and :now are always there.
	Args map[string]any
	// Model fills the table model, in which each term comes with its statistics.
	Model []Term
	// Sample fills the table sample with a weight for each candidate, leaving out zeros.
	Sample []float64
	// Rarity fills the table rarity with what TermWeights returned.
	Rarity []float64
	// Ties fills the table tie.
	Ties []Tie
	// Feedback fills the table feedback.
	Feedback Feedback
	// History fills the table occurrence with the documents of a collection that
	// have the model's terms, and sets :history.
	History *Collection
}

// Feedback is documents to take terms from. They may be of any collection.
type Feedback struct {
	Documents []Document
	Weights   []float64 // nil gives each 1
	// Keep says which terms may be taken. Nil keeps the analyzer's selectable ones.
	Keep func(term string) bool
}

// Aggregate runs a file of features/ that returns doc, value. A candidate that
// gets no row gets a null.
func (w *Workspace) Aggregate(ctx context.Context, name string, in Input) (*array.Float64, error) {
	values := column.Missing(len(w.Documents))
	err := w.run(ctx, name, in, func(row sqlite.Row) { values[row.Int(0)] = row.Float(1) })
	return column.Of(values), err
}

// Terms runs a file of features/ that returns term, weight.
func (w *Workspace) Terms(ctx context.Context, name string, in Input) (terms []Term, err error) {
	err = w.run(ctx, name, in, func(row sqlite.Row) { terms = append(terms, Term{row.Text(0), row.Float(1)}) })
	return terms, err
}

// TermWeights runs a file of features/ that returns a weight for terms by their
// numbers in Bags. The others get 0.
func (w *Workspace) TermWeights(ctx context.Context, name string, in Input) ([]float64, error) {
	if _, err := w.Bags(ctx); err != nil {
		return nil, err
	}
	weights := make([]float64, len(w.selectable))
	err := w.run(ctx, name, in, func(row sqlite.Row) { weights[row.Int(0)] = row.Float(1) })
	return weights, err
}

// Number returns the number that one of the query's terms has in Bags.
func (w *Workspace) Number(queryTerm string) int32 { return w.numbers[queryTerm] }

func (w *Workspace) run(ctx context.Context, name string, in Input, visit func(sqlite.Row)) error {
	a, ok := w.session.store.scripts.aggregates[name]
	if !ok {
		return fmt.Errorf("there is no features/%s.sql", name)
	}
	args := w.args(in.Args)
	if in.History != nil {
		args["history"], args["tweet_times"] = in.History.no, flag(w.session.catalog.TweetTimes)
	}
	if err := w.require(ctx, a.frames); err != nil {
		return err
	}
	for _, part := range inputFrames {
		if slices.Contains(a.frames, part.frame) {
			if err := part.load(w, ctx, &in); err != nil {
				return err
			}
		}
	}
	if err := w.session.conn.Each(ctx, a.query, args, visit); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (w *Workspace) args(own map[string]any) sqlite.Args {
	totals := w.target.Statistics
	args := sqlite.Args{"documents": float64(max(totals.Documents, 1)), "tokens": float64(max(totals.Tokens, 1)), "now": millis(w.now)}
	maps.Copy(args, own)
	return args
}

var inputFrames = []struct {
	frame string
	load  func(*Workspace, context.Context, *Input) error
}{
	{"model", (*Workspace).loadModel},
	{"sample", (*Workspace).loadSample},
	{"rarity", (*Workspace).loadRarity},
	{"tie", (*Workspace).loadTies},
	{"feedback", (*Workspace).loadFeedback},
	{"occurrence", (*Workspace).loadHistory},
}

func (w *Workspace) loadModel(ctx context.Context, in *Input) error {
	terms := project(in.Model, func(t *Term) string { return t.Text })
	stats, err := w.session.targetStats(ctx, terms)
	if err != nil {
		return err
	}
	return w.session.load("model",
		intsOf(terms, func(term *string) int { return int(w.number(*term)) }),
		floatsOf(in.Model, func(t *Term) float64 { return t.Weight }),
		floatsOf(stats, func(s *termStat) float64 { return s.df }),
		floatsOf(stats, func(s *termStat) float64 { return w.target.Statistics.probability(s.cf) }),
		sqlite.Texts(terms))
}

func (w *Workspace) loadSample(_ context.Context, in *Input) error {
	docs := slices.DeleteFunc(w.found(), func(i int32) bool { return in.Sample[i] == 0 })
	return w.session.load("sample", sqlite.Ints(docs), floatsOf(docs, func(i *int32) float64 { return in.Sample[*i] }))
}

func (w *Workspace) loadRarity(_ context.Context, in *Input) error {
	return w.session.load("rarity", sqlite.Serial(len(in.Rarity)), sqlite.Floats(in.Rarity))
}

func (w *Workspace) loadTies(_ context.Context, in *Input) error {
	return w.session.load("tie",
		intsOf(in.Ties, func(t *Tie) int { return int(w.number(t.Query)) }),
		intsOf(in.Ties, func(t *Tie) int { return int(w.number(t.Fresh)) }),
		floatsOf(in.Ties, func(t *Tie) float64 { return t.repeats }),
		floatsOf(in.Ties, func(t *Tie) float64 { return t.Dice }))
}

func (w *Workspace) loadFeedback(ctx context.Context, in *Input) error {
	f := in.Feedback
	if f.Keep == nil {
		f.Keep = w.analyzer.Selectable
	}
	own := dictionary{numbers: map[string]int32{}}
	bags, err := own.count(ctx, f.Documents, false)
	if err != nil {
		return err
	}
	keep := project(own.terms, func(term *string) bool { return f.Keep(*term) })
	var rows []int
	for row, term := range bags.Term {
		if keep[term] {
			rows = append(rows, row)
		}
	}
	return w.session.load("feedback",
		intsOf(rows, func(row *int) int { return int(bags.Term[*row]) }),
		textsOf(rows, func(row *int) string { return own.terms[bags.Term[*row]] }),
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
	if err := w.session.postingLists(ctx, in.History, project(in.Model, func(t *Term) string { return t.Text }), lists); err != nil {
		return err
	}
	var terms, docs []int32
	for _, term := range in.Model {
		docs = append(docs, lists[term.Text].Docs...)
		terms = append(terms, slices.Repeat([]int32{w.number(term.Text)}, len(docs)-len(terms))...)
	}
	return w.session.load("occurrence", sqlite.Ints(terms), sqlite.Ints(docs))
}
