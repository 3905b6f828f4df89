package encoder

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"secondpass/internal/encoder/encodertest"
	"secondpass/internal/record"
	"secondpass/internal/store"
	"secondpass/sql"
)

// bench is a cache over an empty store.
type bench struct {
	*Cache
	t     testing.TB
	store *store.Store
}

func newBench(t testing.TB, model Model, workers int) bench {
	t.Helper()
	opened, err := sql.Open(t.Context(), "", sql.Options{})
	must(t, err)
	s := (*store.Store)(opened)
	b := bench{NewCache("encoder", model, s.Shelf(model.Info().Encoder), workers, func(int) {}), t, s}
	t.Cleanup(func() {
		must(t, b.Close(t.Context()))
		must(t, s.Close())
	})
	return b
}

func (b bench) vectors(inputs ...Input) (vectors []record.Vector, err error) {
	err = b.store.ReadOne(b.t.Context(), func(session *store.Session) error {
		vectors, err = b.Vectors(b.t.Context(), session, inputs)
		return err
	})
	return vectors, err
}

func TestEachTextIsEncodedOnceHoweverManyWantIt(t *testing.T) {
	server := encodertest.NewServer(t)
	model, err := Open(Options{Source: server.URL})
	must(t, err)
	b := newBench(t, model, 3)
	var topics sync.WaitGroup
	for seed := range uint64(12) {
		topics.Go(func() {
			random := rand.New(rand.NewPCG(seed, 1))
			var inputs []Input
			for range 100 {
				inputs = append(inputs, Input{Document: fmt.Sprint("text ", random.IntN(300))})
			}
			vectors, err := b.vectors(inputs...)
			for i, in := range inputs {
				if err != nil || !slices.Equal(vectors[i], encodertest.Embed(in.Document)) {
					t.Errorf("%q has another's vector, or the error %v", in.Document, err)
				}
			}
		})
	}
	topics.Wait()
	texts := slices.Sorted(slices.Values(server.Texts()))
	if sent, distinct := len(texts), len(slices.Compact(texts)); sent != distinct || sent < 250 {
		t.Errorf("%d texts were sent, of which %d are distinct", sent, distinct)
	}
}

// answering starts a server that gives one answer, and notes the last request.
func answering(t *testing.T, answer string, request *string) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		*request = fmt.Sprint(r.URL, " ", r.Header.Get("Authorization"), " ", string(body))
		fmt.Fprint(w, answer)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestRequests(t *testing.T) {
	t.Setenv(keyVariable, "one")
	t.Setenv(crossKeyVariable, "other")
	var got string
	url := answering(t, `{"data": [{"embedding": [1]}], "results": [{"index": 0, "relevance_score": 1}]}`, &got)
	for _, c := range []struct {
		open func(Options) (Model, error)
		Options
		Input
		want string
	}{
		{Open, Options{Source: url}, Input{Query: `a "b"`}, `/v1/embeddings Bearer one {"input":["a \"b\""]}`},
		{Open, Options{Source: url + "/v1/", ServerModel: "m", DocumentPrefix: new("p: ")}, Input{Document: strings.Repeat("é", 3000)},
			`/v1/embeddings Bearer one {"model":"m","input":["p: ` + strings.Repeat("é", longestText) + `"]}`},
		{Open, Options{Source: url + "/embed?v=2"}, Input{Query: "a"}, `/embed?v=2 Bearer one {"input":["a"]}`},
		{OpenCross, Options{Source: url}, Input{"q", "d"}, `/v2/rerank Bearer other {"query":"q","documents":["d"],"top_n":1}`},
	} {
		_, err := runOne(t, c.open, c.Options, c.Input)
		if err != nil || got != c.want {
			t.Errorf("sent %.200s (error %v), want %.200s", got, err, c.want)
		}
	}
}

func TestAFaultyAnswerIsRefusedWithItsCause(t *testing.T) {
	for data, cause := range map[string]string{
		`{"embedding": [1]}`:                                            "1 results for 2 texts",
		`{"embedding": [1]}, {"embedding": [1, 2]}`:                     "2 dimensions after those of 1",
		`{"embedding": [1]}, {"embedding": [NaN]}`:                      "NaN",
		`{"embedding": [1]}, {"embedding": [-Infinity]}`:                "infinity",
		`{"embedding": [1]}, {"embedding": [null]}`:                     `"b" holds a NaN`,
		`{"embedding": [1]}, {"embedding": [1e39]}`:                     "infinity",
		`{"embedding": [1]}, {}`:                                        "is empty",
		`{"embedding": [1]}, {"embedding": "AACAPw=="}`:                 "not the JSON that was expected",
		`{"index": 1, "embedding": [1]}, {"index": 1, "embedding": []}`: "index 1 twice",
	} {
		model, err := Open(Options{Source: answering(t, `{"data": [`+data+`]}`, new(string))})
		must(t, err)
		_, err = newBench(t, model, 1).vectors(Input{Document: "a"}, Input{Document: "b"})
		wantError(t, err, cause)
	}
}
