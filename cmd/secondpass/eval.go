package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/internal/eval"
	"secondpass/internal/record"
)

func evalCommand() *cli.Command {
	names := eval.MeasureNames()
	return &cli.Command{
		Name:      "eval",
		Usage:     "score a run, with trec_eval's flags and layout",
		ArgsUsage: "QRELS RUN",
		Description: `Examples:

   secondpass eval qrels.txt run.txt
   secondpass eval -q -M100 -m map -m P.5,10 qrels.txt run.txt
   secondpass eval -m RR@10 -m Judged@10 -m 'AP(rel=2)' qrels.txt run.txt
   secondpass eval -m dcrf.10 -m ndcrf.10 --freshness fresh-qrels.txt qrels.txt run.txt

Measures, under these names or those of ir_measures, or 'official' for trec_eval's default set:

   ` + strings.Join(names[:len(names)/2], " ") + "\n   " + strings.Join(names[len(names)/2:], " "),
		Flags: slices.Concat([]cli.Flag{
			&cli.BoolFlag{Name: "per-topic", Aliases: []string{"q"}, Usage: "print each topic's values too"},
			&cli.BoolFlag{Name: "no-summary", Aliases: []string{"n"}, Usage: "leave out the values over all topics"},
			&cli.BoolFlag{Name: "match-topics", Usage: "let topic MB001 meet topic 1, which trec_eval does not"},
			outputFlag(),
		}, measureFlags("official"), trecEvalFlags(), looseFileFlags("qrels", "run")),
		Action: action(runEval),
	}
}

func runEval(in *invocation) error {
	if in.Bool("version") {
		cli.ShowVersion(in.Context)
		return nil
	}
	if err := in.checkTrecEvalFormats(); err != nil {
		return err
	}
	files, err := in.operands(2, 2)
	if err != nil {
		return err
	}
	evaluator, err := in.newEvaluator()
	if err != nil {
		return err
	}
	if err := in.protect(files[0], files[1], in.String("freshness"), in.String("topics"), in.String("zscores")); err != nil {
		return err
	}
	if err := in.loadJudgements(evaluator, files[0]); err != nil {
		return err
	}
	evaluator.ExactIDs = !in.Bool("match-topics")
	system, err := in.scoreRun(evaluator, files[1], in.readRun(files[1]))
	if err != nil {
		return err
	}
	hint := evaluator.SpellingHint(system)
	if missing := evaluator.Missing(system); in.Bool("complete") {
		evaluator.Complete(system)
	} else if len(missing) > 0 {
		in.warn("judged topics that the run lacks are left out (-c scores them 0): " + record.SampleIDs(missing))
	}
	if hint != "" {
		in.warn(fmt.Sprintf("topics that have no judgements are left out: %s%s", record.SampleIDs(system.Unjudged), hint))
	}
	if err := in.standardise(evaluator, system); err != nil {
		return err
	}
	return in.write(func(w io.Writer) error {
		return evaluator.WriteTREC(w, system, eval.Layout{PerTopic: in.Bool("per-topic"), NoSummary: in.Bool("no-summary"), ZScores: in.IsSet("zscores")})
	})
}
