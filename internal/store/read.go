package store

import (
	"context"
	"slices"

	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// Ranking names one topic of a stored run.
type Ranking struct {
	Topic string // as the run spells it
	// QueryID and QrelsID are its id among the topics and the judgements, if any.
	QueryID, QrelsID string
	Size             int

	no, queryVersion, qrelsVersion int64
}

// Rankings lists a run's topics in natural order.
func (s *Session) Rankings(ctx context.Context, run Run) (rankings []Ranking, err error) {
	err = s.conn.Each(ctx, "SELECT no, topic, query_id, qrels_id, size, query_version, qrels_version FROM ranking WHERE run = :run",
		sqlite.Args{"run": run.no}, func(row sqlite.Row) {
			rankings = append(rankings, Ranking{no: row.Int(0), Topic: row.Text(1), QueryID: row.Text(2), QrelsID: row.Text(3), Size: int(row.Int(4)),
				queryVersion: row.Int(5), qrelsVersion: row.Int(6)})
		})
	slices.SortFunc(rankings, func(a, b Ranking) int { return record.CompareTopics(a.Topic, b.Topic) })
	return rankings, err
}

// Hits returns a ranking's candidates, best first.
func (s *Session) Hits(ctx context.Context, ranking Ranking) ([]record.Hit, error) {
	hits := make([]record.Hit, 0, ranking.Size)
	err := s.conn.Each(ctx, "SELECT doc, score FROM hit WHERE ranking = :ranking ORDER BY rank", sqlite.Args{"ranking": ranking.no},
		func(row sqlite.Row) { hits = append(hits, record.Hit{Doc: row.Text(0), Score: row.Float(1)}) })
	return hits, err
}

// Coverage counts the candidates of rankings down to depth (0 for all), and those
// that c lacks, with a few of their ids. It looks at every step-th rank.
func (s *Session) Coverage(ctx context.Context, c *Collection, rankings []Ranking, depth, step int) (cover Coverage, err error) {
	const examples = 5
	if err := s.want(project(rankings, func(r *Ranking) int64 { return r.no })); err != nil {
		return cover, err
	}
	err = s.conn.Each(ctx, `SELECT doc, EXISTS (SELECT 1 FROM document WHERE collection = :c AND id = doc)
		FROM wanted CROSS JOIN hit ON hit.ranking = key
		WHERE (:depth = 0 OR rank <= :depth) AND (rank - 1) % :step = 0`,
		sqlite.Args{"c": c.no, "depth": depth, "step": step}, func(row sqlite.Row) {
			cover.Candidates++
			if row.Bool(1) {
				return
			}
			cover.Missing++
			if len(cover.Examples) < examples {
				cover.Examples = append(cover.Examples, row.Text(0))
			}
		})
	return cover, err
}

// Coverage is how far a collection holds the candidates of a run.
type Coverage struct {
	Candidates, Missing int
	Examples            []string // of the missing
}

// WithQuery keeps the rankings that have a query.
func WithQuery(rankings []Ranking) []Ranking {
	return slices.DeleteFunc(slices.Clone(rankings), func(r Ranking) bool { return r.QueryID == "" })
}

// TopicsOf lists the rankings' topics, as their run spells them.
func TopicsOf(rankings []Ranking) []string {
	return project(rankings, func(r *Ranking) string { return r.Topic })
}

// CandidateIDs lists the distinct documents of the run with that name.
func (s *Session) CandidateIDs(ctx context.Context, run string) ([]string, error) {
	return s.conn.Strings(ctx, "SELECT DISTINCT doc FROM runs WHERE run = :run", sqlite.Args{"run": run})
}

// SomeDocumentIDs returns a few of a collection's ids, for messages.
func (s *Session) SomeDocumentIDs(ctx context.Context, c *Collection) ([]string, error) {
	return s.conn.Strings(ctx, "SELECT id FROM document WHERE collection = :c ORDER BY id LIMIT 5", sqlite.Args{"c": c.no})
}

// Counts is how much a store holds beyond what its Catalog says.
type Counts struct {
	Topics, DatedTopics      int64
	Judgements, JudgedTopics int64
	// These are by collection.
	Dated, Terms, Expressions map[string]int64
	// Features names what has been computed, by run.
	Features map[string][]string
}

// Counts goes through the whole store.
func (s *Session) Counts(ctx context.Context) (Counts, error) {
	counts := Counts{Dated: map[string]int64{}, Terms: map[string]int64{}, Expressions: map[string]int64{}, Features: map[string][]string{}}
	err := s.conn.Each(ctx, `SELECT * FROM (SELECT count(*), count(time) FROM topics), (SELECT count(*), count(DISTINCT topic) FROM qrels)`,
		nil, func(row sqlite.Row) {
			counts.Topics, counts.DatedTopics, counts.Judgements, counts.JudgedTopics = row.Int(0), row.Int(1), row.Int(2), row.Int(3)
		})
	if err != nil {
		return counts, err
	}
	err = s.conn.Each(ctx, `SELECT name,
			(SELECT count(coalesce(time, iif(:tweet_times, id_time, NULL))) FROM document WHERE collection = c.no),
			coalesce(json_extract(engine, '$.terms'), (SELECT count(*) FROM term WHERE collection = c.no)),
			(SELECT count(*) FROM engine_expression WHERE collection = c.no)
		FROM collection c`, sqlite.Args{"tweet_times": flag(s.catalog.TweetTimes)}, func(row sqlite.Row) {
		name := row.Text(0)
		counts.Dated[name], counts.Terms[name], counts.Expressions[name] = row.Int(1), row.Int(2), row.Int(3)
	})
	if err != nil {
		return counts, err
	}
	err = s.conn.Each(ctx, "SELECT DISTINCT run, feature FROM feature_settings ORDER BY 1, 2", nil, func(row sqlite.Row) {
		counts.Features[row.Text(0)] = append(counts.Features[row.Text(0)], row.Text(1))
	})
	return counts, err
}
