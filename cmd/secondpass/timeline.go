package main

import (
	"errors"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/display"
	"secondpass/internal/output"
)

func timelineCommand() *cli.Command {
	return &cli.Command{
		Name:  "timeline",
		Usage: "draw each topic's candidates over time, with its type, bursts and themes",
		Description: `Under the histogram, each burst's bins carry its number. A star marks the theme
that gives the expansion terms. Times are UTC. json is one object a line.

Examples:

   secondpass timeline --db job.db --topic 1
   secondpass timeline --run run.txt --topics topics.txt --docs posts.jsonl --format json`,
		Flags:  slices.Concat([]cli.Flag{formatFlag("table", "json"), outputFlag()}, jobFlags()),
		Action: action(runTimeline),
	}
}

func runTimeline(in *invocation) error {
	format, err := in.choice("format", "table", "json")
	if err != nil {
		return err
	}
	return in.withJob(0, func(db *bridge.DB, job bridge.Job) error {
		return in.write(func(w io.Writer) error {
			dated := false
			err := db.Timelines(in.ctx, job, func(t bridge.Timeline) error {
				dated = dated || len(t.Histogram.Counts) > 0
				if format == "json" {
					return output.WriteJSON(w, t)
				}
				_, err := io.WriteString(w, display.Timeline(t))
				return err
			})
			if err == nil && !dated {
				return errors.New("a timeline needs dated documents")
			}
			return err
		})
	})
}
