package store

import (
	"context"
	"errors"
	"fmt"

	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// AddTopics stores topics, replacing stored ones that have the same ids.
func (tx *Tx) AddTopics(ctx context.Context, topics []record.Topic) error {
	for _, topic := range topics {
		args := sqlite.Args{"id": topic.ID, "text": topic.Text, "structured": topic.Structured, "time": nil}
		if !topic.Time.IsZero() {
			args["time"] = topic.Time.UnixMilli()
		}
		// The engine's analysis of a text outlives importing that text again.
		changed, err := tx.conn.Int(ctx, `INSERT INTO topic VALUES (:id, :text, :time, :structured, NULL)
			ON CONFLICT DO UPDATE SET text = :text, time = :time, structured = :structured, terms = iif(text = :text, terms, NULL)
			WHERE (text, time, structured) IS NOT (:text, :time, :structured)
			RETURNING 1`, args)
		if err != nil {
			return err
		}
		if changed == 1 {
			if tx.seenTopics[topic.ID] {
				return fmt.Errorf("topic %s is given twice, differently; keep one", topic.ID)
			}
			tx.changedTopics[topic.ID], tx.changed, tx.relink = true, true, true
		}
		tx.seenTopics[topic.ID] = true
		if topic.TweetTimes {
			if err := tx.UseTweetTimes(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// SetTopicTerms records the engine's own analysis of a stored topic.
func (tx *Tx) SetTopicTerms(ctx context.Context, topic record.Topic) error {
	changed, err := tx.conn.Int(ctx, "UPDATE topic SET terms = :terms WHERE id = :id AND terms IS NOT :terms RETURNING 1",
		sqlite.Args{"id": topic.ID, "terms": postings.Encode(topic.Analyzed.Tokens)})
	if changed == 1 {
		tx.changedTopics[topic.ID], tx.changed, tx.relink = true, true, true
	}
	return err
}

// AddQrels stores judgements, replacing those stored earlier for their topics.
func (tx *Tx) AddQrels(ctx context.Context, judgements []record.Judgement) error {
	tx.changed, tx.relink = true, true
	for _, j := range judgements {
		if !tx.seenJudged[j.Topic] {
			tx.seenJudged[j.Topic] = true
			if err := tx.conn.Exec(ctx, sqlite.Args{"topic": j.Topic}, "DELETE FROM judgement WHERE topic = :topic"); err != nil {
				return err
			}
		}
	}
	err := tx.load("new_judgement",
		textsOf(judgements, func(j *record.Judgement) string { return j.Topic }),
		textsOf(judgements, func(j *record.Judgement) string { return j.Doc }),
		int64sOf(judgements, func(j *record.Judgement) int64 { return int64(j.Grade) }))
	if err != nil {
		return err
	}
	var conflict error
	err = tx.conn.Each(ctx, `SELECT topic, doc, old.grade, new.grade FROM new_judgement new
		CROSS JOIN judgement old USING (topic, doc) WHERE old.grade <> new.grade LIMIT 1`, nil, func(row sqlite.Row) {
		conflict = fmt.Errorf("topic %s, document %s is graded %d here and %d in an earlier file; keep one",
			row.Text(0), row.Text(1), row.Int(3), row.Int(2))
	})
	if err := errors.Join(err, conflict); err != nil {
		return err
	}
	return tx.conn.Exec(ctx, nil, "INSERT OR IGNORE INTO judgement SELECT topic, doc, grade FROM new_judgement")
}

// linkTopics records which query and which judgements each ranking meets, since
// the three may spell a topic's id differently.
func (tx *Tx) linkTopics(ctx context.Context) error {
	if !tx.relink {
		return nil
	}
	queries, err := tx.TopicIDs(ctx)
	if err != nil {
		return err
	}
	judged, err := tx.judgedTopicIDs(ctx)
	if err != nil {
		return err
	}
	for _, run := range tx.catalog.Runs {
		rankings, err := tx.Rankings(ctx, run)
		if err != nil {
			return err
		}
		ids := project(rankings, func(r *Ranking) string { return r.Topic })
		queryOf, qrelsOf := record.MatchTopics(ids, queries), record.MatchTopics(ids, judged)
		for _, r := range rankings {
			if err := tx.link(ctx, r, queryOf[r.Topic], qrelsOf[r.Topic]); err != nil {
				return err
			}
		}
	}
	tx.relink = false
	clear(tx.changedTopics)
	return nil
}

func (tx *Tx) link(ctx context.Context, r Ranking, queryID, qrelsID string) error {
	var statements []string
	if queryID != r.QueryID || qrelsID != r.QrelsID {
		statements = append(statements, "UPDATE ranking SET query_id = nullif(:query, ''), qrels_id = nullif(:qrels, '') WHERE no = :no")
	}
	if queryID != r.QueryID || tx.changedTopics[queryID] {
		statements = append(statements, "DELETE FROM derived WHERE ranking = :no")
	}
	return tx.conn.Exec(ctx, sqlite.Args{"no": r.no, "query": queryID, "qrels": qrelsID}, statements...)
}
