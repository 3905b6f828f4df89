package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"secondpass/bridge/internal/intake"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Limits bound the work of one request. A zero field takes its default.
type Limits struct {
	// BodyBytes is the size of a request: 16 MiB by default.
	BodyBytes int64
	// Candidates is their number: 10,000 by default.
	Candidates int
	// Time runs from when a request has been read, and includes waiting for a
	// worker: 10 s by default.
	Time time.Duration
}

// Service reranks one topic a request, in the JSON that openapi.json describes.
// It never changes the database. It is safe for concurrent use.
type Service struct {
	db       *DB
	job      Job
	models   *picker
	limits   Limits
	encoders encoders

	metrics *metrics

	workers chan struct{} // one for each request being worked on
	// sandboxes has one for each worker, if a request's documents are the whole collection.
	sandboxes chan *store.Sandbox

	closing sync.Once
	mu      sync.Mutex
	damage  error          // that a request met in catalog's state
	catalog *store.Catalog // that plan was made for
	plan    *rank.Plan
}

// Service checks a ranker and makes a service of it. The job supplies the
// collection, settings, depth and sources; its Inputs, Run and Topics must be empty.
// If the DB is temporary and has no statistics, each request's come from its own documents.
func (db *DB) Service(ctx context.Context, job Job, ranker Ranker, limits Limits) (s *Service, err error) {
	if len(job.Inputs) > 0 || job.Run != "" || job.Topics != nil {
		return nil, &UsageError{Message: "a service imports nothing and takes its candidates from each request"}
	}
	if limits.BodyBytes < 0 || limits.Candidates < 0 || limits.Time < 0 {
		return nil, &UsageError{Message: "a limit cannot be negative"}
	}
	s = &Service{db: db, job: job, metrics: newMetrics(), limits: Limits{
		BodyBytes: cmp.Or(limits.BodyBytes, 16<<20), Candidates: cmp.Or(limits.Candidates, 10_000), Time: cmp.Or(limits.Time, 10*time.Second)}}
	s.workers = make(chan struct{}, db.store.Workers())
	s.models, err = ranker.compile(job.Settings)
	if err != nil {
		return nil, err
	}
	s.encoders = encoders{db: db, shelf: func(e store.Encoder) *store.Shelf { return store.BoundedShelf(e, rememberedVectors) }}
	err = cmp.Or(s.encoders.open(&job), s.openSandboxes(ctx))
	if err == nil {
		err = s.check(ctx)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// rememberedVectors bounds what a service keeps of each encoder's results, in a temporary file.
const rememberedVectors = 100_000

func (s *Service) openSandboxes(ctx context.Context) error {
	return s.db.store.ReadOne(ctx, func(session *store.Session) error {
		ranksTarget := cmp.Or(s.job.Collection, store.Target) == store.Target
		if !store.IsTemporary(s.db.store) || !ranksTarget || session.Catalog().Target().Statistics.Tokens > 0 {
			return nil
		}
		s.sandboxes = make(chan *store.Sandbox, cap(s.workers))
		for range cap(s.sandboxes) {
			sandbox, err := store.NewSandbox(ctx, session)
			if err != nil {
				return err
			}
			s.sandboxes <- sandbox
		}
		return nil
	})
}

// Close frees what the service holds, once the requests that were given up on have ended. No other may be open.
func (s *Service) Close() {
	if s.encoders.Encoders != (rank.Encoders{}) || s.sandboxes != nil {
		s.closing.Do(s.release)
	}
}

func (s *Service) release() {
	for range cap(s.workers) {
		s.workers <- struct{}{}
	}
	s.encoders.close(context.Background())
	for len(s.sandboxes) > 0 {
		_ = (<-s.sandboxes).Close() // it holds nothing to keep
	}
}

// check finds at the start what would fail every request, and warns of the rest.
func (s *Service) check(ctx context.Context) error {
	db := s.db
	return db.store.ReadOne(ctx, func(session *store.Session) error {
		if err := s.probe(ctx, session); err != nil {
			return err
		}
		if err := s.encoders.try(ctx); err != nil {
			return err
		}
		s.encoders.warnOfLanguage(session.Catalog().Target())
		intake.WarnIfUnranked(session.Catalog(), session.Catalog().Target().Name, db.warn)
		intake.WarnOfStatistics(session.Catalog().Target(), db.warn)
		if store.ServerField(session.Catalog().Target()) != "" {
			db.warn("the statistics are exact for the terms of the imported candidates and topics; any other term is taken to be rare")
		}
		turned := picker{models: s.models.models, dial: 1} // as a request may ask
		for _, input := range s.job.ignored(turned.needs(), "") {
			db.warn(turned.reader().name + " ignores " + input)
		}
		return nil
	})
}

// probe takes a request through every model. It has no candidates, so that only
// what would fail whatever they are can fail it.
func (s *Service) probe(ctx context.Context, session *store.Session) error {
	plan, err := s.planFor(session)
	if err != nil {
		return err
	}
	for _, model := range s.models.models {
		topic, err := plan.Open(ctx, session, rank.Input{Query: record.Topic{Text: "healthz"}})
		if err != nil {
			return err
		}
		if _, err := topic.Rank(ctx, model.Adapted(topic.Has(), s.models.dial)); err != nil {
			return err
		}
	}
	return nil
}

// planFor follows the imports that other processes make while the service runs.
func (s *Service) planFor(session *store.Session) (*rank.Plan, error) {
	if err := session.Focus(store.CollectionFocus(session.Catalog(), cmp.Or(s.job.Collection, store.Target))); err != nil {
		return nil, err
	}
	catalog := session.Catalog()
	if catalog.Target().Statistics.Tokens == 0 && s.sandboxes == nil {
		return nil, errors.New("the database has no collection statistics; import documents or statistics first")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if catalog != s.catalog {
		plan, err := rank.NewPlan(catalog, s.job.options(s.job.Resources, s.job.Fresh), nil)
		if err != nil {
			return nil, err
		}
		plan.UseEncoders(s.encoders.Encoders)
		s.catalog, s.plan, s.damage = catalog, plan, nil
	}
	return s.plan, nil
}

// Health returns why requests would fail, or nil. Damage that a request has met
// counts until the database changes.
func (s *Service) Health(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, s.limits.Time)
	defer cancel()
	if err := s.work(ctx, nil, s.probe); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.damage
}

// work lends a session once a worker is free; a sandbox's has the documents. It returns
// as soon as ctx is done, even if use is in a step that cannot be interrupted.
func (s *Service) work(ctx context.Context, documents []record.Document, use func(context.Context, *store.Session) error) error {
	select {
	case s.workers <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	done := make(chan error, 1)
	go func() {
		defer func() { <-s.workers }()
		done <- s.read(ctx, documents, use)
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *Service) read(ctx context.Context, documents []record.Document, use func(context.Context, *store.Session) error) (err error) {
	defer func() {
		// A program's own feature must not take the server down with it.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	if s.sandboxes != nil {
		sandbox := <-s.sandboxes
		defer func() { s.sandboxes <- sandbox }()
		return sandbox.With(ctx, documents, func(session *store.Session) error { return use(ctx, session) })
	}
	err = store.ErrRewritten
	for errors.Is(err, store.ErrRewritten) {
		err = s.db.store.ReadOne(ctx, func(session *store.Session) error { return use(ctx, session) })
	}
	if store.IsDamage(err) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.damage = err
	}
	return err
}
