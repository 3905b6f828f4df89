package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
)

func expandCommand() *cli.Command {
	return &cli.Command{
		Name:  "expand",
		Usage: "write weighted queries for a second retrieval",
		Description: `indri is a parameter file for IndriRunQuery. lucene is a line for each topic: its
id, a tab, and a query for the classic QueryParser. solr and opensearch have the JSON
of a search after the tab, which 'import solr --requests' sends. json is an object a line.

Examples:

   secondpass expand --db job.db --method rm3 --syntax indri -o queries.xml
   secondpass expand --db job.db --method burst --syntax lucene -o queries.tsv`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "method", Value: "rm3", Usage: "expand by `METHOD`: sdm, rm3, context, fresh or burst"},
			&cli.StringFlag{Name: "syntax", Aliases: []string{"format"}, Usage: "write for `ENGINE`: indri, lucene, solr, opensearch or json"},
			&cli.StringFlag{Name: "field", DefaultText: "the one that was imported", Usage: "have Solr or OpenSearch search `FIELD`"},
			&cli.BoolFlag{Name: "analyzed", Usage: "write index terms, not words, for a parser that does not analyse them"},
			outputFlag(),
		}, jobFlags()),
		Action: action(runExpand),
	}
}

func runExpand(in *invocation) error {
	if !in.IsSet("syntax") {
		return usagef("say what to write for: --syntax indri, lucene, solr, opensearch or json")
	}
	syntax, err := in.choice("syntax", "indri", "lucene", "solr", "opensearch", "elasticsearch", "json")
	if err != nil {
		return err
	}
	expansion := bridge.Expansion{Method: in.String("method"), Syntax: syntax, Field: in.String("field"), Analyzed: in.Bool("analyzed")}
	return in.withJob(0, func(db *bridge.DB, job bridge.Job) error {
		return in.write(func(w io.Writer) error { return db.Expand(in.ctx, job, expansion, w) })
	})
}
