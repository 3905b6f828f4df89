package bridge

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"secondpass/bridge/internal/engine"
	"secondpass/bridge/internal/source"
	"secondpass/internal/input"
	"secondpass/internal/store"
)

// SearchServer says what to take from Solr or OpenSearch. Engine, URL and Field are
// required. The index is only read.
//
// A login is taken from $SECONDPASS_ENGINE_USER and $SECONDPASS_ENGINE_PASSWORD, or from $SECONDPASS_ENGINE_TOKEN.
type SearchServer struct {
	// Engine is "solr" or "opensearch", which also stands for Elasticsearch.
	Engine string
	// URL ends in the core, the collection, the index or an alias.
	URL string
	// CAFile has certificates to trust beside the system's.
	CAFile string
	// Timeout is for one request: a minute by default.
	Timeout time.Duration

	// Field is the indexed text. The others are by default the engine's own id, the fields
	// that Field is filled from, and the index's date field; a DateField "none" takes none.
	Field, IDField, DateField, VectorField string
	TextFields                             []string

	// Template is a file with the JSON of a search, where {{query}} stands for a topic's
	// text and {{time}} for its time. Requests, in its place, is a file that Expand wrote.
	Template, Requests string
	// Filters are clauses in JSON, or queries in the engine's syntax.
	Filters []string
	// Hits is the most candidates of a topic: 1000 by default.
	Hits int
}

// ImportServer searches the topics of in, or else the stored ones. It stores the run, its
// candidates with the engine's terms, and the whole index's counts of those terms, all or
// none. The run is stored under in.RunName, by default the Engine.
func (db *DB) ImportServer(ctx context.Context, server SearchServer, in Inputs) error {
	switch {
	case server.URL == "" || server.Field == "":
		return &UsageError{Message: "a server needs its URL and a Field"}
	case in.Run != "":
		return &UsageError{Message: "the server makes the run, so give none"}
	case server.Template != "" && server.Requests != "":
		return &UsageError{Message: "give --template or --requests, not both"}
	case server.Hits < 0 || server.Hits > input.MaxCandidates || server.Timeout < 0:
		return &UsageError{Message: fmt.Sprintf("--hits must be from 1 to %d, and --timeout above 0", input.MaxCandidates)}
	}
	searches, err := db.searches(ctx, server)
	if err != nil {
		return err
	}
	in.Collection = cmp.Or(in.Collection, store.Target)
	in.server = &source.Server{Searches: searches, Collection: in.Collection, Workers: db.store.Workers(), Progress: db.progress,
		Engine: engine.Options{Kind: server.Engine, URL: server.URL, CAFile: server.CAFile, Timeout: server.Timeout,
			Field: server.Field, IDField: server.IDField, DateField: server.DateField, VectorField: server.VectorField, TextFields: server.TextFields,
			Warn: db.warn, Tell: db.tell}}
	return db.Import(ctx, in)
}

func (*DB) searchServer(in *Inputs) source.Source {
	if in.server == nil {
		return nil
	}
	return in.server
}

func (db *DB) searches(ctx context.Context, server SearchServer) (s engine.Searches, err error) {
	s.Hits = cmp.Or(server.Hits, 1000)
	for _, text := range server.Filters {
		filter, err := engine.ParseFilter(server.Engine, strings.TrimSpace(text))
		if err != nil {
			return s, &UsageError{Message: "--filter: " + err.Error()}
		}
		s.Filters = append(s.Filters, filter)
	}
	switch options := (input.Options{Warn: db.warn}); {
	case server.Template != "":
		err = input.Read(ctx, server.Template, options, s.ReadTemplate)
	case server.Requests != "":
		err = input.Read(ctx, server.Requests, options, s.ReadRequests)
	}
	return s, err
}
