// Package engine reads a search server's index over HTTP: the hits of a query, their
// text, the terms that it makes of a text, and its counts. It never changes the index.
package engine

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"strings"
	"time"

	"secondpass/internal/record"
	"secondpass/internal/remote"
)

// Engine is one field of an index. It is safe for concurrent use.
type Engine interface {
	// Request returns what searches for a topic's text, with no filter.
	Request() Request
	// Search returns the best hits in the engine's order. It may change request.
	Search(ctx context.Context, request Request, filters []any, hits int) ([]Hit, error)
	// Fetch returns the documents of those hits that are still there, with no terms.
	Fetch(ctx context.Context, hits []Hit) ([]record.Document, error)
	// Analyze returns the tokens that the engine would index for each text.
	Analyze(ctx context.Context, texts []string) ([][]record.Token, error)
	// AnalyzeQuery returns the tokens that it would search for.
	AnalyzeQuery(ctx context.Context, text string) ([]record.Token, error)
	// Totals covers all shards.
	Totals(ctx context.Context) (record.Statistic, error)
	// Count covers all shards, and leaves out the terms that the index lacks.
	Count(ctx context.Context, terms []string) ([]record.Statistic, error)
}

// The kinds of engine.
const (
	Solr       = "solr"
	OpenSearch = "opensearch"
)

// Options say where to read. Kind, URL and Field are required.
type Options struct {
	Kind, URL string
	// CAFile has certificates to trust beside the system's.
	CAFile  string
	Timeout time.Duration

	Field, IDField, DateField, VectorField string
	TextFields                             []string

	// Warn and Tell may be called from any goroutine.
	Warn, Tell func(message string)
}

// Hit is a document that a search found.
type Hit struct {
	// Doc is empty if it has no id, and Score is NaN if the search gave none.
	record.Hit
	// key and index find it again.
	key, index string
}

// pageSize is the most that OpenSearch gives at once by default.
const pageSize = 10_000

// Open checks the options against the index's schema.
func Open(ctx context.Context, o Options) (Engine, error) {
	credentials := remote.Login("SECONDPASS_ENGINE")
	address, err := remote.ParseURL(o.URL, credentials)
	if err != nil {
		return nil, err
	}
	address.Path, address.RawPath = strings.TrimRight(address.Path, "/"), ""
	s := server{Options: o, address: address, client: remote.New(address, credentials, o.Timeout)}
	s.client.CAOption = "--ca-file"
	if o.CAFile != "" {
		if err := s.client.Trust(o.CAFile); err != nil {
			return nil, err
		}
	}
	switch o.Kind {
	case Solr:
		return openSolr(ctx, s)
	case OpenSearch:
		return openOpenSearch(ctx, s)
	}
	return nil, fmt.Errorf("there is no engine %q; choose %s or %s", o.Kind, Solr, OpenSearch)
}

// Name is how messages and the store know an index. It has no key that the address may hold.
func Name(address string) string {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" {
		return "the server"
	}
	return strings.TrimRight(remote.Show(parsed), "/")
}

// server is what both engines have.
type server struct {
	Options
	client  *remote.Client
	address *url.URL
}

// at adds to the path of an address, and to its query.
func at(base *url.URL, path string, parameters url.Values) *url.URL {
	address := *base
	address.Path += path
	if base.RawQuery != "" && len(parameters) > 0 {
		address.RawQuery += "&"
	}
	address.RawQuery += parameters.Encode()
	return &address
}

func noSuchField(kind, name, flag string, others []string) error {
	return fmt.Errorf("it has no %s %q; give %s one of: %s", kind, name, flag, cmp.Or(fmt.Sprintf("%.1000s", strings.Join(others, ", ")), "(none)"))
}
