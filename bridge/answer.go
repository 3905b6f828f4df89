package bridge

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"secondpass/internal/feature/meaning"
	"secondpass/internal/output"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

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
	switch {
	case status == http.StatusServiceUnavailable:
		return s.tooSlow(req)
	case err != nil:
		return refuse(status, req.input.Query.ID, err.Error())
	}
	return s.respond(ctx, req, func(r response) any { return r })
}

func (s *Service) tooSlow(req request) reply {
	return refuse(http.StatusServiceUnavailable, req.input.Query.ID, fmt.Sprintf("no answer within the time limit of %v", s.limits.Time))
}

// respond ranks a request, and answers with what shape makes of the result.
func (s *Service) respond(ctx context.Context, req request, shape func(response) any) reply {
	topic := req.input.Query.ID
	var result response
	documents := s.takeDocuments(&req)
	err := s.work(ctx, documents, func(ctx context.Context, session *store.Session) (err error) {
		result, err = s.rerank(ctx, session, req)
		return err
	})
	if err != nil && ctx.Err() != nil {
		return s.tooSlow(req)
	}
	if errors.Is(err, meaning.ErrUnusable) {
		return refuse(http.StatusBadRequest, topic, err.Error())
	}
	if err != nil {
		return refuse(http.StatusInternalServerError, topic, err.Error())
	}
	s.metrics.ranked(result)
	encoded, err := json.Marshal(shape(result))
	if err != nil {
		return refuse(http.StatusInternalServerError, topic, err.Error())
	}
	return reply{http.StatusOK, append(encoded, '\n')}
}

// takeDocuments moves the supplied ones out of a request, if they are to be its collection.
func (s *Service) takeDocuments(req *request) (documents []record.Document) {
	if s.sandboxes == nil {
		return nil
	}
	for _, hit := range req.input.Hits {
		if d := req.input.Supplied[hit.Doc]; d != nil {
			documents = append(documents, *d)
		}
	}
	req.input.Supplied = nil
	return documents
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
