package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"strconv"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/rank"
)

// WriteSVMLight writes the features in the layout that LightGBM and RankLib
// learn from, and returns the number of rows of each topic:
//
//	GRADE qid:N 1:VALUE 2:VALUE … # TOPIC DOC
//
// It is dense, with a missing value as its topic's mean, or for a feature of meaning
// its lowest. A candidate that is unjudged or graded below 0 gets 0.
// Topics are numbered from 1. With bare, the
// qid and the comment are left out, as LightGBM's own file reader wants.
func (db *DB) WriteSVMLight(ctx context.Context, job Job, names []string, bare bool, w io.Writer) (groups []int, err error) {
	e, err := db.export(ctx, job, nil, names, bare, w)
	return e.Groups, err
}

// WriteSVMLightOf is WriteSVMLight for what FeaturesOf computes. It also returns the features' names.
func (db *DB) WriteSVMLightOf(ctx context.Context, job Job, ranker Ranker, names []string, bare bool, w io.Writer) (groups []int, written []string, err error) {
	e, err := db.Export(ctx, job, ranker, names, bare, w)
	return e.Groups, e.Features, err
}

// Export is WriteSVMLightOf for training a tree model.
func (db *DB) Export(ctx context.Context, job Job, ranker Ranker, names []string, bare bool, w io.Writer) (*Exported, error) {
	return db.export(ctx, job, &ranker, names, bare, w)
}

// Exported describes rows that were written.
type Exported struct {
	// Groups holds the number of rows of each topic.
	Groups   []int
	Features []string

	model *rank.Model // of the first topic
	// mixed says that another topic had other settings.
	mixed bool
}

func (e *Exported) count(model *rank.Model) {
	e.model = cmp.Or(e.model, model)
	e.mixed = e.mixed || !maps.Equal(e.model.Spec().Settings, model.Spec().Settings)
}

// WriteTreeModel writes the model file for trees that LightGBM will learn from the rows, and save beside it under a name.
func (e *Exported) WriteTreeModel(w io.Writer, trees string) error {
	switch {
	case e.model == nil:
		return errors.New("no row was written")
	case e.mixed:
		return errors.New("auto gave the topics different settings, and a model file has one set; name a ranker, such as --ranker text")
	}
	spec, err := e.model.TreeSpec(trees)
	if err != nil {
		return err
	}
	return spec.Write(w)
}

type judgedTable struct {
	model  *rank.Model
	table  arrow.Record
	grades map[string]int
}

func (db *DB) export(ctx context.Context, job Job, ranker *Ranker, names []string, bare bool, w io.Writer) (*Exported, error) {
	e := &Exported{}
	return e, db.withColumns(ctx, job, ranker, names, func(b *bound, c *columns) error {
		e.Features = c.table.Features()
		return stage[judgedTable]{label: "computing features", needs: c.table.Needs(), withoutQuery: "its query is taken to be empty", reader: c.reader,
			work: func(ctx context.Context, t *task) (judgedTable, error) { return t.judgedTable(ctx, c.modelFor(t)) },
			emit: func(out judgedTable) error {
				e.Groups = append(e.Groups, int(out.table.NumRows()))
				e.count(out.model)
				_, err := w.Write(svmLines(out.table, c.table.Normalize(out.table), out.grades, len(e.Groups), bare))
				return err
			},
		}.run(ctx, b)
	})
}

func (t *task) judgedTable(ctx context.Context, model *rank.Model) (out judgedTable, err error) {
	out.grades, err = t.grades(ctx)
	if err != nil {
		return out, err
	}
	if out.grades == nil {
		t.Note("there are no judgements, so every label is 0")
	}
	if len(t.Documents) == 0 {
		return out, errSkip
	}
	out.model = model
	out.table, err = t.Table(ctx, model)
	return out, err
}

func svmLines(table arrow.Record, columns [][]float64, grades map[string]int, qid int, bare bool) (lines []byte) {
	topics, docs := table.Column(0).(*array.String), table.Column(1).(*array.String)
	for row := range docs.Len() {
		lines = strconv.AppendInt(lines, int64(max(0, grades[docs.Value(row)])), 10)
		if !bare {
			lines = fmt.Appendf(lines, " qid:%d", qid)
		}
		for i, column := range columns {
			lines = strconv.AppendFloat(fmt.Appendf(lines, " %d:", i+1), column[row], 'g', -1, 64)
		}
		if !bare {
			lines = fmt.Appendf(lines, " # %s %s", topics.Value(row), docs.Value(row))
		}
		lines = append(lines, '\n')
	}
	return lines
}
