package rank

import (
	"context"
	"slices"

	"secondpass/internal/analysis"
	"secondpass/internal/encoder"
	"secondpass/internal/feature"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Encoders are a job's. Either may be nil.
type Encoders struct{ Vectors, Cross *encoder.Cache }

// UseEncoders gives a plan the job's. Call it before opening a topic.
func (p *Plan) UseEncoders(e Encoders) { p.encoders = e }

// Misread reports whether the encoder knows only English, and a collection is in another language.
func (e Encoders) Misread(c *store.Collection) bool {
	language := store.LanguageOf(c)
	return e.Vectors != nil && e.Vectors.Info().EnglishOnly && language != "" && language != analysis.English
}

// readBy returns those that work with some needs would call.
func (e Encoders) readBy(needs feature.Needs) (read []store.Encoder) {
	if needs.Vectors && e.Vectors != nil {
		read = append(read, e.Vectors.Info().Encoder)
	}
	if needs.Cross && e.Cross != nil {
		read = append(read, e.Cross.Info().Encoder)
	}
	return read
}

// through returns nil for no cache.
func through(cache *encoder.Cache, session *store.Session) feature.Encoder {
	if cache == nil {
		return nil
	}
	return func(ctx context.Context, inputs []encoder.Input) ([]record.Vector, error) {
		return cache.Vectors(ctx, session, inputs)
	}
}

// findImported looks at the first few candidates for a topic with no vector, which is only to warn.
func (t *Topic) findImported(ctx context.Context) error {
	const few = 3
	if t.plan.encoders.Vectors != nil {
		return nil
	}
	documents := t.Documents
	if t.input.Query.Vector == nil {
		documents = documents[:min(len(documents), few)]
	}
	vectors, err := t.session.ImportedVectors(ctx, documents)
	t.hasImported = slices.ContainsFunc(vectors, func(v record.Vector) bool { return v != nil })
	return err
}

// HasVectors reports whether Auto should rank the topic by meaning too. It notes vectors that are of no use alone.
func (t *Topic) HasVectors() bool {
	switch ownQuery := t.input.Query.Vector != nil; {
	case t.plan.encoders.Vectors != nil:
		return !t.plan.encoders.Misread(t.view.Collection)
	case t.hasImported && !ownQuery:
		t.Note("the candidates have vectors and the query has none, so they are not used; give it one, or name their model with --encoder")
	case ownQuery && !t.hasImported && len(t.Documents) > 0:
		t.Note("the query has a vector and the candidates have none, so it is not used")
	default:
		return t.hasImported
	}
	return false
}
