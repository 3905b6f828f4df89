package main

import (
	"fmt"
	"iter"

	"github.com/urfave/cli/v2"

	"secondpass/internal/eval"
	"secondpass/internal/record"
)

// measureFlags are trec_eval's flags for choosing what is measured.
func measureFlags(defaults ...string) []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "measure", Aliases: []string{"m"}, Value: cli.NewStringSlice(defaults...), Usage: "report `MEASURE`, such as map or P.5,10"},
		&cli.BoolFlag{Name: "complete", Aliases: []string{"c"}, Usage: "use every judged topic; one that a run lacks scores 0"},
		&cli.IntFlag{Name: "level", Aliases: []string{"l"}, Value: 1, Usage: "count `GRADE` and above as relevant"},
		&cli.IntFlag{Name: "depth", Aliases: []string{"M"}, DefaultText: "all", Usage: "score the top `N` documents of each topic"},
		&cli.BoolFlag{Name: "judged-only", Aliases: []string{"J"}, Usage: "drop unjudged documents before scoring"},
		&cli.PathFlag{Name: "freshness", Usage: "take DCRF's fresh documents from `QRELS`, not from grade 2"},
	}
}

// newEvaluator reads measureFlags. The evaluator has no judgements yet.
func (in *invocation) newEvaluator() (*eval.Evaluator, error) {
	evaluator, err := eval.NewEvaluator(nil, in.StringSlice("measure")...)
	if err != nil {
		return nil, usageError{err}
	}
	evaluator.Level, evaluator.Depth, evaluator.JudgedOnly = in.Int("level"), in.Int("depth"), in.Bool("judged-only")
	if evaluator.Level < 0 {
		return nil, usagef("-l must be 0 or more: a negative grade means unjudged")
	}
	if in.IsSet("depth") && evaluator.Depth < 1 {
		return nil, usagef("-M must be 1 or more")
	}
	return evaluator, nil
}

// loadJudgements gives evaluator the qrels in path, and those of --freshness.
func (in *invocation) loadJudgements(evaluator *eval.Evaluator, path string) (err error) {
	evaluator.Qrels, err = in.readQrels(path)
	if err != nil {
		return err
	}
	if best := evaluator.Qrels.BestGrade(); best > 0 && best < evaluator.HighestLevel() {
		in.warn(fmt.Sprintf("no grade in %s is above %d, so nothing is relevant at level %d", path, best, evaluator.HighestLevel()))
	}
	if !in.IsSet("freshness") {
		return nil
	}
	evaluator.Freshness, err = in.readAlignedQrels(in.String("freshness"), evaluator.Qrels)
	return err
}

// scoreRun warns if the scores may mean nothing.
func (in *invocation) scoreRun(evaluator *eval.Evaluator, name string, run iter.Seq2[record.Ranking, error]) (eval.System, error) {
	system, err := evaluator.ScoreRun(name, run)
	for _, warning := range system.Doubts.Warnings(name) {
		in.warn(warning)
	}
	return system, err
}

// readAlignedQrels reads judgements and spells their topics as first does.
func (in *invocation) readAlignedQrels(path string, first eval.Qrels) (eval.Qrels, error) {
	qrels, err := in.readQrels(path)
	if err != nil {
		return nil, err
	}
	if qrels, err = qrels.AlignedTo(first); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return qrels, nil
}
