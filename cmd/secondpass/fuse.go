package main

import (
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/internal/output"
	"secondpass/internal/record"
	"secondpass/rankers/fuse"
)

func fuseCommand() *cli.Command {
	return &cli.Command{
		Name:      "fuse",
		Usage:     "merge several runs into one",
		ArgsUsage: "RUN RUN...",
		Description: `The result has every topic and document of any of the runs.

Examples:

   secondpass fuse bm25.txt ql.txt -o fused.txt
   secondpass fuse --method wsum --weights 0.7,0.3 --norm z reranked.txt neural.txt`,
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "method", Value: fuse.RRF, Usage: "fuse by `METHOD`: rrf, combsum, combmnz or wsum"},
			&cli.StringFlag{Name: "norm", DefaultText: "minmax", Usage: "rescale each topic's scores by `NORM`: minmax, z, max, sum, rank or none"},
			&cli.StringFlag{Name: "weights", Usage: "weight the runs by `W,W,...`, for wsum or rrf"},
			&cli.Float64Flag{Name: "k", Value: fuse.DefaultK, Usage: "add `K` to each rank, for rrf"},
			&cli.IntFlag{Name: "depth", DefaultText: "all", Usage: "keep the top `N` documents of each fused topic"},
			&cli.StringFlag{Name: "tag", DefaultText: "the method", Usage: "write `NAME` in the run's last column"},
			formatFlag(output.RunFormats...),
			outputFlag(),
		}, looseFileFlags("run")...),
		Action: action(runFuse),
	}
}

func runFuse(in *invocation) error {
	files, err := in.operands(2, many)
	if err != nil {
		return err
	}
	format, err := in.outputFormat(output.RunFormats...)
	if err != nil {
		return err
	}
	options, err := in.fuseOptions(len(files))
	if err != nil {
		return err
	}
	if err := in.protect(append(files, in.String("topics"))...); err != nil {
		return err
	}
	runs := make([][]record.Ranking, len(files))
	for i, file := range files {
		for ranking, err := range in.readRun(file) {
			if err != nil {
				return err
			}
			runs[i] = append(runs[i], ranking)
		}
	}
	fused, err := fuse.Runs(runs, options)
	if err != nil {
		return err
	}
	return in.writeRun(format, in.String("tag"), func(emit func(record.Ranking) error) error {
		for _, ranking := range fused {
			if in.IsSet("depth") {
				ranking.Hits = ranking.Hits[:min(in.Int("depth"), len(ranking.Hits))]
			}
			if err := emit(ranking); err != nil {
				return err
			}
		}
		return nil
	})
}

func (in *invocation) fuseOptions(runs int) (fuse.Options, error) {
	options := fuse.Options{Method: strings.ToLower(in.String("method")), Norm: in.String("norm"), K: in.Float64("k")}
	if in.IsSet("weights") {
		for text := range strings.SplitSeq(in.String("weights"), ",") {
			weight, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			if err != nil {
				return options, usagef("--weights takes a number for each run, such as 0.7,0.3, not %q", text)
			}
			options.Weights = append(options.Weights, weight)
		}
	}
	if err := options.Check(runs); err != nil {
		return options, usageError{err}
	}
	if in.IsSet("depth") && in.Int("depth") < 1 {
		return options, usagef("--depth must be 1 or more")
	}
	return options, nil
}
