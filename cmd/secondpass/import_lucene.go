package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
)

func importLuceneCommand(collection []cli.Flag) *cli.Command {
	const fields, search = "Fields", "First run"
	return &cli.Command{
		Name:  "lucene",
		Usage: "store the statistics and documents of a Lucene 8, 9 or 10 index",
		Description: `Runs a small Java program against your own Lucene jars, and only reads the index.
Given a run, or asked to search for one, it takes only the candidates' documents.

Examples:

   secondpass import lucene --db job.db --index index/ --classpath lib/ --run run.txt
   secondpass import lucene --db job.db --index index/ --classpath lib/ --topics topics.txt --search bm25`,
		Flags: slices.Concat([]cli.Flag{
			requiredDBFlag("import into the database `FILE`, creating it if need be"),
			repeated("", "index", "read the index in `DIR`; for shards, give each one's"),
			text("", "classpath", "use the Lucene `JARS`: a list of jars, or a folder of them"),
			text("", "java", "run `PROGRAM`, not the java of JAVA_HOME or PATH"),
			repeated("", "topics", "also store the topics in `FILE`"),
			text("", "analyzer-class", "have the index's analyzer `CLASS` analyse the topics"),
			&cli.BoolFlag{Name: "whole-index", Usage: "take every document, even if there is a run"},
			tweetTimesFlag(""),
			&cli.StringFlag{Category: fields, Name: "field", Value: "contents", Usage: "take terms and statistics from `FIELD`"},
			&cli.StringFlag{Category: fields, Name: "id-field", Value: "id", Usage: "take a document's id from `FIELD`"},
			&cli.StringFlag{Category: fields, Name: "text-field", DefaultText: "--field, or what raw or _source has of it", Usage: "take its stored text from `FIELD`"},
			&cli.StringFlag{Category: fields, Name: "date-field", Aliases: []string{"time-field"}, Usage: "take its date from `FIELD`"},
			text(search, "run", "also store the run in `FILE`"),
			text(search, "search", "search the topics by `MODEL`, bm25 or dirichlet, and store that run"),
			&cli.StringFlag{Category: search, Name: "name", DefaultText: "the file's name, or lucene", Usage: "store the run as `NAME`"},
			&cli.IntFlag{Category: search, Name: "hits", Value: 1000, Usage: "keep `N` candidates a topic"},
			&cli.Float64Flag{Category: search, Name: "k1", Value: 0.9, Usage: "BM25's `K1`"},
			&cli.Float64Flag{Category: search, Name: "b", Value: 0.4, Usage: "BM25's `B`"},
			&cli.Float64Flag{Category: search, Name: "mu", Value: 1000, Usage: "Dirichlet's `MU`"},
		}, collection, analyzerFlags(), readFlags("run", "topics")),
		Action: action(runImportLucene),
	}
}

func runImportLucene(in *invocation) error {
	// A pattern such as --index shards/*/index leaves the later shards as operands.
	shards := append(in.StringSlice("index"), in.Args().Slice()...)
	if !in.IsSet("index") || in.String("classpath") == "" {
		return usagef("give the index with --index and Lucene's jars with --classpath")
	}
	if err := in.checkSearch(); err != nil {
		return err
	}
	files, err := in.importedFiles()
	if err != nil {
		return err
	}
	files.Run = in.String("run")
	index := bridge.LuceneIndex{Dir: strings.Join(shards, string(filepath.ListSeparator)), Classpath: in.String("classpath"), Java: in.String("java"),
		Field: in.String("field"), IDField: in.String("id-field"), TextField: in.String("text-field"), DateField: in.String("date-field"),
		VectorField:   in.String("vector-field"),
		AnalyzerClass: in.String("analyzer-class"), WholeIndex: in.Bool("whole-index"),
		Search: in.String("search"), Hits: in.Int("hits"), K1: in.Float64("k1"), B: in.Float64("b"), Mu: in.Float64("mu")}
	return in.importing(func(db *bridge.DB) error { return db.ImportLucene(in.ctx, index, files) })
}

// checkSearch refuses the flags that would otherwise have no effect.
func (in *invocation) checkSearch() error {
	if in.IsSet("search") {
		if _, err := in.choice("search", "bm25", "dirichlet"); err != nil {
			return err
		}
	} else if in.IsSet("hits") {
		return usagef("--hits needs --search")
	}
	for _, parameter := range []struct{ flag, search string }{{"k1", "bm25"}, {"b", "bm25"}, {"mu", "dirichlet"}} {
		if in.IsSet(parameter.flag) && in.String("search") != parameter.search {
			return usagef("--%s needs --search %s", parameter.flag, parameter.search)
		}
	}
	if in.Int("hits") <= 0 || in.Float64("mu") <= 0 || in.Float64("k1") <= 0 {
		return usagef("--hits, --k1 and --mu must be above 0")
	}
	return nil
}
