package source

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"secondpass/internal/record"
)

// Program is a Source of what a Go program yields. It checks what a file's reader would have.
type Program struct {
	Topics     iter.Seq2[record.Topic, error]
	Run        iter.Seq2[record.Ranking, error]
	Judgements iter.Seq2[record.Judgement, error]
	Documents  iter.Seq2[record.Document, error]
}

// Open implements Source.
func (p Program) Open(ctx context.Context, _ *Known) Records {
	ranked := map[string]bool{}
	return Records{
		Topics:     checked(ctx, p.Topics, func(t *record.Topic) error { return errors.Join(checkID(t.ID), checkVector(record.VectorOfTopic(*t))) }),
		Run:        checked(ctx, p.Run, func(r *record.Ranking) error { return checkRanking(r, ranked) }),
		Judgements: checked(ctx, p.Judgements, func(j *record.Judgement) error { return errors.Join(checkID(j.Topic), checkID(j.Doc)) }),
		Documents:  checked(ctx, p.Documents, func(d *record.Document) error { return errors.Join(checkID(d.ID), checkVector(d.Vector)) }),
	}
}

func checked[T any](ctx context.Context, items iter.Seq2[T, error], check func(*T) error) []Stream[T] {
	const name = "the program"
	if items == nil {
		return nil
	}
	return []Stream[T]{{name, func(yield func(T, error) bool) {
		n := 0
		for item, err := range items {
			n++
			if err == nil {
				err = errors.Join(ctx.Err(), check(&item))
			}
			if err != nil {
				yield(item, fmt.Errorf("record %d of %s: %w", n, name, err))
				return
			}
			if !yield(item, nil) {
				return
			}
		}
	}}}
}

func checkID(id string) error {
	if id == "" || record.EscapeID(id) != id {
		return fmt.Errorf("the id %q is empty or has a space or a control character, which a run cannot hold", id)
	}
	return nil
}

func checkVector(v record.Vector) error {
	if err := v.Check(); len(v) > 0 && err != nil {
		return fmt.Errorf("its vector %w", err)
	}
	return nil
}

// checkRanking also puts the hits in order.
func checkRanking(r *record.Ranking, ranked map[string]bool) error {
	if ranked[r.Topic] {
		return fmt.Errorf("topic %s is ranked twice", r.Topic)
	}
	ranked[r.Topic] = true
	seen := make(map[string]bool, len(r.Hits))
	for _, hit := range r.Hits {
		if err := checkID(hit.Doc); err != nil {
			return err
		}
		if seen[hit.Doc] || math.IsNaN(hit.Score) || math.IsInf(hit.Score, 0) {
			return fmt.Errorf("topic %s has document %s twice, or with a score that is not finite", r.Topic, hit.Doc)
		}
		seen[hit.Doc] = true
	}
	r.Hits = slices.Clone(r.Hits)
	record.SortHits(r.Hits)
	return checkID(r.Topic)
}
