package meaning

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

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

// vectorsOf returns the query's vector, and for each of docs its own or else those of the texts that are read.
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
	queries, err := t.Sources.Encoder(ctx, []encoder.Input{{Query: t.Query.Text}})
	if err != nil {
		return nil, nil, err
	}
	if err := dropForeign(ctx, t, docs, imported, len(queries[0])); err != nil {
		return nil, nil, err
	}
	return queries[0], pieces, encodeOthers(ctx, t, docs, imported, read, pieces)
}

func takeImported(t *feature.Topic, docs []int, imported []record.Vector, pieces [][]record.Vector) error {
	for i, vector := range imported {
		d := &t.Documents[docs[i]]
		switch {
		case vector != nil && t.Query.Vector != nil && len(vector) != len(t.Query.Vector):
			return fmt.Errorf("%w: document %s has %d dimensions and the query %d", ErrUnusable, d.ID, len(vector), len(t.Query.Vector))
		case vector != nil:
			pieces[i] = []record.Vector{vector}
		case d.Found:
			t.Note("some candidates have no vector, and count as the least similar")
		}
	}
	return nil
}

// encodeOthers spares the candidates that have a vector of their own.
func encodeOthers(ctx context.Context, t *feature.Topic, docs []int, imported []record.Vector, read reading, pieces [][]record.Vector) error {
	var others, places []int
	for i, vector := range imported {
		if vector != nil {
			pieces[i] = []record.Vector{vector}
			continue
		}
		others = append(others, docs[i])
		places = append(places, i)
	}
	texts, err := read(ctx, t, others)
	if err != nil {
		return err
	}
	made, err := runOn(ctx, t.Sources.Encoder, "", texts)
	for i := range made {
		pieces[places[i]] = made[i]
	}
	return err
}

// dropForeign clears imported vectors that another model made.
func dropForeign(ctx context.Context, t *feature.Topic, docs []int, imported []record.Vector, dimensions int) (err error) {
	foreign := slices.ContainsFunc(imported, func(v record.Vector) bool { return v != nil && len(v) != dimensions })
	if !foreign {
		foreign, err = sampleDiffers(ctx, t, docs, imported)
	}
	if foreign {
		t.Note("the candidates' own vectors are not the encoder's, so they are ignored and the texts are encoded")
		clear(imported)
	}
	return err
}

// sampleDiffers has the encoder make a few of the vectors again, since two models can have one dimension.
func sampleDiffers(ctx context.Context, t *feature.Topic, docs []int, imported []record.Vector) (bool, error) {
	// One model's vectors of a title and of its text are above this, and two models' near 0.
	const sampled, alike = 3, 0.6
	var sample []int
	var theirs []record.Vector
	for i, vector := range imported {
		if vector != nil && len(sample) < sampled {
			sample = append(sample, docs[i])
			theirs = append(theirs, vector)
		}
	}
	if sample == nil {
		return false, nil
	}
	texts, err := wholeTexts(ctx, t, sample)
	if err != nil {
		return false, err
	}
	ours, err := runOn(ctx, t.Sources.Encoder, "", texts)
	margin := 0.0
	for i := range ours {
		if len(ours[i]) > 0 {
			margin += record.Cosine(ours[i][0], theirs[i]) - alike
		}
	}
	return margin < 0 || math.IsNaN(margin), err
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
