package bridge

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"secondpass/bridge/internal/intake"
	"secondpass/internal/feature/meaning"
	"secondpass/internal/output"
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

	workers chan struct{} // one for each request being worked on

	mu      sync.Mutex
	damage  error          // that a request met in catalog's state
	catalog *store.Catalog // that plan was made for
	plan    *rank.Plan
}

// Service checks a ranker and makes a service of it. The job supplies the
// collection, settings, depth and sources; its Inputs, Run and Topics must be empty.
func (db *DB) Service(ctx context.Context, job Job, ranker Ranker, limits Limits) (s *Service, err error) {
	if len(job.Inputs) > 0 || job.Run != "" || job.Topics != nil {
		return nil, &UsageError{Message: "a service imports nothing and takes its candidates from each request"}
	}
	if limits.BodyBytes < 0 || limits.Candidates < 0 || limits.Time < 0 {
		return nil, &UsageError{Message: "a limit cannot be negative"}
	}
	s = &Service{db: db, job: job, limits: Limits{
		BodyBytes: cmp.Or(limits.BodyBytes, 16<<20), Candidates: cmp.Or(limits.Candidates, 10_000), Time: cmp.Or(limits.Time, 10*time.Second)}}
	s.workers = make(chan struct{}, db.store.Workers())
	s.models, err = ranker.compile(job.Settings)
	if err != nil {
		return nil, err
	}
	s.encoders = encoders{db: db, shelf: func(e store.Encoder) *store.Shelf { return store.BoundedShelf(e, rememberedVectors) }}
	err = s.encoders.open(&job)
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

// Close frees the service's encoders, once the requests that were given up on have ended. No other may be open.
func (s *Service) Close() {
	if s.encoders.Encoders == (rank.Encoders{}) {
		return
	}
	for range cap(s.workers) {
		s.workers <- struct{}{}
	}
	s.encoders.close(context.Background())
	s.encoders.Encoders = rank.Encoders{}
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
	if catalog.Target().Statistics.Tokens == 0 {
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
	if err := s.work(ctx, s.probe); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.damage
}

// work lends a session once a worker is free. It returns as soon as ctx is done,
// even if use is in a step that cannot be interrupted.
func (s *Service) work(ctx context.Context, use func(context.Context, *store.Session) error) error {
	select {
	case s.workers <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	done := make(chan error, 1)
	go func() {
		defer func() { <-s.workers }()
		done <- s.read(ctx, use)
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *Service) read(ctx context.Context, use func(context.Context, *store.Session) error) (err error) {
	defer func() {
		// A program's own feature must not take the server down with it.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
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

type response struct {
	Topic      string           `json:"topic,omitempty"`
	Ranker     string           `json:"ranker,omitempty"`
	Candidates []rankedDocument `json:"candidates"`
	Warnings   []string         `json:"warnings,omitempty"`
}

type rankedDocument struct {
	ID          string              `json:"id"`
	Rank        int                 `json:"rank"`
	Score       float64             `json:"score"`
	Features    map[string]*float64 `json:"features,omitempty"`
	Explanation []rank.Contribution `json:"explanation,omitempty"`
}

// refusal is the answer to a request that failed.
type refusal struct {
	Topic  string `json:"topic,omitempty"`
	Error  string `json:"error"`
	Status int    `json:"status"`
}

// A reply is a line of JSON and its HTTP status.
type reply struct {
	status int
	body   []byte
}

func refuse(status int, topic, message string) reply {
	body, _ := json.Marshal(refusal{topic, message, status}) // text and a whole number cannot fail
	return reply{status, append(body, '\n')}
}

func (s *Service) tooLarge() reply {
	return refuse(http.StatusRequestEntityTooLarge, "", fmt.Sprintf("the request is larger than %d bytes", s.limits.BodyBytes))
}

func (s *Service) answer(ctx context.Context, body []byte) reply {
	ctx, cancel := context.WithTimeout(ctx, s.limits.Time)
	defer cancel()
	req, status, err := parseRequest(ctx, body, s.limits.Candidates)
	topic := req.input.Query.ID
	if err != nil && status != http.StatusServiceUnavailable {
		return refuse(status, topic, err.Error())
	}
	var result response
	if err == nil {
		err = s.work(ctx, func(ctx context.Context, session *store.Session) (err error) {
			result, err = s.rerank(ctx, session, req)
			return err
		})
	}
	if err != nil && ctx.Err() != nil {
		return refuse(http.StatusServiceUnavailable, topic, fmt.Sprintf("no answer within the time limit of %v", s.limits.Time))
	}
	if errors.Is(err, meaning.ErrUnusable) {
		return refuse(http.StatusBadRequest, topic, err.Error())
	}
	if err != nil {
		return refuse(http.StatusInternalServerError, topic, err.Error())
	}
	encoded, err := json.Marshal(result)
	if err != nil {
		return refuse(http.StatusInternalServerError, topic, err.Error())
	}
	return reply{http.StatusOK, append(encoded, '\n')}
}

func (s *Service) rerank(ctx context.Context, session *store.Session, req request) (response, error) {
	result := response{Topic: req.input.Query.ID}
	if strings.TrimSpace(req.input.Query.Text) == "" && req.input.Query.Analyzed == nil {
		result.Candidates, result.Warnings = listed(req.input.Hits), []string{"there is no query text, so the order is unchanged"}
		return result, nil
	}
	plan, err := s.planFor(session)
	if err != nil {
		return result, err
	}
	topic, err := plan.Open(ctx, session, req.input)
	if err != nil {
		return result, err
	}
	models := *s.models
	if err := models.turn(req.freshness); err != nil {
		return result, err
	}
	model := models.pick(topic)
	ranked, err := topic.Rank(ctx, model)
	if err != nil {
		return result, err
	}
	if missing := topic.Missing(); missing > 0 {
		topic.Note("%d of the %d candidates are not stored and came without text; they are kept, with missing features", missing, len(topic.Documents))
	}
	for _, kind := range slices.Sorted(maps.Keys(topic.Dropped)) {
		topic.Note("dropped %d candidates as %s", topic.Dropped[kind], kind)
	}
	result.Ranker, result.Candidates, result.Warnings = model.Spec().Name, listed(ranked.Hits), topic.Notes
	if req.features || req.explain {
		for i := range ranked.Rows {
			result.Candidates[i].describe(ranked.Contributions(model, i), req)
		}
	}
	return result, nil
}

// listed numbers hits, and makes their scores strictly decrease as a written run's do.
func listed(hits []Hit) []rankedDocument {
	scores := make([]float64, len(hits))
	for i, hit := range hits {
		scores[i] = hit.Score
	}
	output.StrictScores(scores)
	documents := make([]rankedDocument, len(hits))
	for i, hit := range hits {
		documents[i] = rankedDocument{ID: hit.Doc, Rank: i + 1, Score: scores[i]}
	}
	return documents
}

func (d *rankedDocument) describe(parts []rank.Contribution, req request) {
	if req.explain {
		d.Explanation = parts
	}
	if req.features {
		d.Features = make(map[string]*float64, len(parts))
		for _, part := range parts {
			d.Features[part.Feature] = part.Value
		}
		delete(d.Features, rank.Baseline)
	}
}
