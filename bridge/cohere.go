package bridge

// POST /v2/rerank has Cohere's shape. The order of the documents stands for the engine's.
//
//	{"query": "…", "documents": ["…", {"text": "…"}], "top_n": 1}
//	{"id": "…", "results": [{"index": 1, "relevance_score": 0.85}], "meta": {…}}

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"secondpass/internal/column"
	"secondpass/internal/output"
	"secondpass/internal/record"
)

// cohereRequest ignores other keys, such as model, since each framework adds its own.
type cohereRequest struct {
	Query     *string         `json:"query"`
	Documents json.RawMessage `json:"documents"`
	TopN      *int            `json:"top_n"`
	MaxTokens int             `json:"max_tokens_per_doc"`
	// These are from version 1, and some clients still send them.
	RankFields      []string `json:"rank_fields"`
	ReturnDocuments bool     `json:"return_documents"`

	texts []string
	// copies holds, under a document's index, those of the later ones with its text. Only the
	// first is ranked, or they would vouch for each other and for the last of them most.
	copies map[int][]int
}

type cohereResponse struct {
	ID      string         `json:"id"`
	Results []cohereResult `json:"results"`
	Meta    struct {
		APIVersion map[string]string `json:"api_version"`
		Warnings   []string          `json:"warnings,omitempty"`
	} `json:"meta"`
}

type cohereResult struct {
	Index    int               `json:"index"`
	Score    float64           `json:"relevance_score"`
	Document map[string]string `json:"document,omitempty"`
}

func (s *Service) answerCohere(ctx context.Context, body []byte) reply {
	var wire cohereRequest
	req, status, err := wire.parse(body, s.limits.Candidates)
	if err != nil {
		return refuse(status, "", err.Error())
	}
	ctx, cancel := context.WithTimeout(ctx, s.limits.Time)
	defer cancel()
	return s.respond(ctx, req, func(r response) any { return wire.response(r, body) })
}

// inCohereTerms rewords a refusal.
func inCohereTerms(r reply) reply {
	if r.status == http.StatusOK {
		return r
	}
	body, _ := json.Marshal(map[string]string{"message": gjson.GetBytes(r.body, "error").Str}) // text cannot fail
	return reply{r.status, append(body, '\n')}
}

func (c *cohereRequest) parse(body []byte, maxCandidates int) (req request, status int, err error) {
	switch err := json.Unmarshal(bytes.TrimPrefix(body, []byte("\uFEFF")), c); {
	case err != nil:
		return req, http.StatusBadRequest, fmt.Errorf("the request is not valid: %w", inJSONTerms(err))
	case c.Query == nil || !bytes.HasPrefix(c.Documents, []byte("[")):
		return req, http.StatusBadRequest, errors.New(`the request needs a "query" and a list of "documents"`)
	case c.TopN != nil && *c.TopN < 1 || c.MaxTokens < 0:
		return req, http.StatusBadRequest, errors.New("top_n must be above 0, and max_tokens_per_doc cannot be negative")
	case len(*c.Query) > maxQueryBytes:
		return req, http.StatusRequestEntityTooLarge, errLongQuery
	}
	req.input.Query.Text, req.input.Supplied = *c.Query, map[string]*record.Document{}
	c.copies = map[int][]int{}
	firsts := map[string]int{}
	for _, document := range gjson.ParseBytes(c.Documents).ForEach {
		index := len(c.texts)
		if index == maxCandidates {
			return req, http.StatusRequestEntityTooLarge, fmt.Errorf("there are more than %d documents", maxCandidates)
		}
		text, isText := c.textOf(document)
		if !isText {
			return req, http.StatusBadRequest, fmt.Errorf(`the document at index %d is neither a string nor an object with "text" or one of the rank_fields`, index)
		}
		c.texts = append(c.texts, text)
		if first, isCopy := firsts[text]; isCopy {
			c.copies[first] = append(c.copies[first], index)
			continue
		}
		firsts[text] = index
		id := strconv.Itoa(index)
		req.input.Hits = append(req.input.Hits, record.Hit{Doc: id, Score: -float64(index + 1)})
		req.input.Supplied[id] = &record.Document{ID: id, Text: firstWords(text, c.MaxTokens)}
	}
	return req, http.StatusOK, nil
}

func (c *cohereRequest) textOf(document gjson.Result) (text string, isText bool) {
	if document.Type == gjson.String {
		return strings.ToValidUTF8(document.Str, "\uFFFD"), true
	}
	fields := c.RankFields
	if len(fields) == 0 {
		fields = []string{"title", "text"}
	}
	var lines []string
	for _, field := range fields {
		if value := document.Get(gjson.Escape(field)); value.Type == gjson.String {
			lines = append(lines, value.Str)
		}
	}
	return strings.ToValidUTF8(strings.Join(lines, "\n"), "\uFFFD"), lines != nil
}

// firstWords keeps all of them if most is 0.
func firstWords(text string, most int) string {
	if most == 0 {
		return text
	}
	words, inWord := 0, false
	for offset, r := range text {
		isSpace := unicode.IsSpace(r)
		if isSpace && inWord && words == most {
			return text[:offset]
		}
		if !isSpace && !inWord {
			words++
		}
		inWord = !isSpace
	}
	return text
}

func (c *cohereRequest) response(ranked response, body []byte) cohereResponse {
	r := cohereResponse{ID: fmt.Sprintf("%.16x", sha256.Sum256(body)), Results: []cohereResult{}}
	r.Meta.APIVersion, r.Meta.Warnings = map[string]string{"version": "2"}, ranked.Warnings
	indexes, scores := c.withCopies(ranked.Candidates)
	for i, index := range indexes[:min(len(indexes), *cmp.Or(c.TopN, new(len(indexes))))] {
		result := cohereResult{Index: index, Score: scores[i]}
		if c.ReturnDocuments {
			result.Document = map[string]string{"text": c.texts[index]}
		}
		r.Results = append(r.Results, result)
	}
	return r
}

// withCopies puts each copy just after its original.
func (c *cohereRequest) withCopies(candidates []rankedDocument) (indexes []int, scores []float64) {
	for i, score := range unitScores(candidates) {
		original, _ := strconv.Atoi(candidates[i].ID) // parse made it
		for _, index := range append([]int{original}, c.copies[original]...) {
			indexes = append(indexes, index)
			scores = append(scores, score)
		}
	}
	output.StrictScores(scores)
	return indexes, scores
}

// unitScores maps scores into (0, 1), with their mean at a half. Unlike the logistic
// curve, this one leaves room in a 32-bit float for the farthest of them.
func unitScores(candidates []rankedDocument) []float64 {
	scores := make([]float64, len(candidates))
	for i := range candidates {
		scores[i] = candidates[i].Score
	}
	scores = column.ZScores(scores)
	for i, z := range scores {
		scores[i] = (1 + z/math.Hypot(1, z)) / 2
	}
	return scores
}
