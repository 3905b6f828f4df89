package main

import (
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/output"
)

func trainCommand() *cli.Command {
	return &cli.Command{
		Name:  "train",
		Usage: "learn a ranker's weights from judged topics",
		Description: `Cross-validates by topic and prints the held-out figure, then fits all the topics
and writes the model file. Without --features it fits those of --ranker.

Examples:

   secondpass train --db job.db -o model.json
   secondpass train --db job.db --features base,kl,frel,has_url --set mu=100 --measure ndcg_cut.10 -o model.json
   secondpass train --db all.db --runs news,patents,forum --ranker text -o model.json
   secondpass train --db job.db --ranker twm --learner pairwise --sensitive-weight 3 -o twm.json`,
		Flags: slices.Concat([]cli.Flag{
			&cli.PathFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the model to `FILE`"},
			repeated("", "features", "fit the features `NAMES`"),
			repeated("", "runs", "fit the stored runs `NAMES` together, holding out each collection in turn"),
			&cli.StringFlag{Name: "learner", Value: "ascent", Usage: "learn by `LEARNER`: ascent (coordinate ascent) or pairwise"},
			&cli.StringFlag{Name: "measure", Aliases: []string{"m", "metric"}, Value: "map", Usage: "aim at and report `MEASURE`: map, ndcg, ndcg_cut.N, dcrf.N or ndcrf.N"},
			&cli.IntFlag{Name: "folds", DefaultText: "5", Usage: "cross-validate in `N` folds"},
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "deal the folds and start the ascents by `SEED`"},
			&cli.Float64Flag{Name: "sensitive-weight", DefaultText: "1", Usage: "weigh the pairs of time-sensitive topics by `W`, for the pairwise learner"},
			&cli.PathFlag{Name: "held-out", Usage: "also write to `FILE` the run in which each topic is ranked by weights fitted without it; with --runs, a folder of them"},
		}, rankerFlags(), jobFlags()),
		Action: action(runTrain),
	}
}

func (in *invocation) training() (t bridge.Training, err error) {
	path := in.String("output")
	if path == "" || filepath.Clean(path) == filepath.Clean(in.String("held-out")) {
		return t, usagef("give the model a file of its own with -o")
	}
	t = bridge.Training{Name: strings.TrimSuffix(filepath.Base(path), ".json"), Learner: in.String("learner"), Measure: in.String("measure"),
		Folds: in.Int("folds"), Runs: in.list("runs"), Seed: in.Uint64("seed"), SensitiveWeight: in.Float64("sensitive-weight")}
	t.Like, err = in.ranker()
	if err != nil || !in.IsSet("features") {
		return t, err
	}
	if in.IsSet("ranker") || in.IsSet("weights") {
		return t, usagef("give one of --features, --ranker and --weights")
	}
	t.Like.Weights = map[string]float64{}
	for _, name := range in.list("features") {
		t.Like.Weights[name] = 1
	}
	in.inputs = append(in.inputs, existing(in.list("features")...)...)
	return t, nil
}

func runTrain(in *invocation) error {
	training, err := in.training()
	if err != nil {
		return err
	}
	return in.withJob(0, func(db *bridge.DB, job bridge.Job) error {
		heldOut, err := in.heldOutFiles(training.Runs)
		if err != nil {
			return err
		}
		trained, err := db.Train(in.ctx, job, training)
		if err != nil {
			return err
		}
		if err := in.write(trained.WriteModel); err != nil {
			return err
		}
		for run, path := range heldOut {
			if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
				return err
			}
			if err := in.writeFile(path, runOf(trained.Rankings, run)); err != nil {
				return err
			}
		}
		if in.String("output") == "-" {
			return writeTraining(in.App.ErrWriter, trained)
		}
		return writeTraining(in.App.Writer, trained)
	})
}

// heldOutFiles returns where each run's held-out rankings go, by its Ranking.Run.
func (in *invocation) heldOutFiles(runs []string) (map[string]string, error) {
	path := in.String("held-out")
	switch {
	case path == "":
		return nil, nil
	case len(runs) == 0:
		return map[string]string{"": path}, output.CheckTarget(path, in.inputs)
	}
	paths := map[string]string{}
	for _, run := range runs {
		paths[run] = filepath.Join(path, url.PathEscape(run))
		if paths[run] == filepath.Clean(in.String("output")) {
			return nil, usagef("give the model a file of its own with -o")
		}
		if len(existing(path)) == 0 {
			continue
		}
		if err := output.CheckTarget(paths[run], in.inputs); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

func runOf(rankings []bridge.Ranking, run string) func(io.Writer) error {
	return func(w io.Writer) error {
		for _, r := range rankings {
			if r.Run != run {
				continue
			}
			if err := r.WriteTREC(w, r.Model); err != nil {
				return err
			}
		}
		return nil
	}
}

func writeTraining(w io.Writer, t *bridge.Trained) error {
	table := output.Table{Header: output.Row("feature", "weight", "lowest in a fold", "highest")}
	for i, name := range t.Features {
		var inFolds []float64
		for _, weights := range t.FoldWeights {
			inFolds = append(inFolds, weights[i])
		}
		table.Rows = append(table.Rows,
			output.Row(name, fmt.Sprintf("%+.4f", t.Weights[i]), fmt.Sprintf("%+.4f", slices.Min(inFolds)), fmt.Sprintf("%+.4f", slices.Max(inFolds))))
	}
	if err := table.Write(w, "table"); err != nil {
		return err
	}
	if err := writeGroups(w, t.Groups); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "\nheld-out %s %.4f, first stage %.4f (%s, %d folds)\n",
		t.Measure, t.HeldOut, t.FirstStage, output.Counted(len(t.Rankings), "topic"), len(t.FoldWeights))
	return err
}

func writeGroups(w io.Writer, groups []bridge.Group) error {
	if len(groups) == 0 {
		return nil
	}
	table := output.Table{Header: output.Row("held out", "topics", "first stage", "trained")}
	for _, g := range groups {
		table.Rows = append(table.Rows, output.Row(strings.Join(g.Runs, ", "), g.Topics, fmt.Sprintf("%.4f", g.FirstStage), fmt.Sprintf("%.4f", g.HeldOut)))
	}
	fmt.Fprintln(w)
	return table.Write(w, "table")
}
