package store

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/apache/arrow/go/v15/arrow/array"

	"secondpass/internal/column"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// topicViews show the topic at hand to users' features, with external ids. They
// are materialised so that SQLite indexes them for joins.
const topicViews = `
CREATE TEMP VIEW candidates AS WITH result AS MATERIALIZED (
  SELECT i.id AS doc, i.rank, i.score, c.length, c.time / 1000.0 AS time, t.title, t.text, t.url, t.fields,
         c.signals & 1 AS has_url, c.signals >> 1 & 1 AS retweet, c.signals >> 2 & 1 AS reply,
         c.signals >> 3 & 1 AS english, c.signals >> 4 & 255 AS hashtags, c.signals >> 12 & 255 AS mentions
  FROM candidate c CROSS JOIN candidate_id i ON i.doc = c.doc CROSS JOIN candidate_text t ON t.doc = c.doc
) SELECT * FROM result;

CREATE TEMP VIEW candidate_terms AS WITH result AS MATERIALIZED (
  SELECT i.id AS doc, l.text AS term, p.tf, l.df, l.p, l.selectable
  FROM candidate_term p CROSS JOIN candidate_id i ON i.doc = p.doc CROSS JOIN lexicon l ON l.term = p.term
) SELECT * FROM result;

CREATE TEMP VIEW query_terms AS SELECT text AS term, weight AS repeats, df, p FROM model;
`

// hiddenTables may not feed a feature: the judgements, and what earlier jobs happen to have encoded.
var hiddenTables = []string{"judgement", "qrels", "run_qrels", "encoder", "encoding"}

// ShowVectors fills candidate_vectors, for the next UserFeature, with those that are not nil.
func (w *Workspace) ShowVectors(vectors []record.Vector) error {
	var ids []string
	var packed [][]byte
	for i, vector := range vectors {
		if vector != nil {
			ids = append(ids, w.Documents[i].ID)
			packed = append(packed, vector.Bytes())
		}
	}
	return w.session.load("candidate_vectors", sqlite.Texts(ids), sqlite.Blobs(packed))
}

// UserFeature runs a user's query, which may only read and must return doc, value.
// It can see the query's terms, args, and :now in Unix seconds.
func (w *Workspace) UserFeature(ctx context.Context, query string, terms []Term, args map[string]any) (*array.Float64, error) {
	if err := w.require(ctx, slices.Sorted(maps.Keys(topicFrames))); err != nil {
		return nil, err
	}
	// What an earlier sum left in its frames may be another topic's.
	for name := range inputFrames {
		if err := w.session.frames[name].Clear(); err != nil {
			return nil, err
		}
	}
	if err := w.loadModel(ctx, &Input{Model: terms}); err != nil {
		return nil, err
	}
	places := make(map[string]int, len(w.Documents))
	for i := range w.Documents {
		places[w.Documents[i].ID] = i
	}
	values, seen := column.Missing(len(places)), make([]bool, len(places))
	all := w.args(args)
	all["now"] = millis(w.now) / 1000
	err := w.session.conn.Guarded(ctx, query, all, hiddenTables, func(names []string) error {
		if len(names) != 2 {
			return fmt.Errorf("it must return the two columns doc and value, not %d", len(names))
		}
		return nil
	}, func(row sqlite.Row) error {
		i, isCandidate := places[fmt.Sprint(row[0])]
		switch value := row.Float(1); {
		case !isCandidate:
		case seen[i]:
			return fmt.Errorf("it returns document %v twice; GROUP BY doc", row[0])
		case row[1] != nil && (math.IsNaN(value) || math.IsInf(value, 0)):
			return fmt.Errorf("the value of document %v is %.40q, not a finite number", row[0], fmt.Sprint(row[1]))
		default:
			values[i], seen[i] = value, true
		}
		return nil
	})
	return column.Of(values), err
}
