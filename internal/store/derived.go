package store

import (
	"context"
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"secondpass/internal/scratch"
	"secondpass/internal/store/sqlite"
)

// Derived is something computed for one ranking, kept for people to inspect and
// for later jobs to reuse.
type Derived struct {
	Kind, Name string
	// Recipe holds every setting that it was computed with.
	Recipe string
	// Sources names what it depends on besides the target and the topic. A
	// change to any of them deletes it.
	Sources  []string
	Reusable bool
	Body     string // JSON, as the views expect it
}

// The kinds of Derived, each behind the views named.
const (
	KindFeature  = "feature"  // features
	KindTerms    = "terms"    // term_models
	KindTies     = "ties"     // cooccurrence
	KindTimeline = "timeline" // query_types, bursts and themes
)

// Source names the collection among a Derived's sources.
func (c *Collection) Source() string { return "collection " + c.Name }

// Source names the run among a Derived's sources.
func (r Run) Source() string { return "run " + r.Name }

// AnySource is the source of what any import may outdate.
const AnySource = "any"

// RoleSource stands for every collection of a role, present or future.
func RoleSource(role string) string { return "role " + role }

// FeatureBody encodes values for the given first-stage ranks, without loss.
func FeatureBody(ranks []int, values []float64) string {
	body, next := []byte{'['}, 1
	for i, rank := range ranks {
		for ; next < rank; next++ {
			body = append(body, "null,"...)
		}
		if next++; math.IsNaN(values[i]) {
			body = append(body, "null,"...)
		} else {
			body = append(strconv.AppendFloat(body, values[i], 'g', -1, 64), ',')
		}
	}
	return strings.TrimSuffix(string(body), ",") + "]"
}

// StoredFeature returns a feature's values at the given ranks, or nil unless
// they are stored, reusable and of the same recipe.
func (s *Session) StoredFeature(ctx context.Context, ranking Ranking, name, recipe string, ranks []int) ([]float64, error) {
	bodies, err := s.conn.Strings(ctx, `SELECT body FROM derived
		WHERE ranking = :ranking AND kind = :kind AND name = :name AND reusable AND recipe = :recipe`,
		sqlite.Args{"ranking": ranking.no, "kind": KindFeature, "name": name, "recipe": recipe})
	if err != nil || len(bodies) == 0 {
		return nil, err
	}
	cells := strings.Split(strings.Trim(bodies[0], "[]"), ",")
	values := make([]float64, len(ranks))
	for i, rank := range ranks {
		if rank > len(cells) {
			return nil, nil
		}
		if cells[rank-1] == "null" {
			values[i] = math.NaN()
		} else if values[i], err = strconv.ParseFloat(cells[rank-1], 64); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// Draft collects a job's results outside the database, so that the job holds no
// lock while it runs and leaves all of them or none.
type Draft struct {
	store      *Store
	generation int64
	entries    scratch.Spool[draftEntry]
}

type draftEntry struct {
	Ranking int64
	Derived []Derived
}

// Draft starts collecting results that were computed from the session's state.
// It returns nil where nobody could see them: in a temporary or read-only store.
func (s *Session) Draft() *Draft {
	draft := &Draft{store: s.store, generation: s.catalog.generation}
	if s.store.original != nil {
		draft = &Draft{store: s.store.original, generation: s.store.originalGeneration}
	}
	if draft.store.path == "" || !draft.store.Writable() {
		return nil
	}
	return draft
}

// Add sets results aside.
func (d *Draft) Add(ranking Ranking, derived []Derived) error {
	if len(derived) == 0 {
		return nil
	}
	return d.entries.Add(draftEntry{ranking.no, derived})
}

// savePatience is short: a long wait would be for an import, after which a job
// has nothing to store.
const savePatience = 10 * time.Second

// Publish stores the results, unless an import has outdated them meanwhile.
func (d *Draft) Publish(ctx context.Context) error {
	if d.entries.Len() == 0 {
		return nil
	}
	return d.store.write(ctx, savePatience, func(s *Session) error {
		if generation, err := s.conn.Int(ctx, "SELECT generation FROM state", nil); err != nil {
			return err
		} else if generation != d.generation {
			return errors.New("an import has changed the database meanwhile")
		}
		for entry, err := range d.entries.All() {
			if err != nil {
				return err
			}
			if err := s.putDerived(ctx, entry); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Session) putDerived(ctx context.Context, entry draftEntry) error {
	for _, d := range entry.Derived {
		err := s.conn.Exec(ctx, sqlite.Args{"ranking": entry.Ranking, "kind": d.Kind, "name": d.Name,
			"reusable": flag(d.Reusable), "recipe": d.Recipe, "sources": toJSON(d.Sources), "body": d.Body},
			// A feature whose steps are overwritten must be computed again, so that the views agree with it.
			`UPDATE derived SET reusable = 0 WHERE :kind <> 'feature' AND ranking = :ranking AND recipe =
				(SELECT recipe FROM derived WHERE ranking = :ranking AND kind = :kind AND name = :name AND recipe <> :recipe)`,
			"INSERT OR REPLACE INTO derived VALUES (:ranking, :kind, :name, :reusable, :recipe, :sources, :body)")
		if err != nil {
			return err
		}
	}
	return nil
}

// Close discards the draft.
func (d *Draft) Close() {
	if d != nil {
		d.entries.Close()
	}
}

// Reranking returns what Remember last stored for a run, or "".
func (s *Session) Reranking(ctx context.Context, run Run) (method string, err error) {
	err = s.conn.Each(ctx, "SELECT reranking FROM run WHERE no = :run", sqlite.Args{"run": run.no}, func(row sqlite.Row) { method = row.Text(0) })
	return method, err
}

// Remember stores, in JSON, how a run was last reranked. It outdates nothing.
func (s *Store) Remember(ctx context.Context, run Run, method string) error {
	return s.write(ctx, savePatience, func(s *Session) error {
		return s.conn.Exec(ctx, sqlite.Args{"name": run.Name, "method": method}, "UPDATE run SET reranking = :method WHERE name = :name")
	})
}
