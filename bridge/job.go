package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"secondpass/bridge/internal/intake"
	"secondpass/bridge/internal/source"
	"secondpass/internal/feature"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Job says which run to work on, and how. It uses what it is given, and only that;
// what the run remembers fills the gaps. The zero value takes the one stored run
// with the defaults.
type Job struct {
	// Inputs are stored first, without changing what other runs have. If the job
	// could not run on them, none is. Only Rerank replaces what a stored run
	// remembers, and no job changes the analyzer of stored documents.
	Inputs []Inputs
	// Run names a stored run. By default it is the first of Inputs, or the only one.
	Run string
	// Topics limits the job to some of the run's topics.
	Topics []string

	// Depth is how many candidates to work on; the rest follow in their old order. Zero is all.
	Depth int
	// Now is the time of the topics that have none.
	Now time.Time
	// Settings changes parameters, such as "mu": "100". They win over a ranker's own.
	Settings map[string]string
	// Drop removes candidates and fresh posts: "retweets", "non-english" or "empty".
	Drop []string
	// DropSelf removes the candidate that has its topic's id, as where queries are documents too.
	DropSelf bool
	// MaxPassage is what parts a document's id from a passage's number. Rerank then
	// emits documents, each in the place of its best passage.
	MaxPassage string

	// Resources and Fresh name collections. Nil means those of the role that were
	// imported or came with the run, and for a Service all.
	Resources, Fresh []string
	// ResourceWeights weighs the mean over resources. Those left out have 1.
	ResourceWeights map[string]float64
	// FreshTerms gives the fresh words outright, by topic id or under "" for all.
	FreshTerms map[string][]string

	// Collection names the one to rank. By default it is the run's, or for a Service "target".
	Collection string

	// Encoder gives queries and candidates their vectors, and makes auto rank by meaning too.
	// CrossEncoder reorders the ranker's top. What they make is stored, and reused.
	Encoder, CrossEncoder Encoder
}

func (j *Job) options(resources, fresh []string) rank.Options {
	return rank.Options{Depth: j.Depth, Now: j.Now, Drop: j.Drop,
		Resources: resources, Fresh: fresh, ResourceWeights: j.ResourceWeights, FreshTerms: j.FreshTerms}
}

// model checks a spec that has only columns, or only the job's settings.
func (j *Job) model(columns ...string) (*rank.Model, error) {
	return rank.NewModel(rank.Spec{}, j.Settings, columns)
}

// bound is a job whose inputs have been taken in.
type bound struct {
	Job
	// asGiven is Job before anything that the run remembers was filled in.
	asGiven Job
	db      *DB
	// store is the database's, or a copy in which the job's trials were made.
	store    *store.Store
	taken    intake.Outcome
	encoders encoders
}

// A use says what a job may do to its run.
type use bool

const (
	toLook   use = false
	toRerank use = true
)

// withJob binds a job for the length of work, in which no other job can replace its inputs.
func (db *DB) withJob(ctx context.Context, job Job, purpose use, work func(*bound) error) error {
	return db.store.InTurn(ctx, func() error { return (&bound{Job: job, asGiven: job, db: db, store: db.store}).do(ctx, purpose, work) })
}

func (b *bound) do(ctx context.Context, purpose use, work func(*bound) error) (err error) {
	defer func() {
		b.encoders.close(ctx)
		b.taken.Close()
		if b.store != b.db.store {
			err = errors.Join(err, b.store.Close())
		}
	}()
	b.encoders = encoders{db: b.db, shelf: b.db.store.Shelf}
	if err := b.encoders.open(&b.Job); err != nil {
		return err
	}
	if err := b.takeInputs(ctx, purpose); err != nil {
		return err
	}
	if err := b.try(ctx, b.taken.Trials...); err != nil {
		return err
	}
	return work(b)
}

func (b *bound) takeInputs(ctx context.Context, purpose use) error {
	if len(b.Inputs) == 0 && (b.Collection == "" || purpose == toLook || b.db.options.ReadOnly) {
		return nil
	}
	inputs, err := b.db.intakeOf(ctx, b.wholeInputs())
	if err != nil {
		return err
	}
	job := intake.Job{Inputs: inputs, Run: b.Run, Collection: b.Collection, Replaces: purpose == toRerank}
	if len(inputs) > 0 {
		job.FirstRun = inputs[0].RunName
	}
	if !b.store.Writable() && !b.db.options.ReadOnly {
		b.db.warn("the database cannot be written, so this job's inputs are not kept")
		if err := b.workOnCopy(ctx); err != nil {
			return err
		}
	}
	return b.store.Import(ctx, func(tx *store.Tx) error {
		if err := b.taken.Take(ctx, tx, job, b.db.voice()); err != nil {
			return err
		}
		b.Run = b.taken.Run
		if b.taken.TriesDocuments {
			return nil // it is checked in the copy
		}
		_, err := b.prepare(ctx, tx.Session)
		return err
	})
}

// wholeInputs lets the job's run supply what no other input does.
func (b *bound) wholeInputs() []Inputs {
	inputs := slices.Clone(b.Inputs)
	if len(inputs) == 0 || b.Run != "" && b.Run != inputs[0].runName() {
		return inputs
	}
	whole := source.Whole{Topics: true, Documents: b.Collection == ""}
	for _, in := range inputs {
		records := cmp.Or(in.Records, new(Records))
		isRanked := in.Role == "" || in.Role == store.Target
		whole.Topics = whole.Topics && len(in.Topics) == 0 && records.Topics == nil
		whole.Documents = whole.Documents && (!isRanked || len(in.Docs) == 0 && records.Documents == nil && in.Collection == "")
	}
	inputs[0].whole = whole
	return inputs
}

// visible returns hits as the job's judgements see them.
func (j *Job) visible(topic string, hits []Hit) []Hit {
	hits = record.Fold(hits, j.MaxPassage)
	if j.DropSelf {
		return record.WithoutSelf(hits, topic)
	}
	return hits
}

// try makes changes that hold for this job alone.
func (b *bound) try(ctx context.Context, trials ...intake.Trial) error {
	if len(trials) == 0 {
		return nil
	}
	if err := b.workOnCopy(ctx); err != nil {
		return err
	}
	return b.store.Import(ctx, func(tx *store.Tx) error {
		for _, trial := range trials {
			if err := trial(ctx, tx); err != nil {
				return err
			}
		}
		return nil
	})
}

func (b *bound) workOnCopy(ctx context.Context) error {
	if b.store != b.db.store {
		return nil
	}
	copied, err := b.store.Copy(ctx)
	if err != nil {
		return err
	}
	b.store = copied
	return copied.ReadOne(ctx, func(session *store.Session) error { return b.checkInputs(ctx, session) })
}

// checkInputs fails if another process has replaced what the job stored.
func (b *bound) checkInputs(ctx context.Context, session *store.Session) error {
	changed, err := session.Changed(ctx, b.taken.Marks)
	if err == nil && len(changed) > 0 {
		return fmt.Errorf("another process changed the %s as this job started; run it again", changed[0])
	}
	return err
}

// plan resolves the job's options, and finds its collection, without checking its data.
func (b *bound) plan(ctx context.Context) (plan *rank.Plan, ranked *store.Collection, err error) {
	err = b.store.ReadOne(ctx, func(session *store.Session) error {
		p, err := b.focus(ctx, session)
		if err != nil {
			return err
		}
		ranked = session.Catalog().Target()
		plan, err = rank.NewPlan(session.Catalog(), b.options(p.resources, p.fresh), nil)
		return err
	})
	return plan, ranked, err
}

// suit has the sources that the job will read analysed as its collection is.
func (b *bound) suit(ctx context.Context, needs []feature.Needs) error {
	plan, ranked, err := b.plan(ctx)
	if err != nil {
		return err
	}
	var trials []intake.Trial
	for _, c := range plan.Sources(needs) {
		if !store.Suits(c, ranked) {
			trials = append(trials, func(ctx context.Context, tx *store.Tx) error { return tx.Follow(ctx, c.Name, ranked.Name) })
		}
	}
	return b.try(ctx, trials...)
}
