package bridge

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

// alone makes a service with no database.
func alone(t testing.TB, ranker Ranker, limits Limits) *Service {
	t.Helper()
	s, err := servedDB(t, "", Options{Workers: 2}).Service(t.Context(), Job{}, ranker, limits)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func cohereBody(query string, documents []string) []byte {
	body, _ := json.Marshal(map[string]any{"model": "any", "query": query, "documents": documents})
	return body
}

func askCohere(t *testing.T, s *Service, body []byte) (answer cohereResponse) {
	t.Helper()
	r := s.answerCohere(t.Context(), body)
	openAPICheck(t, r.body, "components.schemas.CohereResponse")
	must(t, json.Unmarshal(r.body, &answer))
	return answer
}

func randomTexts(random *rand.Rand, vocabulary string, n, longest int) []string {
	words, texts := strings.Fields(vocabulary), make([]string, n)
	for i := range texts {
		for range 1 + random.IntN(longest) {
			texts[i] += words[random.IntN(len(words))] + " "
		}
	}
	return texts
}

func TestCohereRanksAsABatchDoesWithTheTotalsDoubled(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	own := newWorkbench(t).file("own.sql", "SELECT doc, sum(df) FROM candidate_terms GROUP BY doc")
	for _, ranker := range []Ranker{{}, {Weights: map[string]float64{"sdm": 1, "rank": 0.1, own: 0.3}}} {
		s := alone(t, ranker, Limits{})
		for query, words := range map[string]string{
			"closed bridges":  "the of and a bridge bridges closing closed storm ferry was harbour",
			"chevaux du port": "le la les de du dans avec cheval chevaux port ports tempête une",
		} {
			texts, w := randomTexts(random, words, 30, 40), newWorkbench(t)
			var docs, run strings.Builder
			for i, text := range texts {
				text += fmt.Sprint("n", i) // no two are equal
				texts[i] = text
				fmt.Fprintf(&docs, "%d\t%s\n", i, text)
				fmt.Fprintln(&run, "1 Q0", i, i+1, -i-1, "x")
			}
			in := Inputs{Docs: []string{w.file("docs.tsv", docs.String())}, Topics: []string{w.file("topics.tsv", "1\t"+query)}, Run: w.file("run.txt", run.String())}
			must(t, w.Import(t.Context(), in))
			lines := strings.NewReplacer("[", "", "]", "\n").Replace
			vocabulary := w.rows("SELECT 'TOTAL', 2 * sum(length), 2 * count(*) FROM documents") + w.rows("SELECT term, cf, df FROM terms")
			must(t, w.Import(t.Context(), Inputs{Stats: []string{w.file("vocabulary.txt", lines(vocabulary))}}))
			want := w.rerank(Job{}, ranker)[0].After
			got := askCohere(t, s, cohereBody(query, texts)).Results
			if !slices.EqualFunc(got, want, func(r cohereResult, hit Hit) bool { return strconv.Itoa(r.Index) == hit.Doc }) {
				t.Errorf("%s: got %v, want %v", query, got, want)
			}
		}
	}
}

func TestCohereScoresFallWithinZeroAndOne(t *testing.T) {
	s := alone(t, servedByLength, Limits{})
	for _, texts := range [][]string{{}, {""}, {"same", "same", "same"}, append(slices.Repeat([]string{"two words"}, 5000), "")} {
		results, previous := askCohere(t, s, cohereBody("words", texts)).Results, float32(1)
		for _, result := range results {
			if result.Score <= 0 || float32(result.Score) >= previous {
				t.Fatalf("%v follows %v", result, previous)
			}
			previous = float32(result.Score)
		}
		if len(results) != len(texts) {
			t.Errorf("%d of %d came back", len(results), len(texts))
		}
	}
}

func TestCohereKeepsEqualTextsInTheirOrder(t *testing.T) {
	const same = "The harbour bridge is closed"
	var order []int
	for _, result := range askCohere(t, alone(t, Ranker{}, Limits{}), cohereBody("harbour bridge", []string{same, "Ferry times", same, same})).Results {
		order = append(order, result.Index)
	}
	if !slices.Equal(order, []int{0, 2, 3, 1}) {
		t.Errorf("the order is %v", order)
	}
}

func TestCohereOverHTTP(t *testing.T) {
	server := newHTTPServer(t, alone(t, servedByLength, Limits{Candidates: 3}), "token")
	const start = `{"query": "ferry", "documents": ["one", {"title": "two", "text": "words", "body": "z"}, "here come three"]`
	for body, want := range map[string]string{
		start + `}`:                                             "200 [2,1,0]",
		start + `, "top_n": 2, "unknown": 1}`:                   "200 [2,1]",
		start + `, "top_n": 9, "max_tokens_per_doc": 2}`:        "200 [1,2,0]",
		start + `, "rank_fields": ["body"]}`:                    "200 [2,0,1]",
		start + `, "top_n": 0}`:                                 "400 top_n",
		`{"query": "ferry", "documents": [1]}`:                  "400 the document at index 0",
		`{"query": "ferry", "documents": ["a", "b", "c", "d"]}`: "413 there are more than 3",
		`{"documents": []}`:                                     "400 the request needs",
	} {
		r, err := server.do(http.MethodPost, "/v2/rerank", body, "Authorization", "Bearer token")
		must(t, err)
		got := fmt.Sprint(r.status, " ", gjson.GetBytes(r.body, "message").Str, strings.TrimPrefix(gjson.GetBytes(r.body, "results.#.index").Raw, "[]"))
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s, want %s", body, got, want)
		}
	}
	for _, route := range []string{"POST /v2/rerank", "GET /metrics"} {
		method, path, _ := strings.Cut(route, " ")
		if r, err := server.do(method, path, ""); err != nil || r.status != http.StatusUnauthorized {
			t.Errorf("%s without the token: %d, %v", route, r.status, err)
		}
	}
	metrics, err := server.do(http.MethodGet, "/metrics", "", "Authorization", "Bearer token")
	must(t, err)
	for _, line := range []string{`secondpass_requests_total{code="400",route="/v2/rerank"} 3`, `secondpass_request_duration_seconds_count{route="/v2/rerank"} 9`,
		`secondpass_topics_total{ranker="custom"} 4`, "secondpass_candidates_total 12", "secondpass_requests_in_flight 0"} {
		if !strings.Contains(string(metrics.body), line+"\n") {
			t.Errorf("the metrics lack %s", line)
		}
	}
}

func BenchmarkCohereWithoutADatabase(b *testing.B) {
	var vocabulary strings.Builder
	for i := range 3000 {
		fmt.Fprint(&vocabulary, " the word", i, " word", i%50)
	}
	s := alone(b, Ranker{}, Limits{})
	body := cohereBody("word1 word2 word300", randomTexts(rand.New(rand.NewPCG(1, 2)), vocabulary.String(), 100, 120))
	for b.Loop() {
		if r := s.answerCohere(b.Context(), body); r.status != http.StatusOK {
			b.Fatalf("%s", r.body)
		}
	}
}
