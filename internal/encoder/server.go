package encoder

// An embeddings server speaks OpenAI's JSON, and a rerank server Cohere's:
//
//	{"model": "m", "input": ["a", "b"]}                      {"data": [{"index": 0, "embedding": [0.1, …]}, …]}
//	{"model": "m", "query": "q", "documents": ["a", "b"]}    {"results": [{"index": 1, "relevance_score": 0.9}, …]}

import (
	"context"
	"fmt"
	"math"
	"net/url"
	"regexp"
	"strings"

	"secondpass/internal/record"
	"secondpass/internal/remote"
)

// The variables that hold the servers' keys.
const (
	keyVariable      = "SECONDPASS_ENCODER_KEY"
	crossKeyVariable = "SECONDPASS_CROSS_ENCODER_KEY"
)

// longestText is in characters, and about 500 tokens of English. Servers refuse a text that is too long for their model.
const longestText = 2000

type server struct {
	info    Info
	client  *remote.Client
	address *url.URL
	model   string
}

var versioned = regexp.MustCompile(`/v\d+$`)

// newServer completes an address that stops at the host, or at the version.
func newServer(o Options, variable, version, route string) (server, error) {
	credentials := remote.Bearer(variable)
	address, err := remote.ParseURL(o.Source, credentials)
	if err != nil {
		return server{}, err
	}
	switch path := strings.TrimRight(address.Path, "/"); {
	case path == "":
		address.Path = version + route
	case versioned.MatchString(path):
		address.Path = path + route
	}
	name := strings.TrimSpace(remote.Show(address) + " " + o.ServerModel)
	info := Info{Encoder: identify(name, address.String(), o.ServerModel, route, longestText, prefixes{}.replacedBy(o))}
	return server{info, remote.New(address, credentials, o.Timeout), address, o.ServerModel}, nil
}

func (s server) Info() Info   { return s.info }
func (s server) Close() error { return nil }

func shortened(text string) string { return fmt.Sprintf("%.*s", longestText, text) }

// result is an item of either server's answer. A null among the numbers is how some write NaN.
type result struct {
	Index     *int       `json:"index"`
	Embedding []*float64 `json:"embedding"`
	Score     *float64   `json:"relevance_score"`
}

// inOrder gives each input its result's numbers.
func inOrder(results []result, inputs int, numbers func(result) []*float64) ([]record.Vector, error) {
	if len(results) != inputs {
		return nil, fmt.Errorf("it answered with %d results for %d texts", len(results), inputs)
	}
	vectors := make([]record.Vector, inputs)
	for place, r := range results {
		if r.Index != nil {
			place = *r.Index
		}
		if place < 0 || place >= inputs || vectors[place] != nil {
			return nil, fmt.Errorf("its answer has the index %d twice, or for no text that was sent", place)
		}
		vectors[place] = record.Vector{}
		for _, x := range numbers(r) {
			if x == nil {
				x = new(math.NaN())
			}
			vectors[place] = append(vectors[place], float32(*x))
		}
	}
	return vectors, nil
}

type embeddingServer struct {
	server
	prefixes prefixes
}

func openEmbeddingServer(o Options) (Model, error) {
	s, err := newServer(o, keyVariable, "/v1", "/embeddings")
	s.info.Batch = 32
	return embeddingServer{s, prefixes{}.replacedBy(o)}, err
}

func (s embeddingServer) Run(ctx context.Context, inputs []Input) ([]record.Vector, error) {
	request := struct {
		Model string   `json:"model,omitempty"`
		Input []string `json:"input"`
	}{Model: s.model}
	for _, in := range inputs {
		prefix, text := s.prefixes.of(in)
		request.Input = append(request.Input, prefix+shortened(text))
	}
	var answer struct{ Data []result }
	if err := s.client.Post(ctx, s.address, request, &answer); err != nil {
		return nil, err
	}
	return inOrder(answer.Data, len(inputs), func(r result) []*float64 { return r.Embedding })
}

type rerankServer struct{ server }

func openRerankServer(o Options) (Model, error) {
	s, err := newServer(o, crossKeyVariable, "/v2", "/rerank")
	s.info.Batch = 100
	return rerankServer{s}, err
}

func (s rerankServer) Run(ctx context.Context, inputs []Input) ([]record.Vector, error) {
	request := struct {
		Model     string   `json:"model,omitempty"`
		Query     string   `json:"query"`
		Documents []string `json:"documents"`
		TopN      int      `json:"top_n"`
	}{Model: s.model, Query: shortened(inputs[0].Query), TopN: len(inputs)}
	for _, in := range inputs {
		request.Documents = append(request.Documents, shortened(in.Document))
	}
	var answer struct{ Results []result }
	if err := s.client.Post(ctx, s.address, request, &answer); err != nil {
		return nil, err
	}
	return inOrder(answer.Results, len(inputs), func(r result) []*float64 { return []*float64{r.Score} })
}
