package store

import (
	"context"
	"slices"

	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// Ranking names one topic of a stored run.
type Ranking struct {
	Topic string // as the run spells it
	// QueryID and QrelsID are its id among the topics and the judgements, if any.
	QueryID, QrelsID string
	Size             int

	no int64
}

// Rankings lists a run's topics in natural order.
func (s *Session) Rankings(ctx context.Context, run Run) (rankings []Ranking, err error) {
	err = s.conn.Each(ctx, "SELECT no, topic, query_id, qrels_id, size FROM ranking WHERE run = :run", sqlite.Args{"run": run.no},
		func(row sqlite.Row) {
			rankings = append(rankings, Ranking{no: row.Int(0), Topic: row.Text(1), QueryID: row.Text(2), QrelsID: row.Text(3), Size: int(row.Int(4))})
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

// Coverage counts a run's candidates down to depth (0 for all), and those that
// have no document, with a few of their ids. It looks at every step-th rank.
func (s *Session) Coverage(ctx context.Context, run Run, depth, step int) (candidates, missing int, examples []string, err error) {
	err = s.conn.Each(ctx, `SELECT doc, EXISTS (SELECT 1 FROM document WHERE collection = :c AND id = doc)
		FROM ranking CROSS JOIN hit ON hit.ranking = ranking.no
		WHERE run = :run AND query_id IS NOT NULL AND (:depth = 0 OR rank <= :depth) AND (rank - 1) % :step = 0`,
		sqlite.Args{"run": run.no, "c": s.catalog.Collection(run.Collection).no, "depth": depth, "step": step}, func(row sqlite.Row) {
			if candidates++; !row.Bool(1) {
				if missing++; len(examples) < 5 {
					examples = append(examples, row.Text(0))
				}
			}
		})
	return candidates, missing, examples, err
}

// CandidateIDs lists the distinct documents of the run with that name.
func (s *Session) CandidateIDs(ctx context.Context, run string) ([]string, error) {
	return s.conn.Strings(ctx, "SELECT DISTINCT doc FROM runs WHERE run = :run", sqlite.Args{"run": run})
}

// SomeDocumentIDs returns a few of a collection's ids, for messages.
func (s *Session) SomeDocumentIDs(ctx context.Context, c *Collection) ([]string, error) {
	return s.conn.Strings(ctx, "SELECT id FROM document WHERE collection = :c ORDER BY id LIMIT 5", sqlite.Args{"c": c.no})
}

// TopicIDs lists the stored topics in natural order.
func (s *Session) TopicIDs(ctx context.Context) ([]string, error) {
	ids, err := s.conn.Strings(ctx, "SELECT id FROM topic", nil)
	slices.SortFunc(ids, record.CompareTopics)
	return ids, err
}

// Topic returns a stored topic, or one with no text if there is none.
func (s *Session) Topic(ctx context.Context, id string) (record.Topic, error) {
	topic := record.Topic{ID: id}
	err := s.conn.Each(ctx, "SELECT text, time, structured, terms FROM topic WHERE id = :id", sqlite.Args{"id": id}, func(row sqlite.Row) {
		topic.Text, topic.Time, topic.Structured = row.Text(0), fromMillis(row.Float(1)), row.Text(2)
		if row[3] != nil {
			tokens := postings.Tokens(row.Text(3))
			topic.Analyzed = &record.Analyzed{Tokens: tokens, Length: len(tokens)}
		}
	})
	return topic, err
}

// judgedTopicIDs lists the topics that have judgements.
func (s *Session) judgedTopicIDs(ctx context.Context) ([]string, error) {
	return s.conn.Strings(ctx, "SELECT DISTINCT topic FROM judgement", nil)
}

// Grades returns one topic's judgements by document.
func (s *Session) Grades(ctx context.Context, qrelsID string) (map[string]int, error) {
	grades := map[string]int{}
	err := s.conn.Each(ctx, "SELECT doc, grade FROM judgement WHERE topic = :topic", sqlite.Args{"topic": qrelsID},
		func(row sqlite.Row) { grades[row.Text(0)] = int(row.Int(1)) })
	return grades, err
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
	err := s.conn.Each(ctx, `SELECT * FROM (SELECT count(*), count(time) FROM topic), (SELECT count(*), count(DISTINCT topic) FROM judgement)`,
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
