package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/display"
	"secondpass/internal/output"
)

func explainCommand() *cli.Command {
	return &cli.Command{
		Name:      "explain",
		Usage:     "say why a document moved",
		ArgsUsage: "TOPIC DOC",
		Description: `Prints each feature's contribution, which add up to the document's score, and the
terms behind it: those that the document has, and the heaviest that it lacks.
Without --ranker or --weights, it describes the last reranking of the stored run.

Example:

   secondpass explain --db job.db 1 n38`,
		Flags:  slices.Concat([]cli.Flag{formatFlag("table", "json"), outputFlag()}, rankerFlags(), jobFlags()),
		Action: action(runExplain),
	}
}

func runExplain(in *invocation) error {
	format, err := in.choice("format", "table", "json")
	if err != nil {
		return err
	}
	ranker, err := in.ranker()
	if err != nil {
		return err
	}
	return in.withJob(2, func(db *bridge.DB, job bridge.Job) error {
		explanation, err := db.Explain(in.ctx, job, ranker, in.Args().Get(0), in.Args().Get(1))
		if err != nil {
			return err
		}
		return in.write(func(w io.Writer) error {
			if format == "json" {
				return output.WriteJSON(w, explanation)
			}
			return display.Explanation(w, explanation)
		})
	})
}
