package store

import (
	"context"
	"maps"
	"slices"

	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// A topic id can have several queries and several sets of judgements. Each is an
// edition, and one of each kind is the default. A ranking links to the editions
// that its run came with, or else to those that were the default when it came.

// Kind is one of the two things that a ranking links to.
type Kind int

// The kinds of edition.
const (
	Topics Kind = iota
	Judgements
)

func (k Kind) String() string { return [...]string{"topics", "judgements"}[k] }

// standing is how an edition came to be the default.
type standing int64

const (
	notDefault standing = iota
	cameWithRun
	imported // no run's edition takes its place
)

// edition names one. The zero value is a link that waits for a default.
type edition struct {
	id      string
	version int64
}

// withheld is the link of a ranking that is meant to have none.
var withheld = edition{version: -1}

// slot is one topic of a run, with its links by Kind.
type slot struct {
	ranking      int64
	topic        string
	links, saved [2]edition
}

type ledgerRun struct {
	Run
	slots []*slot
}

// match pairs the run's topics with ids, which may spell them otherwise.
func (r ledgerRun) match(ids []string) map[string]string {
	return record.MatchTopics(project(r.slots, func(s **slot) string { return (*s).topic }), ids)
}

// ledger is all the editions and links, in memory while they are changed.
type ledger struct {
	editions, saved [2]map[edition]standing
	texts           map[edition]string // of the topics
	runs            []ledgerRun
}

func (tx *Tx) readLedger(ctx context.Context) (*ledger, error) {
	l := &ledger{texts: map[edition]string{}}
	for _, kind := range []Kind{Topics, Judgements} {
		editions := map[edition]standing{}
		err := tx.conn.Each(ctx, "SELECT id, version, standing FROM edition WHERE kind = :kind", sqlite.Args{"kind": kind.String()},
			func(row sqlite.Row) { editions[edition{row.Text(0), row.Int(1)}] = standing(row.Int(2)) })
		if err != nil {
			return nil, err
		}
		l.editions[kind], l.saved[kind] = editions, maps.Clone(editions)
	}
	for _, run := range tx.catalog.Runs {
		rankings, err := tx.Rankings(ctx, run)
		if err != nil {
			return nil, err
		}
		l.runs = append(l.runs, ledgerRun{run, project(rankings, func(r *Ranking) *slot {
			links := [2]edition{{r.QueryID, r.queryVersion}, {r.QrelsID, r.qrelsVersion}}
			return &slot{r.no, r.Topic, links, links}
		})})
	}
	return l, tx.conn.Each(ctx, "SELECT id, version, text FROM topic", nil,
		func(row sqlite.Row) { l.texts[edition{row.Text(0), row.Int(1)}] = row.Text(2) })
}

// defaults returns the default editions by id.
func (l *ledger) defaults(kind Kind) map[string]edition {
	defaults := map[string]edition{}
	for e, standing := range l.editions[kind] {
		if standing != notDefault {
			defaults[e.id] = e
		}
	}
	return defaults
}

func (l *ledger) run(name string) ledgerRun {
	i := slices.IndexFunc(l.runs, func(r ledgerRun) bool { return r.Name == name })
	if i < 0 {
		return ledgerRun{}
	}
	return l.runs[i]
}

// writeLedger stores what has changed, and deletes the editions that nothing needs.
func (tx *Tx) writeLedger(ctx context.Context, l *ledger) error {
	linked := [2]map[edition]bool{{}, {}}
	for _, run := range l.runs {
		for _, s := range run.slots {
			linked[Topics][s.links[Topics]] = true
			linked[Judgements][s.links[Judgements]] = true
			if err := tx.writeLinks(ctx, s); err != nil {
				return err
			}
		}
	}
	for _, kind := range []Kind{Topics, Judgements} {
		for e, standing := range l.editions[kind] {
			statements := []string{"INSERT INTO edition VALUES (:kind, :id, :version, :standing) ON CONFLICT DO UPDATE SET standing = :standing"}
			saved, wasSaved := l.saved[kind][e]
			if standing == notDefault && !linked[kind][e] {
				statements = append(statements, "DELETE FROM edition WHERE kind = :kind AND id = :id AND version = :version")
			} else if wasSaved && saved == standing {
				continue
			}
			// Which standing a default has shows in no view and no feature.
			tx.changed = tx.changed || !wasSaved || saved == notDefault || standing == notDefault
			args := sqlite.Args{"kind": kind.String(), "id": e.id, "version": e.version, "standing": int64(standing)}
			if err := tx.conn.Exec(ctx, args, statements...); err != nil {
				return err
			}
		}
	}
	return tx.refresh(ctx)
}

func (tx *Tx) writeLinks(ctx context.Context, s *slot) error {
	if s.links == s.saved {
		return nil
	}
	tx.changed = true
	query, qrels := s.links[Topics], s.links[Judgements]
	statements := []string{`UPDATE ranking SET query_id = nullif(:query, ''), query_version = :query_version,
		qrels_id = nullif(:qrels, ''), qrels_version = :qrels_version WHERE no = :no`}
	if query != s.saved[Topics] {
		statements = append(statements, "DELETE FROM derived WHERE ranking = :no")
	}
	args := sqlite.Args{"no": s.ranking, "query": query.id, "query_version": query.version, "qrels": qrels.id, "qrels_version": qrels.version}
	return tx.conn.Exec(ctx, args, statements...)
}
