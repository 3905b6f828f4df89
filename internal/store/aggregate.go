package store

import (
	"context"
	"fmt"
	"maps"

	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/column"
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
	// Model fills the table model, in which each term comes with its statistics. It
	// also chooses the rows of posting, bag and form.
	Model []Term
	// Sample has a weight for each candidate. Those not at 0 fill sample_bag and sample_term.
	Sample []float64
	// Rarity is what TermWeights returned, for the tables rarity and sample_term.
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

// Number returns the number that one of the query's terms has in the Tally.
func (w *Workspace) Number(queryTerm string) int32 {
	number, _ := w.terms.Find(queryTerm)
	return number
}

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
	for _, frame := range a.frames {
		load, isInput := inputFrames[frame]
		if !isInput {
			continue
		}
		if err := load(w, ctx, &in); err != nil {
			return err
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
