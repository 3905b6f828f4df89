package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/eval"
	"secondpass/internal/output"
	"secondpass/internal/rank"
	"secondpass/rankers"
)

func rerankCommand() *cli.Command {
	return &cli.Command{
		Name:  "rerank",
		Usage: "write a better run",
		Description: `Writes every candidate of the run in a new order. Given judgements, it also
prints a before/after table on standard error.

Examples:

   secondpass rerank --run run.txt --topics topics.txt --docs docs.jsonl -o better.txt
   secondpass rerank --db job.db --weights base=1,frel=0.3,kl=-1 --set mu=100 -o better.txt`,
		Flags: slices.Concat([]cli.Flag{
			outputFlag(),
			&cli.StringFlag{Name: "tag", Value: "secondpass", Usage: "write `NAME` in the run's last column"},
		}, rankerFlags(), jobFlags()),
		Action: action(runRerank),
	}
}

func runRerank(in *invocation) error {
	ranker, err := in.ranker()
	if err != nil {
		return err
	}
	return in.withJob(0, func(db *bridge.DB, job bridge.Job) error {
		board, picked := eval.NewBeforeAndAfter(), map[string]int{}
		err := in.write(func(w io.Writer) error {
			return db.Rerank(in.ctx, job, ranker, func(r bridge.Ranking) error {
				picked[r.Model]++
				board.AddBeforeAndAfter(r.Topic, r.Before, r.After, r.Grades)
				return r.WriteTREC(w, in.String("tag"))
			})
		})
		if err != nil {
			return err
		}
		in.progress.Clear()
		if ranker.Weights == nil && (ranker.Name == "" || ranker.Name == rankers.Auto) {
			say(in.App.ErrWriter, describePicks(picked))
		}
		if board.IsEmpty() && in.IsSet("qrels") {
			in.warn("the judgements have no topic in common with the run, so there is no before/after table")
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
