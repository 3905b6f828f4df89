package store

import (
	"context"
	"slices"

	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// TopicIDs lists the default topics in natural order.
func (s *Session) TopicIDs(ctx context.Context) ([]string, error) {
	ids, err := s.conn.Strings(ctx, "SELECT topic FROM topics", nil)
	slices.SortFunc(ids, record.CompareTopics)
	return ids, err
}

// Topic returns a default topic, or one with no text if there is none.
func (s *Session) Topic(ctx context.Context, id string) (record.Topic, error) {
	e, err := s.defaultEdition(ctx, Topics, id)
	if err != nil {
		return record.Topic{}, err
	}
	return s.topic(ctx, e)
}

// Query returns a ranking's topic, or one with no text if it has none.
func (s *Session) Query(ctx context.Context, r Ranking) (record.Topic, error) {
	return s.topic(ctx, edition{r.QueryID, r.queryVersion})
}

func (s *Session) topic(ctx context.Context, e edition) (record.Topic, error) {
	topic := record.Topic{ID: e.id}
	err := s.conn.Each(ctx, "SELECT text, time, structured, vector FROM topic WHERE id = :id AND version = :version",
		sqlite.Args{"id": e.id, "version": e.version}, func(row sqlite.Row) {
			topic.Text, topic.Time, topic.Structured = row.Text(0), fromMillis(row.Float(1)), row.Text(2)
			if vector := record.VectorOf(row.Bytes(3)); vector != nil {
				topic.Vector = &vector
			}
		})
	if err != nil {
		return topic, err
	}
	return s.WithEngineTerms(ctx, topic)
}

// WithEngineTerms adds what the ranked collection's engine made of a topic's text, if that is known.
func (s *Session) WithEngineTerms(ctx context.Context, topic record.Topic) (record.Topic, error) {
	err := s.conn.Each(ctx, "SELECT terms FROM engine_query WHERE collection = :c AND text = :text",
		sqlite.Args{"c": s.catalog.Target().no, "text": topic.Text}, func(row sqlite.Row) {
			tokens := postings.Tokens(row.Text(0))
			topic.Analyzed = &record.Analyzed{Tokens: tokens, Length: len(tokens)}
		})
	return topic, err
}

// Grades returns one topic's default judgements by document.
func (s *Session) Grades(ctx context.Context, qrelsID string) (map[string]int, error) {
	e, err := s.defaultEdition(ctx, Judgements, qrelsID)
	if err != nil {
		return nil, err
	}
	return s.grades(ctx, e)
}

// Judgements returns a ranking's judgements by document, or nil if it has none.
func (s *Session) Judgements(ctx context.Context, r Ranking) (map[string]int, error) {
	if r.QrelsID == "" {
		return nil, nil
	}
	return s.grades(ctx, edition{r.QrelsID, r.qrelsVersion})
}

func (s *Session) grades(ctx context.Context, e edition) (map[string]int, error) {
	grades := map[string]int{}
	err := s.conn.Each(ctx, "SELECT doc, grade FROM judgement WHERE topic = :id AND version = :version",
		sqlite.Args{"id": e.id, "version": e.version}, func(row sqlite.Row) { grades[row.Text(0)] = int(row.Int(1)) })
	return grades, err
}

func (s *Session) defaultEdition(ctx context.Context, kind Kind, id string) (edition, error) {
	version, err := s.conn.Int(ctx, "SELECT version FROM edition WHERE kind = :kind AND id = :id AND standing > 0",
		sqlite.Args{"kind": kind.String(), "id": id})
	return edition{id, version}, err
}

// TopicTexts returns the id and text of every stored topic, the default ones first.
func (s *Session) TopicTexts(ctx context.Context) (topics []record.Topic, err error) {
	err = s.conn.Each(ctx, `SELECT id, text FROM topic JOIN edition USING (id, version) WHERE kind = 'topics' ORDER BY standing DESC, id, version`,
		nil, func(row sqlite.Row) { topics = append(topics, record.Topic{ID: row.Text(0), Text: row.Text(1)}) })
	return topics, err
}
