package main

import (
	"cmp"
	"io"
	"iter"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"secondpass/internal/eval"
	"secondpass/internal/output"
	"secondpass/internal/record"
	"secondpass/internal/report"
)

func compareCommand() *cli.Command {
	return &cli.Command{
		Name:      "compare",
		Usage:     "test runs against a baseline, topic by topic",
		ArgsUsage: "QRELS BASELINE RUN...",
		Description: `Prints each run's mean, its wins, ties and losses, and the p-values of a paired
t-test and a randomisation test, before and after Holm's correction over the runs.
A run that lacks a topic which another has scores 0 on it.

Examples:

   secondpass compare qrels.txt engine.txt reranked.txt --html report.html
   secondpass compare -m map -m P.10 --summary --format latex qrels.txt engine.txt a.txt b.txt`,
		Flags: slices.Concat([]cli.Flag{
			&cli.BoolFlag{Name: "summary", Usage: "print one row a run, marked by the corrected t-test: " + eval.StarsLegend},
			&cli.BoolFlag{Name: "per-topic", Aliases: []string{"q"}, Usage: "print each topic's values instead"},
			&cli.PathFlag{Name: "html", Usage: "also write a self-contained report to `FILE`"},
			&cli.PathFlag{Name: "db", Usage: "add each topic's timeline, terms and texts to the report from the database `FILE`"},
			&cli.StringFlag{Name: "run", DefaultText: "the baseline, or the only one", Usage: "take those from the stored run `NAME`"},
			repeated("", "set", "find them with the parameter `KEY=VALUE`"),
			formatFlag(output.TableFormats...),
			outputFlag(),
		}, measureFlags("map", "P.30", "ndcg_cut.10"), looseFileFlags("qrels", "run")),
		Action: action(runCompare),
	}
}

func runCompare(in *invocation) error {
	files, err := in.operands(3, many)
	if err != nil {
		return err
	}
	evaluator, err := in.newEvaluator()
	if err != nil {
		return err
	}
	if err := in.checkCompare(evaluator, files); err != nil {
		return err
	}
	if err := in.loadJudgements(evaluator, files[0]); err != nil {
		return err
	}
	systems, runs, err := in.scoreRuns(evaluator, files[1:])
	if err != nil {
		return err
	}
	comparison, err := evaluator.Compare(systems...)
	if err != nil {
		return err
	}
	for _, note := range comparison.Notes {
		in.warn(note)
	}
	if in.IsSet("html") {
		if err := in.writeReport(report.New(evaluator, comparison, runs), files[1]); err != nil {
			return err
		}
	}
	return in.write(func(w io.Writer) error { return in.comparisonTable(comparison).Write(w, in.String("format")) })
}

func (in *invocation) checkCompare(evaluator *eval.Evaluator, files []string) error {
	if _, err := in.choice("format", output.TableFormats...); err != nil {
		return err
	}
	if err := eval.Comparable(evaluator.Measures); err != nil {
		return usageError{err}
	}
	if in.Bool("summary") && in.Bool("per-topic") {
		return usagef("choose one of --summary and --per-topic")
	}
	if in.IsSet("html") && filepath.Clean(in.String("html")) == filepath.Clean(cmp.Or(in.String("output"), "-")) {
		return usagef("the report and the table need different files: change --html or -o")
	}
	if in.IsSet("db") && !in.IsSet("html") {
		return usagef("--db adds to the report, so it needs --html")
	}
	if err := in.protect(append(files, in.String("freshness"), in.String("topics"), in.String("db"))...); err != nil {
		return err
	}
	return output.CheckTarget(in.String("html"), in.inputs)
}

// scoreRuns returns the rankings too if the report needs them.
func (in *invocation) scoreRuns(evaluator *eval.Evaluator, files []string) ([]eval.System, [][]record.Ranking, error) {
	systems, runs := make([]eval.System, len(files)), make([][]record.Ranking, len(files))
	for i, name := range shortNames(files) {
		run := in.readRun(files[i])
		if in.IsSet("html") {
			run = recording(run, &runs[i])
		}
		system, err := in.scoreRun(evaluator, name, run)
		if err != nil {
			return nil, nil, err
		}
		if in.Bool("complete") {
			evaluator.Complete(system)
		}
		systems[i] = system
	}
	return systems, runs, nil
}

func (in *invocation) comparisonTable(c *eval.Comparison) output.Table {
	switch {
	case in.Bool("summary"):
		return c.Summary(func(r eval.Result) float64 { return r.T.Holm })
	case in.Bool("per-topic"):
		return c.TopicTable()
	}
	return c.Table()
}

// writeReport writes the page, with whatever is known about its topics and documents.
func (in *invocation) writeReport(page *report.Page, baseline string) error {
	if in.IsSet("db") {
		if err := in.addDetails(page, baseline); err != nil {
			return err
		}
	}
	return in.writeFile(in.String("html"), page.Write)
}

// recording passes a run on, and keeps its rankings as they go by.
func recording(run iter.Seq2[record.Ranking, error], kept *[]record.Ranking) iter.Seq2[record.Ranking, error] {
	return func(yield func(record.Ranking, error) bool) {
		for ranking, err := range run {
			if *kept = append(*kept, ranking); !yield(ranking, err) {
				return
			}
		}
	}
}

// shortNames drops the folders from paths, unless it takes them to tell two apart.
func shortNames(paths []string) []string {
	names := make([]string, len(paths))
	for i, path := range paths {
		if names[i] = filepath.Base(path); slices.Contains(names[:i], names[i]) {
			return paths
		}
	}
	return names
}
