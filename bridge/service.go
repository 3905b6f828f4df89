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

	"secondpass/internal/output"
	"secondpass/rankers"
	"secondpass/sql"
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
	db     *DB
	job    Job
	models picker
	limits Limits

	mu      sync.Mutex
	catalog *sql.Catalog // that plan was made for
	plan    *rankers.Plan
}

// Service checks a ranker and makes a service of it. The job supplies the
// settings, depth and sources; its Inputs, Run and Topics must be empty.
func (db *DB) Service(ctx context.Context, job Job, ranker Ranker, limits Limits) (s *Service, err error) {
	if len(job.Inputs) > 0 || job.Run != "" || job.Topics != nil {
		return nil, &UsageError{Message: "a service imports nothing and takes its candidates from each request"}
	}
	if limits.BodyBytes < 0 || limits.Candidates < 0 || limits.Time < 0 {
		return nil, &UsageError{Message: "a limit cannot be negative"}
	}
	s = &Service{db: db, job: job, limits: Limits{
		BodyBytes: cmp.Or(limits.BodyBytes, 16<<20), Candidates: cmp.Or(limits.Candidates, 10_000), Time: cmp.Or(limits.Time, 10*time.Second)}}
	if s.models, err = ranker.compile(job.Settings); err != nil {
		return nil, err
	}
	err = db.store.ReadOne(ctx, func(session *sql.Session) error {
		target := session.Catalog().Target()
		if target.Statistics.Tokens == 0 {
			return errors.New("the database has no collection statistics; import documents or statistics first")
		}
		db.warnOfStatistics(target)
		_, err := s.planFor(session.Catalog())
		return err
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// planFor follows the imports that other processes make while the service runs.
func (s *Service) planFor(catalog *sql.Catalog) (*rankers.Plan, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if catalog != s.catalog {
		plan, err := rankers.NewPlan(catalog, s.job.options(), nil)
		if err != nil {
			return nil, err
		}
		s.catalog, s.plan = catalog, plan
	}
	return s.plan, nil
}

type response struct {
	Topic      string           `json:"topic,omitempty"`
	Ranker     string           `json:"ranker,omitempty"`
	Candidates []rankedDocument `json:"candidates"`
	Warnings   []string         `json:"warnings,omitempty"`
}

type rankedDocument struct {
	ID          string                 `json:"id"`
	Rank        int                    `json:"rank"`
	Score       float64                `json:"score"`
	Features    map[string]*float64    `json:"features,omitempty"`
	Explanation []rankers.Contribution `json:"explanation,omitempty"`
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
	req, status, err := parseRequest(body, s.limits.Candidates)
	topic := req.input.Query.ID
	if err != nil {
		return refuse(status, topic, err.Error())
	}
	ctx, cancel := context.WithTimeout(ctx, s.limits.Time)
	defer cancel()
	var result response
	err = s.db.store.ReadOne(ctx, func(session *sql.Session) (err error) {
		result, err = s.rerank(ctx, session, req)
		return err
	})
	if err != nil && ctx.Err() != nil {
		return refuse(http.StatusServiceUnavailable, topic, fmt.Sprintf("no answer within the time limit of %v", s.limits.Time))
	} else if err != nil {
		return refuse(http.StatusInternalServerError, topic, err.Error())
	}
	encoded, err := json.Marshal(result)
	if err != nil {
		return refuse(http.StatusInternalServerError, topic, err.Error())
	}
	return reply{http.StatusOK, append(encoded, '\n')}
}

func (s *Service) rerank(ctx context.Context, session *sql.Session, req request) (response, error) {
	result := response{Topic: req.input.Query.ID}
	if strings.TrimSpace(req.input.Query.Text) == "" {
		result.Candidates, result.Warnings = listed(req.input.Hits), []string{"there is no query text, so the order is unchanged"}
		return result, nil
	}
	plan, err := s.planFor(session.Catalog())
	if err != nil {
		return result, err
	}
	topic, err := plan.Open(ctx, session, req.input)
	if err != nil {
		return result, err
	}
	model := s.models.pick(topic)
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

func (d *rankedDocument) describe(parts []rankers.Contribution, req request) {
	if req.explain {
		d.Explanation = parts
	}
	if req.features {
		d.Features = make(map[string]*float64, len(parts))
		for _, part := range parts {
			d.Features[part.Feature] = part.Value
		}
	}
}
