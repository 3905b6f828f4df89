package main

import (
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
)

// searchEngine is what the commands of two engines differ in.
type searchEngine struct {
	name, usage, url string
	aliases          []string
}

var (
	solrEngine       = searchEngine{name: "solr", usage: "search Solr, and store the run, its candidates and their statistics", url: "http://localhost:8983/solr/news"}
	openSearchEngine = searchEngine{name: "opensearch", usage: "the same for OpenSearch; it is untested against Elasticsearch", url: "http://localhost:9200/news", aliases: []string{"elasticsearch"}}
)

func importServerCommand(e searchEngine, collection []cli.Flag) *cli.Command {
	const fields, search, connection = "Fields", "First run", "Connection"
	return &cli.Command{
		Name:    e.name,
		Aliases: e.aliases,
		Usage:   e.usage,
		Description: `Only reads the index. A login comes from SECONDPASS_ENGINE_USER and
SECONDPASS_ENGINE_PASSWORD, or from SECONDPASS_ENGINE_TOKEN.

Example:

   secondpass import ` + e.name + ` --db job.db --url ` + e.url + ` --field body --topics topics.tsv`,
		Flags: slices.Concat([]cli.Flag{
			requiredDBFlag("import into the database `FILE`, creating it if need be"),
			text("", "url", "read the index at `URL`"),
			text("", "field", "search `FIELD`, and take its terms and statistics"),
			repeated("", "topics", "search the topics in `FILE`, not the stored ones"),
			repeated("", "qrels", "give the run the judgements in `FILE`"),
			tweetTimesFlag(""),
			&cli.StringFlag{Category: fields, Name: "id-field", DefaultText: "the engine's own id", Usage: "take a document's id from `FIELD`"},
			repeated(fields, "text-field", "take its text from `FIELDS`, not from those that fill --field"),
			&cli.StringFlag{Category: fields, Name: "date-field", Aliases: []string{"time-field"}, DefaultText: "the index's date field", Usage: "take its date from `FIELD`, or none"},
			&cli.IntFlag{Category: search, Name: "hits", Value: 1000, Usage: "keep `N` candidates a topic"},
			text(search, "template", "send the JSON search in `FILE`, with each topic's text for {{query}} and its time for {{time}}"),
			text(search, "requests", "send the searches that expand wrote to `FILE`"),
			repeated(search, "filter", "keep only the documents that match `QUERY`, in the engine's syntax or as a JSON clause"),
			&cli.StringFlag{Category: search, Name: "name", DefaultText: e.name, Usage: "store the run as `NAME`"},
			text(connection, "ca-file", "also trust the PEM certificates in `FILE`"),
			&cli.DurationFlag{Category: connection, Name: "timeout", Value: time.Minute, Usage: "give up on a request after `TIME`"},
			&cli.IntFlag{Category: connection, Name: "workers", DefaultText: "one a core", Usage: "keep `N` requests open"},
		}, collection, analyzerFlags(), readFlags("topics", "qrels")),
		Action: action(func(in *invocation) error { return runImportServer(in, e.name) }),
	}
}

func runImportServer(in *invocation, engine string) error {
	if _, err := in.operands(0, 0); err != nil {
		return err
	}
	if in.Int("hits") <= 0 || in.Duration("timeout") <= 0 {
		return usagef("--hits and --timeout must be above 0")
	}
	files, err := in.importedFiles()
	if err != nil {
		return err
	}
	server := bridge.SearchServer{Engine: engine, URL: in.String("url"), CAFile: in.String("ca-file"), Timeout: in.Duration("timeout"),
		Field: in.String("field"), IDField: in.String("id-field"), TextFields: in.list("text-field"), DateField: in.String("date-field"),
		VectorField: in.String("vector-field"),
		Template:    in.String("template"), Requests: in.String("requests"), Filters: in.StringSlice("filter"), Hits: in.Int("hits")}
	if server.URL == "" || server.Field == "" {
		return usagef("give the index with --url, and its text field with --field")
	}
	return in.importing(func(db *bridge.DB) error { return db.ImportServer(in.ctx, server, files) })
}
