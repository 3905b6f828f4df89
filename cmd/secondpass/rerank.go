package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/eval"
	"secondpass/internal/output"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/rankers"
)

func rerankCommand() *cli.Command {
	flags := slices.Concat([]cli.Flag{
		outputFlag(),
		formatFlag(output.RunFormats...),
		maxPassageFlag(""),
		&cli.StringFlag{Name: "tag", Value: "secondpass", Usage: "write `NAME` in the run's last column"},
	}, rankerFlags(), jobFlags())
	usual := usualFlags(flags, "run", "topics", "docs", "output", "qrels", "db", "encoder", "freshness")
	return &cli.Command{
		Name:  "rerank",
		Usage: "write a better run",
		Description: usual + `Writes every candidate of the run in a new order. Given judgements, it also
prints a before/after table on standard error. A run that has its queries and
its documents' text, as PyTerrier's tables and rank_llm's files do, needs no more.

Examples:

   secondpass rerank --run run.txt --topics topics.txt --docs docs.jsonl -o better.txt
   secondpass rerank --db job.db --weights base=1,frel=0.3,kl=-1 --set mu=100 -o better.txt`,
		Flags:  flags,
		Action: action(runRerank),
	}
}

func runRerank(in *invocation) error {
	ranker, err := in.ranker()
	if err != nil {
		return err
	}
	format, err := in.outputFormat(output.RunFormats...)
	if err != nil {
		return err
	}
	return in.withJob(0, func(db *bridge.DB, job bridge.Job) error {
		board, picked := eval.NewBeforeAndAfter(), map[string]int{}
		job.MaxPassage = in.String("max-passage")
		err := in.writeRun(format, in.String("tag"), func(emit func(record.Ranking) error) error {
			return db.Rerank(in.ctx, job, ranker, func(r bridge.Ranking) error {
				picked[r.Model]++
				board.AddBeforeAndAfter(r.Topic, r.Before, r.After, r.Grades)
				return emit(record.Ranking{Topic: r.Topic, Hits: r.After})
			})
		})
		if err != nil {
			return err
		}
		in.progress.Clear()
		if ranker.Weights == nil && (ranker.Name == "" || ranker.Name == rankers.Auto) {
			say(in.App.ErrWriter, describePicks(picked))
		}
		return board.WriteBeforeAndAfter(in.App.ErrWriter)
	})
}

func describePicks(picked map[string]int) string {
	var parts []string
	for _, model := range [][2]string{{rankers.Posts, "dated short posts"}, {rankers.Text, "general text"}, {rank.Engine, "terms that do not work"},
		{rank.PostsMeaning, "dated short posts with vectors"}, {rank.TextMeaning, "general text with vectors"}} {
		if n := picked[model[0]]; n > 0 {
			parts = append(parts, fmt.Sprintf("%s, the model for %s, for %s", model[0], model[1], output.Counted(n, "topic")))
		}
	}
	return "auto picked " + strings.Join(parts, ", and ")
}
