package bridge

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"secondpass/rankers"
)

// builtInFeatures is listed before other tests register theirs, which stall or fail on purpose.
var builtInFeatures = rankers.Features()

// Whatever a request holds, it is refused as the client's fault or every feature
// ranks all of its candidates.
func FuzzRequest(f *testing.F) {
	f.Add([]byte(`{"query": "harbour bridge", "candidates": [{"id": "n09", "score": 2}, {"id": 7, "score": 1e308}], "explain": true}`))
	f.Add([]byte(`{"query": "#a b", "time": "2025-03-21", "features": true, "candidates": [
		{"id": "a", "score": -1, "text": "RT @b a #ab", "date": "1700-01-01", "url": "http://a.b/a-b", "fields": {"retweet_count": 3}},
		{"id": "b", "score": -1, "text": "b b a", "time": 1742500000}, {"id": "c", "score": 0, "text": "", "date": "9999-12-31"}]}`))
	f.Add([]byte(`{"query": "a b", "time": 0, "explain": true, "candidates": [{"id": -1, "score": -1e308, "text": "\u0000 #a http://b/c",
		"date": "0001-01-02", "fields": {"retweet_count": -5}}, {"id": "b", "score": 1e308, "title": "a", "date": "9999-12-31"}]}`))
	w := newWorkbench(f)
	must(f, w.Import(f.Context(), sampleInputs()))
	everything := Ranker{Weights: map[string]float64{}}
	for _, feature := range builtInFeatures {
		if !strings.ContainsAny(feature.Name, ":.") {
			everything.Weights[feature.Name] = 1
		}
	}
	service, err := w.Service(f.Context(), Job{}, everything, Limits{Time: time.Minute})
	must(f, err)
	f.Fuzz(func(t *testing.T, body []byte) {
		got := service.answer(t.Context(), body)
		status, encoded := got.status, got.body
		var answer response
		must(t, json.Unmarshal(encoded, &answer))
		request, _, _ := parseRequest(t.Context(), body, service.limits.Candidates)
		if status >= http.StatusInternalServerError || status == http.StatusOK && len(answer.Candidates) != len(request.input.Hits) {
			t.Errorf("status %d: %s", status, encoded)
		}
	})
}
