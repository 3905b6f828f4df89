package bridge

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"secondpass/internal/input"
	"secondpass/internal/postings"
	"secondpass/internal/rank"
	"secondpass/internal/record"
)

// maxQueryBytes bounds the work that a query's length can cause.
const maxQueryBytes = 10_000

var errLongQuery = fmt.Errorf("the query is longer than %d bytes", maxQueryBytes)

// request is a checked request to a Service.
type request struct {
	input             rank.Input
	features, explain bool
	freshness         *float64
}

type wireRequest struct {
	Topic      scalar          `json:"topic"`
	Query      *string         `json:"query"`
	Terms      []string        `json:"terms"`
	Vector     vector          `json:"vector"`
	Freshness  *float64        `json:"freshness"`
	Time       scalar          `json:"time"`
	Candidates json.RawMessage `json:"candidates"`
	Features   bool            `json:"features"`
	Explain    bool            `json:"explain"`
}

type wireCandidate struct {
	ID     scalar             `json:"id"`
	Score  *float64           `json:"score"`
	Text   *string            `json:"text"`
	Terms  []string           `json:"terms"`
	Title  string             `json:"title"`
	URL    string             `json:"url"`
	Date   scalar             `json:"date"`
	Time   scalar             `json:"time"` // the same as date
	Lang   string             `json:"lang"`
	Fields map[string]float64 `json:"fields"`
	Vector vector             `json:"vector"`
}

// scalar is a JSON string, or a number exactly as it was written.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	if data[0] == '-' || '0' <= data[0] && data[0] <= '9' {
		*s = scalar(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(s))
}

func (s scalar) time() (time.Time, error) {
	if s == "" {
		return time.Time{}, nil
	}
	return input.ParseTime(string(s))
}

// vector refuses the nulls that a plain list would take for zeros.
type vector record.Vector

func (v *vector) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	parsed, err := record.ParseVector(string(data))
	if err != nil {
		return fmt.Errorf("the vector %w", err)
	}
	*v = vector(parsed)
	return nil
}

func strictDecoder(data []byte) *json.Decoder {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder
}

// parseRequest also returns the HTTP status that goes with its error.
func parseRequest(ctx context.Context, body []byte, maxCandidates int) (req request, status int, err error) {
	var wire wireRequest
	decoder := strictDecoder(bytes.TrimPrefix(body, []byte("\uFEFF")))
	err = decoder.Decode(&wire)
	req = request{input: rank.Input{Query: record.Topic{ID: string(wire.Topic)}}, features: wire.Features, explain: wire.Explain}
	if err != nil {
		return req, http.StatusBadRequest, fmt.Errorf("the request is not valid: %w", inJSONTerms(err))
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return req, http.StatusBadRequest, errors.New("the request must be one JSON object")
	}
	if wire.Query == nil && wire.Terms == nil || !bytes.HasPrefix(wire.Candidates, []byte("[")) {
		return req, http.StatusBadRequest, errors.New(`the request needs a "query" or its "terms", and a list of "candidates"`)
	}
	req.input.Query.Text = *cmp.Or(wire.Query, new(string))
	if len(wire.Terms) > 0 {
		req.input.Query.Analyzed = analyzed(wire.Terms)
	}
	if max(len(req.input.Query.Text), len(strings.Join(wire.Terms, " "))) > maxQueryBytes {
		return req, http.StatusRequestEntityTooLarge, errLongQuery
	}
	if wire.Vector != nil {
		req.input.Query.Vector = new(record.Vector(wire.Vector))
	}
	req.freshness = wire.Freshness
	if err := rank.CheckFreshness(*cmp.Or(wire.Freshness, new(float64))); err != nil {
		return req, http.StatusBadRequest, err
	}
	req.input.Query.Time, err = wire.Time.time()
	if err != nil {
		return req, http.StatusBadRequest, fmt.Errorf("time: %w", err)
	}
	status, err = req.readCandidates(ctx, wire.Candidates, maxCandidates)
	return req, status, err
}

// readCandidates decodes them one by one, so that too many are refused before they fill memory.
func (req *request) readCandidates(ctx context.Context, list []byte, limit int) (status int, err error) {
	decoder := strictDecoder(list)
	_, _ = decoder.Token() // the bracket, which the caller has seen
	req.input.Supplied = map[string]*record.Document{}
	for n := 1; decoder.More(); n++ {
		if n > limit {
			return http.StatusRequestEntityTooLarge, fmt.Errorf("there are more than %d candidates", limit)
		}
		if err := ctx.Err(); err != nil {
			return http.StatusServiceUnavailable, err
		}
		var candidate wireCandidate
		err = inJSONTerms(decoder.Decode(&candidate))
		if err == nil {
			err = req.add(&candidate)
		}
		if err != nil {
			return http.StatusBadRequest, fmt.Errorf("candidate %d: %w", n, err)
		}
	}
	record.SortHits(req.input.Hits)
	return http.StatusOK, nil
}

func (req *request) add(c *wireCandidate) error {
	id := string(c.ID)
	if id == "" || c.Score == nil {
		return errors.New(`it needs an "id" and a "score"`)
	}
	if _, twice := req.input.Supplied[id]; twice {
		return fmt.Errorf("the id %s is given twice", id)
	}
	req.input.Hits, req.input.Supplied[id] = append(req.input.Hits, record.Hit{Doc: id, Score: *c.Score}), nil
	when, err := cmp.Or(c.Date, c.Time).time()
	if err != nil {
		return fmt.Errorf("date: %w", err)
	}
	if c.Text != nil || c.Title != "" || c.Terms != nil {
		req.input.Supplied[id] = &record.Document{ID: id, Title: c.Title, Text: *cmp.Or(c.Text, new(string)),
			URL: c.URL, Time: when, Lang: c.Lang, Fields: c.Fields, Analyzed: analyzed(c.Terms), Vector: record.Vector(c.Vector)}
	} else if !when.IsZero() || c.URL != "" || c.Lang != "" || c.Fields != nil || c.Vector != nil {
		return errors.New(`a document that is supplied needs its "text" too; for a stored one give only "id" and "score"`)
	}
	return nil
}

// analyzed takes terms that are at consecutive positions, with "" for a word that was dropped.
func analyzed(terms []string) *record.Analyzed {
	if terms == nil {
		return nil
	}
	text := &record.Analyzed{}
	for position, term := range terms {
		if term != "" {
			text.Tokens = append(text.Tokens, record.Token{Term: postings.Key(term), Pos: position})
		}
	}
	text.Length = len(text.Tokens)
	return text
}

// inJSONTerms keeps the names of Go types out of a message.
func inJSONTerms(err error) error {
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be a JSON %s", cmp.Or(mismatch.Field, "it"), mismatch.Value)
	}
	if errors.Is(err, io.EOF) {
		return errors.New("it is empty")
	}
	if err != nil {
		return errors.New(strings.TrimPrefix(err.Error(), "json: "))
	}
	return nil
}
