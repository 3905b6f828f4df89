package store

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"math"

	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// AddRun stores a run over a collection, replacing any run of that name. Topics
// whose candidates have not changed keep what was derived from them. With no
// purpose, the collection's role decides it.
func (tx *Tx) AddRun(ctx context.Context, name, collection string, purpose Purpose, rankings iter.Seq2[record.Ranking, error]) error {
	run, err := tx.declareRun(ctx, name, collection, purpose)
	if err != nil {
		return err
	}
	old := map[string]string{}
	err = tx.conn.Each(ctx, "SELECT topic, digest FROM ranking WHERE run = :run", sqlite.Args{"run": run.no},
		func(row sqlite.Row) { old[row.Text(0)] = row.Text(1) })
	if err != nil {
		return err
	}
	existed, changed := len(old) > 0, false
	for ranking, err := range rankings {
		if err != nil {
			return err
		}
		if digest := digestHits(ranking.Hits); digest != old[ranking.Topic] {
			changed = true
			if err := tx.putRanking(ctx, run, ranking, digest); err != nil {
				return err
			}
		}
		delete(old, ranking.Topic)
	}
	for topic := range old {
		changed = true
		if err := tx.conn.Exec(ctx, sqlite.Args{"run": run.no, "topic": topic}, "DELETE FROM ranking WHERE run = :run AND topic = :topic"); err != nil {
			return err
		}
	}
	if !changed {
		return nil
	}
	if existed {
		tx.warn("the stored run %s was replaced", name)
	}
	tx.renewed[name] = true
	if err := tx.conn.Exec(ctx, sqlite.Args{"run": run.no}, "UPDATE run SET reranking = '' WHERE no = :run"); err != nil {
		return err
	}
	return tx.forgetScores(ctx, run)
}

// Renewed reports whether this transaction has added or replaced a run.
func (tx *Tx) Renewed(run string) bool { return tx.renewed[run] }

// forgetScores deletes what other runs took from one that has changed.
func (tx *Tx) forgetScores(ctx context.Context, run Run) error {
	tx.changed, tx.relink = true, true
	if run.purpose == AsResource {
		if err := tx.forget(ctx, tx.catalog.Collection(run.Collection)); err != nil {
			return err
		}
	}
	return tx.forgetSources(ctx, run.Source())
}

// declareRun finds or makes the run. A resource has only one search, which takes the new name.
func (tx *Tx) declareRun(ctx context.Context, name, collection string, purpose Purpose) (Run, error) {
	c, err := tx.Collection(collection)
	if err != nil {
		return Run{}, err
	}
	if name == "" {
		return Run{}, errors.New("a run needs a name")
	}
	if purpose == "" && c.Role != Target {
		purpose = AsResource
	}
	purpose = cmp.Or(purpose, ToRerank)
	args := sqlite.Args{"name": name, "c": c.no, "purpose": string(purpose)}
	known, unknown := tx.catalog.Run(name)
	searches := RunsFor(AsResource, tx.catalog.RunsOver(collection))
	switch {
	case unknown != nil && purpose == AsResource && len(searches) > 0:
		err = tx.update(ctx, args, "UPDATE run SET name = :name WHERE collection = :c AND purpose = :purpose")
		err = cmp.Or(err, tx.forgetSources(ctx, searches[0].Source()))
	case unknown != nil:
		// If one run's documents are dated by their ids, so are the next one's.
		err = tx.update(ctx, args, `INSERT INTO run (name, collection, purpose, tweet_times)
			VALUES (:name, :c, :purpose, EXISTS (SELECT 1 FROM run WHERE collection = :c AND tweet_times))`)
	case known.Collection != collection && (purpose == AsResource || known.purpose == AsResource):
		err = fmt.Errorf("a run named %s is stored for the collection %s; choose another --name", name, known.Collection)
	case known.Collection != collection || known.purpose == AsFeature && purpose == ToRerank:
		err = tx.update(ctx, args, "UPDATE run SET collection = :c, purpose = :purpose WHERE name = :name")
	}
	if err != nil {
		return Run{}, err
	}
	return tx.catalog.Run(name)
}

// Refocus changes what a run remembers of its collection.
func (tx *Tx) Refocus(ctx context.Context, run Run, f Focus) error {
	c, err := tx.Collection(f.Collection)
	if err != nil {
		return err
	}
	args := sqlite.Args{"run": run.no, "c": c.no, "tweet_times": flag(f.TweetTimes)}
	differs, err := tx.conn.Int(ctx, "SELECT (collection, tweet_times) <> (:c, :tweet_times) FROM run WHERE no = :run", args)
	if err != nil || differs == 0 {
		return err
	}
	if run.purpose == AsResource && run.Collection != c.Name {
		return fmt.Errorf("the run %s is the search of the resource %s, and cannot rank another collection", run.Name, run.Collection)
	}
	return tx.update(ctx, args, "UPDATE run SET collection = :c, tweet_times = :tweet_times WHERE no = :run")
}

// AsksTweetTimes reports whether a run dates its documents by their ids on
// request, and not only because of its topics.
func (s *Session) AsksTweetTimes(ctx context.Context, run Run) (bool, error) {
	asks, err := s.conn.Int(ctx, "SELECT tweet_times FROM run WHERE no = :run", sqlite.Args{"run": run.no})
	return asks == 1, err
}

// putRanking keeps the row of a topic that the run had, and with it its query and judgements.
func (tx *Tx) putRanking(ctx context.Context, run Run, ranking record.Ranking, digest string) error {
	hits := ranking.Hits
	err := tx.load("new_hit", sqlite.Serial(len(hits)),
		textsOf(hits, func(h *record.Hit) string { return h.Doc }),
		floatsOf(hits, func(h *record.Hit) float64 { return h.Score }))
	if err != nil {
		return err
	}
	no, err := tx.conn.Int(ctx, `INSERT INTO ranking (run, topic, size, digest) VALUES (:run, :topic, :size, :digest)
		ON CONFLICT DO UPDATE SET size = :size, digest = :digest RETURNING no`,
		sqlite.Args{"run": run.no, "topic": ranking.Topic, "size": len(hits), "digest": digest})
	if err != nil {
		return err
	}
	return tx.conn.Exec(ctx, sqlite.Args{"no": no},
		"DELETE FROM hit WHERE ranking = :no",
		"DELETE FROM derived WHERE ranking = :no",
		"INSERT INTO hit SELECT :no, place + 1, doc, score FROM new_hit")
}

func digestHits(hits []record.Hit) string {
	var encoded []byte
	for _, hit := range hits {
		encoded = append(append(encoded, hit.Doc...), 0)
		encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(hit.Score))
	}
	return fmt.Sprintf("%.12x", sha256.Sum256(encoded))
}
