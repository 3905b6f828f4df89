package store

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"iter"
	"math"

	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// AddRun stores a run over a collection, replacing any run of that name. Topics
// whose candidates have not changed keep what was derived from them.
func (tx *Tx) AddRun(ctx context.Context, name, collection string, rankings iter.Seq2[record.Ranking, error]) error {
	run, err := tx.declareRun(ctx, name, collection)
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
		if err := tx.conn.Exec(ctx, sqlite.Args{"run": run.no, "topic": topic}, deleteRanking); err != nil {
			return err
		}
	}
	if !changed {
		return nil
	}
	if existed {
		tx.warn("the stored run %s was replaced", name)
	}
	tx.changed, tx.relink = true, true
	if c := tx.catalog.Collection(collection); c.Role != Target {
		return tx.forget(ctx, c)
	}
	return tx.forgetSources(ctx, run.Source())
}

// declareRun finds or makes the run. A resource has only one, which takes the new name.
func (tx *Tx) declareRun(ctx context.Context, name, collection string) (Run, error) {
	c, err := tx.collection(collection)
	if err != nil {
		return Run{}, err
	}
	for _, run := range tx.catalog.Runs {
		switch {
		case run.Name == name && run.Collection == collection:
			return run, nil
		case run.Name == name:
			return Run{}, fmt.Errorf("a run named %s is stored for the collection %s; choose another --name", name, run.Collection)
		}
	}
	args := sqlite.Args{"name": name, "c": c.no}
	if others := tx.catalog.RunsOver(collection); c.Role != Target && len(others) > 0 {
		err = tx.update(ctx, args, "UPDATE run SET name = :name WHERE collection = :c")
	} else {
		err = tx.update(ctx, args, "INSERT INTO run (name, collection) VALUES (:name, :c)")
	}
	if err != nil {
		return Run{}, err
	}
	return tx.declareRun(ctx, name, collection)
}

const deleteRanking = "DELETE FROM ranking WHERE run = :run AND topic = :topic"

func (tx *Tx) putRanking(ctx context.Context, run Run, ranking record.Ranking, digest string) error {
	hits := ranking.Hits
	err := tx.load("new_hit", sqlite.Serial(len(hits)),
		textsOf(hits, func(h *record.Hit) string { return h.Doc }),
		floatsOf(hits, func(h *record.Hit) float64 { return h.Score }))
	if err != nil {
		return err
	}
	return tx.conn.Exec(ctx, sqlite.Args{"run": run.no, "topic": ranking.Topic, "size": len(hits), "digest": digest},
		deleteRanking,
		"INSERT INTO ranking (run, topic, size, digest) VALUES (:run, :topic, :size, :digest)",
		"INSERT INTO hit SELECT last_insert_rowid(), place + 1, doc, score FROM new_hit")
}

func digestHits(hits []record.Hit) string {
	var encoded []byte
	for _, hit := range hits {
		encoded = append(append(encoded, hit.Doc...), 0)
		encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(hit.Score))
	}
	return fmt.Sprintf("%.12x", sha256.Sum256(encoded))
}
