package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/output"
	"secondpass/internal/record"
)

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:  "export",
		Usage: "write a stored run, or a database of statistics alone",
		Description: `Examples:

   secondpass export run --db job.db --run lucene -o first.txt
   secondpass export stats --db job.db -o stats.db`,
		Subcommands: []*cli.Command{{
			Name:        "run",
			Usage:       "write a stored run, such as one that 'import lucene --search' made",
			Description: "Example:\n\n   secondpass export run --db job.db --run lucene -o first.txt",
			Flags: []cli.Flag{requiredDBFlag("read the database `FILE`"), outputFlag(), formatFlag(output.RunFormats...),
				&cli.StringFlag{Name: "run", DefaultText: "the only one", Usage: "write the run stored as `NAME`"}},
			Action: export(func(in *invocation, db *bridge.DB, w io.Writer) error {
				format, err := in.outputFormat(output.RunFormats...)
				if err != nil {
					return err
				}
				return output.WriteRun(w, format, "", func(emit func(record.Ranking) error) error {
					return db.Run(in.ctx, in.String("run"), func(r bridge.Ranking) error { return emit(record.Ranking{Topic: r.Topic, Tag: r.Model, Hits: r.After}) })
				})
			}),
		}, {
			Name:  "stats",
			Usage: "write a small database with only the analyzer and the collection statistics",
			Description: `A server on it ranks documents that come with the request as the original would.

Example:

   secondpass export stats --db job.db -o stats.db`,
			Flags: []cli.Flag{requiredDBFlag("read the database `FILE`"), outputFlag(),
				&cli.StringFlag{Name: "collection", Value: "target", Usage: "write those of the collection `NAME`"}},
			Action: export(func(in *invocation, db *bridge.DB, w io.Writer) error {
				if output.IsTerminal(w) {
					return usagef("a database is binary; give a file with -o")
				}
				return db.ExportStatisticsOf(in.ctx, in.String("collection"), w)
			}),
		}},
		Action: action(func(*invocation) error { return usagef("say what to export: run or stats") }),
	}
}

func export(write func(*invocation, *bridge.DB, io.Writer) error) cli.ActionFunc {
	return action(func(in *invocation) error {
		if _, err := in.operands(0, 0); err != nil {
			return err
		}
		return in.withStoredDB(bridge.Options{ReadOnly: true}, func(db *bridge.DB) error {
			return in.write(func(w io.Writer) error { return write(in, db, w) })
		})
	})
}
