package meaning

import (
	"context"
	"errors"
	"fmt"

	"secondpass/internal/encoder"
	"secondpass/internal/feature"
	"secondpass/internal/record"
)

// ErrUnusable marks a fault of the vectors that came with a topic and its candidates.
var ErrUnusable = errors.New("the vectors cannot be compared")

// Whole returns the query's vector and one for each candidate, or nil, however deep and long.
func Whole(ctx context.Context, t *feature.Topic) (query record.Vector, vectors []record.Vector, err error) {
	docs := make([]int, len(t.Documents))
	for i := range docs {
		docs[i] = i
	}
	query, pieces, err := vectorsOf(ctx, t, docs, wholeTexts)
	vectors = make([]record.Vector, len(docs))
	for i := range pieces {
		if len(pieces[i]) > 0 {
			vectors[i] = pieces[i][0]
		}
	}
	return query, vectors, err
}

// vectorsOf returns the query's vector, and those of the texts of each of docs.
func vectorsOf(ctx context.Context, t *feature.Topic, docs []int, read reading) (query record.Vector, pieces [][]record.Vector, err error) {
	pieces = make([][]record.Vector, len(docs))
	if len(docs) == 0 {
		return nil, pieces, nil
	}
	imported, err := t.Sources.ImportedVectors(ctx, documentsAt(t, docs))
	if err != nil {
		return nil, nil, err
	}
	if t.Sources.Encoder == nil {
		return t.Query.Vector, pieces, takeImported(t, docs, imported, pieces)
	}
	if isBlank(t.Query.Text) {
		return nil, pieces, nil
	}
	texts, err := read(ctx, t, docs)
	if err != nil {
		return nil, nil, err
	}
	return encode(ctx, t, texts, imported)
}

func takeImported(t *feature.Topic, docs []int, imported []record.Vector, pieces [][]record.Vector) error {
	if t.Query.Vector == nil {
		return fmt.Errorf("%w: the query has none; give it one, or name an encoder with --encoder", ErrUnusable)
	}
	for i, vector := range imported {
		switch {
		case len(vector) == len(t.Query.Vector):
			pieces[i] = []record.Vector{vector}
		case vector != nil:
			return fmt.Errorf("%w: document %s has %d dimensions and the query %d", ErrUnusable, t.Documents[docs[i]].ID, len(vector), len(t.Query.Vector))
		case t.Documents[docs[i]].Found:
			t.Note("some candidates have no vector, and count as the least similar")
		}
	}
	return nil
}

// encode spares the candidates whose imported vectors are the encoder's own.
func encode(ctx context.Context, t *feature.Topic, texts [][]string, imported []record.Vector) (record.Vector, [][]record.Vector, error) {
	queries, err := t.Sources.Encoder(ctx, []encoder.Input{{Query: t.Query.Text}})
	if err != nil {
		return nil, nil, err
	}
	query := queries[0]
	if err := dropForeign(ctx, t, texts, imported, len(query)); err != nil {
		return nil, nil, err
	}
	for i := range texts {
		if imported[i] != nil {
			texts[i] = nil
		}
	}
	pieces, err := runOn(ctx, t.Sources.Encoder, "", texts)
	if err != nil {
		return nil, nil, err
	}
	for i := range pieces {
		if imported[i] != nil {
			pieces[i] = []record.Vector{imported[i]}
		}
	}
	return query, pieces, nil
}

// dropForeign clears imported vectors that another model made. Two models can have
// one dimension, so it has the encoder make a few of them again.
func dropForeign(ctx context.Context, t *feature.Topic, texts [][]string, imported []record.Vector, dimensions int) error {
	// One model's vectors of a title and of its text are above this, and two models' near 0.
	const sampled, alike = 3, 0.6
	var sample []encoder.Input
	var theirs []record.Vector
	foreign := false
	for i, vector := range imported {
		foreign = foreign || vector != nil && len(vector) != dimensions
		if vector != nil && texts[i] != nil && len(sample) < sampled {
			sample = append(sample, encoder.Input{Document: texts[i][0]})
			theirs = append(theirs, vector)
		}
	}
	if len(sample) > 0 && !foreign {
		ours, err := t.Sources.Encoder(ctx, sample)
		if err != nil {
			return err
		}
		total := 0.0
		for i := range ours {
			total += record.Cosine(ours[i], theirs[i])
		}
		foreign = !(total >= alike*float64(len(sample)))
	}
	if foreign {
		t.Note("the candidates' own vectors are not the encoder's, so they are ignored and the texts are encoded")
		clear(imported)
	}
	return nil
}

// runOn gives a model all the texts at once, and groups its results as they are grouped.
func runOn(ctx context.Context, model feature.Encoder, query string, texts [][]string) ([][]record.Vector, error) {
	var inputs []encoder.Input
	for _, group := range texts {
		for _, text := range group {
			inputs = append(inputs, encoder.Input{Query: query, Document: text})
		}
	}
	results, err := model(ctx, inputs)
	if err != nil {
		return nil, err
	}
	grouped := make([][]record.Vector, len(texts))
	for i, group := range texts {
		grouped[i], results = results[:len(group)], results[len(group):]
	}
	return grouped, nil
}
