package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"

	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// vectorViews are not in the file, where other programs would trip over text_digest.
const vectorViews = `
CREATE TEMP VIEW document_vectors (encoder, digest, collection, doc, vector) AS
SELECT 'imported', 'imported', c.name, d.id, d.vector
FROM collection c CROSS JOIN document d ON d.collection = c.no WHERE d.vector IS NOT NULL
UNION ALL
SELECT e.name, e.digest, c.name, d.id, v.vector
FROM encoder e CROSS JOIN collection c CROSS JOIN document d ON d.collection = c.no
CROSS JOIN encoding v ON v.encoder = e.no AND v.text = text_digest('', iif(d.title = '', d.text, d.title || char(10) || d.text));

CREATE TEMP VIEW topic_vectors (encoder, digest, run, topic, vector) AS
WITH asked AS NOT MATERIALIZED (
  SELECT run.name AS run, ranking.topic, t.text, t.vector
  FROM run JOIN ranking ON ranking.run = run.no JOIN topic t ON t.id = query_id AND t.version = query_version
)
SELECT 'imported', 'imported', run, topic, vector FROM asked WHERE vector IS NOT NULL
UNION ALL
SELECT e.name, e.digest, run, topic, v.vector
FROM encoder e CROSS JOIN asked CROSS JOIN encoding v ON v.encoder = e.no AND v.text = text_digest(asked.text, '');
`

func defineVectorFunctions(conn *sqlite.Conn) error {
	return errors.Join(conn.Define("cosine", cosine), conn.Define("text_digest", TextDigest))
}

// TextDigest is the key of what an encoder made of a query or a document, or a cross-encoder of both.
func TextDigest(query, document string) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%d %s", len(query), query)
	_, _ = io.WriteString(hash, document) // a hash cannot fail
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// cosine is the SQL function. SQLite turns a NaN into NULL.
func cosine(a, b any) (float64, error) {
	first, errFirst := vectorArgument(a)
	second, errSecond := vectorArgument(b)
	if err := errors.Join(errFirst, errSecond); err != nil {
		return 0, fmt.Errorf("cosine: an argument %w", err)
	}
	if first != nil && second != nil && len(first) != len(second) {
		return 0, fmt.Errorf("cosine: the vectors have %d and %d dimensions", len(first), len(second))
	}
	return record.Cosine(first, second), nil
}

func vectorArgument(value any) (record.Vector, error) {
	if list, isText := value.(string); isText {
		return record.ParseVector(list)
	}
	if packed, isBlob := value.([]byte); isBlob && len(packed)%4 == 0 {
		return record.VectorOf(packed), nil
	}
	return nil, errors.New("is neither a blob of 32-bit floats nor a text such as '[0.1, 0.2]'")
}

// ImportedVectors returns the vector that each document came with, or nil.
func (s *Session) ImportedVectors(ctx context.Context, documents []Document) ([]record.Vector, error) {
	vectors := project(documents, func(d *Document) record.Vector {
		if d.supplied != nil {
			return d.supplied.Vector
		}
		return nil
	})
	if err := s.load("wanted", sqlite.Serial(len(documents)), int64sOf(documents, func(d *Document) int64 { return d.no })); err != nil {
		return nil, err
	}
	err := s.conn.Each(ctx, "SELECT place, vector FROM wanted CROSS JOIN document ON no = key WHERE vector IS NOT NULL", nil,
		func(row sqlite.Row) { vectors[row.Int(0)] = record.VectorOf(row.Bytes(1)) })
	return vectors, err
}

// Encoder identifies a model whose results are stored.
type Encoder struct {
	Name string `json:"name"`
	// Digest covers all that its results depend on.
	Digest string `json:"digest"`
}

// Encoded is how much is stored of an encoder's.
type Encoded struct {
	Encoder
	Dimensions, Vectors int64
}

// Encoders lists them by name.
func (s *Session) Encoders(ctx context.Context) (all []Encoded, err error) {
	err = s.conn.Each(ctx, "SELECT encoder, digest, dimensions, vectors FROM encoders ORDER BY 1, 2", nil, func(row sqlite.Row) {
		all = append(all, Encoded{Encoder{row.Text(0), row.Text(1)}, row.Int(2), row.Int(3)})
	})
	return all, err
}

// RemoveEncodings deletes what the encoders of some names or digests made, or with none what all did.
// Stored features go too, since a server's next vectors may be others.
func (tx *Tx) RemoveEncodings(ctx context.Context, names []string) (removed int64, err error) {
	stored, err := tx.Encoders(ctx)
	if err != nil {
		return 0, err
	}
	for _, name := range names {
		if !slices.ContainsFunc(stored, func(e Encoded) bool { return e.Name == name || e.Digest == name }) {
			return 0, fmt.Errorf("no encoder is named %q; stored: %s", name, record.SampleIDs(project(stored, func(e *Encoded) string { return e.Name })))
		}
	}
	for _, e := range stored {
		if len(names) > 0 && !slices.Contains(names, e.Name) && !slices.Contains(names, e.Digest) {
			continue
		}
		err := tx.update(ctx, sqlite.Args{"digest": e.Digest},
			"DELETE FROM encoding WHERE encoder = (SELECT no FROM encoder WHERE digest = :digest)",
			"DELETE FROM encoder WHERE digest = :digest")
		if err := errors.Join(err, tx.forgetSources(ctx, e.Source())); err != nil {
			return 0, err
		}
		removed += e.Vectors
	}
	return removed, nil
}

// Source names the encoder among a Derived's sources.
func (e Encoder) Source() string { return "encoder " + e.Digest }
