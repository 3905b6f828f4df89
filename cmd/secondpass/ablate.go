package main

import (
	"errors"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/eval"
	"secondpass/internal/output"
)

func ablateCommand() *cli.Command {
	return &cli.Command{
		Name:  "ablate",
		Usage: "test every subset of the resources against SDM",
		Description: `This is Deveaud and Bellot's experiment: the rankers sdm and rm3, and context with
each subset of the resources. The marks are the paper's, from a paired t-test
against sdm: ` + eval.StarsLegend + `.

Example:

   secondpass ablate --db job.db --resource news=news.jsonl --resource wiki=wiki.jsonl`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringSliceFlag{Name: "measure", Aliases: []string{"m"}, Value: cli.NewStringSlice("ndcg_cut.10", "P.10", "map"), Usage: "report `MEASURE`"},
			&cli.BoolFlag{Name: "details", Usage: "print wins, ties, losses and p-values, with Holm's correction"},
			formatFlag(output.TableFormats...),
			outputFlag(),
		}, jobFlags()),
		Action: action(runAblate),
	}
}

func runAblate(in *invocation) error {
	format, err := in.choice("format", output.TableFormats...)
	if err != nil {
		return err
	}
	board, err := eval.NewScoreboard(in.StringSlice("measure")...)
	if err != nil {
		return usageError{err}
	}
	return in.withJob(0, func(db *bridge.DB, job bridge.Job) error {
		err := db.Ablate(in.ctx, job, func(rankings []bridge.Ranking) error {
			for _, r := range rankings {
				board.Add(r.Model, r.Topic, r.After, r.Grades)
			}
			return nil
		})
		if err != nil {
			return err
		}
		if board.IsEmpty() {
			return errors.New("none of the run's topics is judged; give judgements with --qrels")
		}
		comparison, err := board.Compare()
		if err != nil {
			return err
		}
		table := comparison.Summary(func(r eval.Result) float64 { return r.T.Raw })
		if in.Bool("details") {
			table = comparison.Table()
		}
		return in.write(func(w io.Writer) error { return table.Write(w, format) })
	})
}
