package main

import (
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
)

func serveCommand() *cli.Command {
	const limits = "Limits"
	return &cli.Command{
		Name:  "serve",
		Usage: "rerank one topic a request, over HTTP or standard input",
		Description: `A request is JSON, sent to POST /v1/rerank or as one line with --stdio:

   {"query": "harbour bridge", "candidates": [{"id": "a", "score": 7.1}, {"id": "b", "score": 6.9, "text": "..."}]}

POST /v2/rerank has Cohere's shape, GET /metrics is for Prometheus, and GET /openapi.json
describes them all. The database is never changed. Without one, the statistics are those
of each request's own documents. Any address but loopback
needs a token, from SECONDPASS_TOKEN or --token-file. On SIGTERM or
Ctrl-C, open requests are finished.

Examples:

   secondpass serve
   secondpass serve --db job.db --listen 127.0.0.1:8080
   secondpass serve --db stats.db --stdio < requests.jsonl`,
		Flags: slices.Concat([]cli.Flag{
			requiredDBFlag("take statistics and documents from the database `FILE`"),
			&cli.StringFlag{Name: "listen", Value: "127.0.0.1:8080", Usage: "listen on `HOST:PORT`; port 0 picks a free one"},
			&cli.BoolFlag{Name: "stdio", Usage: "answer each line of standard input with a line of standard output"},
			&cli.PathFlag{Name: "token-file", Usage: "require the bearer token in `FILE`"},
			&cli.StringFlag{Name: "collection", Value: "target", Usage: "rank the collection `NAME`"},
			repeated("", "resource", "take context only from the stored resource `NAME`"),
			repeated("", "fresh", "take fresh terms only from the stored source `NAME`"),
			&cli.Int64Flag{Category: limits, Name: "max-body", Value: 16 << 20, Usage: "refuse a request of more than `BYTES`"},
			&cli.IntFlag{Category: limits, Name: "max-candidates", Value: 10_000, Usage: "refuse more than `N` candidates"},
			&cli.DurationFlag{Category: limits, Name: "timeout", Value: 10 * time.Second, Usage: "give up on a request after `TIME`"},
		}, rankerFlags(), methodFlags(), analyzerFlags()),
		Action: action(runServe),
	}
}

func runServe(in *invocation) error {
	if _, err := in.operands(0, 0); err != nil {
		return err
	}
	if in.Bool("stdio") && in.IsSet("listen") {
		return usagef("choose one of --listen and --stdio")
	}
	job, err := in.method()
	if err != nil {
		return err
	}
	job.Resources, job.Fresh = in.list("resource"), in.list("fresh")
	job.Collection = in.String("collection")
	ranker, err := in.ranker()
	if err != nil {
		return err
	}
	token, err := in.token()
	if err != nil {
		return err
	}
	limits := bridge.Limits{BodyBytes: in.Int64("max-body"), Candidates: in.Int("max-candidates"), Time: in.Duration("timeout")}
	if limits.BodyBytes <= 0 || limits.Candidates <= 0 || limits.Time <= 0 {
		return usagef("--max-body, --max-candidates and --timeout must be above 0")
	}
	return in.withServedDB(func(db *bridge.DB) error {
		service, err := db.Service(in.ctx, job, ranker, limits)
		if err != nil {
			return err
		}
		defer service.Close()
		if in.Bool("stdio") {
			return service.ServeLines(in.ctx, os.Stdin, in.App.Writer)
		}
		return service.ListenAndServe(in.ctx, in.String("listen"), token, func(address net.Addr) {
			say(in.App.ErrWriter, "listening on http://"+address.String())
		})
	})
}

// withServedDB opens --db to read, or else makes a temporary database with the analyzer that was asked for.
func (in *invocation) withServedDB(use func(*bridge.DB) error) error {
	analyzer, err := in.analyzer()
	switch {
	case err != nil:
		return err
	case !in.IsSet("db"):
		return in.withDB(bridge.Options{}, func(db *bridge.DB) error {
			if err := db.Import(in.ctx, bridge.Inputs{Analyzer: analyzer}); err != nil {
				return err
			}
			return use(db)
		})
	case in.anySet(analyzerFlags()):
		return usagef("a database has its own analyzer, which 'secondpass import analyzer' changes")
	}
	return in.withStoredDB(bridge.Options{ReadOnly: true}, use)
}

// token comes from a file or the environment, since a flag's value shows in ps.
func (in *invocation) token() (string, error) {
	if !in.IsSet("token-file") {
		return strings.TrimSpace(os.Getenv("SECONDPASS_TOKEN")), nil
	}
	content, err := os.ReadFile(in.String("token-file"))
	token := strings.TrimSpace(string(content))
	if err == nil && token == "" {
		err = fmt.Errorf("%s holds no token", in.String("token-file"))
	}
	return token, err
}
