package store

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// Recipient says whose topics or judgements are being added. The zero value makes
// them the default.
type Recipient struct {
	Run string
	// Only takes away those that the run had besides.
	Only bool
}

// Given is the topics and judgements of one command, by topic id.
type Given struct {
	Topics map[string]record.Topic
	Grades map[string]map[string]int
}

// AddTopics adds to g. One id cannot have two queries.
func (g *Given) AddTopics(topics []record.Topic) error {
	if g.Topics == nil {
		g.Topics = map[string]record.Topic{}
	}
	for _, topic := range topics {
		if earlier, twice := g.Topics[topic.ID]; twice && !SameQuery(earlier, topic) {
			return fmt.Errorf("topic %s is given twice, differently; keep one", topic.ID)
		}
		g.Topics[topic.ID] = topic
	}
	return nil
}

// SameQuery reports whether two topics ask the same at the same time.
func SameQuery(a, b record.Topic) bool {
	return a.Text == b.Text && a.Structured == b.Structured && a.Time.UnixMilli() == b.Time.UnixMilli() &&
		slices.Equal(record.VectorOfTopic(a), record.VectorOfTopic(b))
}

// AddJudgements adds to g. One document cannot have two grades.
func (g *Given) AddJudgements(judgements []record.Judgement) error {
	if g.Grades == nil {
		g.Grades = map[string]map[string]int{}
	}
	for _, j := range judgements {
		if g.Grades[j.Topic] == nil {
			g.Grades[j.Topic] = map[string]int{}
		}
		if earlier, twice := g.Grades[j.Topic][j.Doc]; twice && earlier != j.Grade {
			return fmt.Errorf("topic %s, document %s is graded %d here and %d in an earlier file; keep one", j.Topic, j.Doc, j.Grade, earlier)
		}
		g.Grades[j.Topic][j.Doc] = j.Grade
	}
	return nil
}

// delivery waits for Settle, when the runs of the same transaction are stored too.
type delivery struct {
	to Recipient
	Given
}

// For returns where to put what is meant for a recipient. It is stored by Settle.
func (tx *Tx) For(to Recipient) *Given {
	i := slices.IndexFunc(tx.deliveries, func(d *delivery) bool { return d.to == to })
	if i < 0 {
		i = len(tx.deliveries)
		tx.deliveries = append(tx.deliveries, &delivery{to: to})
	}
	return &tx.deliveries[i].Given
}

// settleLinks stores the deliveries, and then fills the gaps of every run.
func (tx *Tx) settleLinks(ctx context.Context) error {
	tx.deliveries = slices.DeleteFunc(tx.deliveries, func(d *delivery) bool { return len(d.Topics)+len(d.Grades) == 0 })
	if !tx.relink && len(tx.deliveries) == 0 {
		return nil
	}
	read, err := tx.readLedger(ctx)
	if err != nil {
		return err
	}
	var failure error
	judges := func(e edition, s *slot) bool {
		found, err := tx.conn.Int(ctx, `SELECT 1 FROM hit CROSS JOIN judgement j ON j.topic = :id AND version = :version AND j.doc = hit.doc
			WHERE ranking = :ranking LIMIT 1`, sqlite.Args{"id": e.id, "version": e.version, "ranking": s.ranking})
		failure = cmp.Or(failure, err)
		return found == 1
	}
	l := linker{read, tx.renewed, judges, tx.warn}
	l.reviewJudgements()
	if err := tx.deliver(ctx, l, Topics, tx.putTopics); err != nil {
		return err
	}
	l.fillTopics()
	if err := tx.deliver(ctx, l, Judgements, tx.putJudgements); err != nil {
		return err
	}
	l.fillJudgements()
	tx.relink, tx.deliveries = false, nil
	return cmp.Or(failure, tx.writeLedger(ctx, read))
}

func (tx *Tx) deliver(ctx context.Context, l linker, kind Kind, put func(context.Context, *ledger, *delivery) (map[string]edition, error)) error {
	for _, d := range tx.deliveries {
		editions, err := put(ctx, l.ledger, d)
		switch {
		case err != nil:
			return err
		case len(editions) == 0:
		case d.to.Run == "":
			l.share(kind, editions)
		default:
			l.give(kind, d.to, editions)
		}
	}
	return nil
}

// putTopics returns the edition of each topic, making those that are new.
func (tx *Tx) putTopics(ctx context.Context, l *ledger, d *delivery) (map[string]edition, error) {
	editions := make(map[string]edition, len(d.Topics))
	for id, topic := range d.Topics {
		args := sqlite.Args{"id": id, "text": topic.Text, "structured": topic.Structured, "time": millis(topic.Time), "tweet_times": flag(topic.TweetTimes),
			"vector": record.VectorOfTopic(topic).Bytes()}
		version, err := tx.conn.Int(ctx, `SELECT version FROM topic
			WHERE id = :id AND (text, time, structured, vector) IS (:text, :time, :structured, nullif(:vector, x''))
				AND (tweet_times = :tweet_times OR (SELECT tweet_times FROM state))`, args)
		if err == nil && version == 0 {
			tx.newTopics = true
			version, err = tx.conn.Int(ctx, `INSERT INTO topic
				SELECT :id, coalesce(max(version), 0) + 1, :text, :time, :structured, :tweet_times, nullif(:vector, x'') FROM topic WHERE id = :id
				RETURNING version`, args)
			l.editions[Topics][edition{id, version}] = notDefault
			l.texts[edition{id, version}] = topic.Text
		}
		if err == nil && topic.TweetTimes && d.to.Run == "" {
			err = tx.UseTweetTimes(ctx)
		}
		if err != nil {
			return nil, err
		}
		editions[id] = edition{id, version}
	}
	return editions, nil
}

// putJudgements is putTopics for each topic's judgements.
func (tx *Tx) putJudgements(ctx context.Context, l *ledger, d *delivery) (map[string]edition, error) {
	versions := map[string][]int64{}
	for e := range l.editions[Judgements] {
		versions[e.id] = append(versions[e.id], e.version)
	}
	editions := make(map[string]edition, len(d.Grades))
	for _, id := range slices.Sorted(maps.Keys(d.Grades)) {
		e, err := tx.putGrades(ctx, id, versions[id], d.Grades[id])
		if err != nil {
			return nil, err
		}
		if _, known := l.editions[Judgements][e]; !known {
			l.editions[Judgements][e] = notDefault
		}
		editions[id] = e
	}
	return editions, nil
}

func (tx *Tx) putGrades(ctx context.Context, id string, versions []int64, grades map[string]int) (edition, error) {
	next := edition{id, 1}
	for _, version := range versions {
		stored, err := tx.grades(ctx, edition{id, version})
		if err != nil || maps.Equal(stored, grades) {
			return edition{id, version}, err
		}
		next.version = max(next.version, version+1)
	}
	docs := slices.Sorted(maps.Keys(grades))
	if err := tx.load("new_judgement", sqlite.Texts(docs), int64sOf(docs, func(doc *string) int64 { return int64(grades[*doc]) })); err != nil {
		return next, err
	}
	return next, tx.conn.Exec(ctx, sqlite.Args{"id": id, "version": next.version}, "INSERT INTO judgement SELECT :id, :version, doc, grade FROM new_judgement")
}

// SetQueryTerms records the terms that a collection's engine made of a topic's text.
func (tx *Tx) SetQueryTerms(ctx context.Context, collection string, topic record.Topic) error {
	c, err := tx.Collection(collection)
	if err != nil {
		return err
	}
	changed, err := tx.conn.Int(ctx, `INSERT INTO engine_query VALUES (:c, :text, :terms)
		ON CONFLICT DO UPDATE SET terms = :terms WHERE terms <> :terms RETURNING 1`,
		sqlite.Args{"c": c.no, "text": topic.Text, "terms": postings.Encode(topic.Analyzed.Tokens)})
	if changed == 1 {
		tx.work(c).changed = true
	}
	return err
}
