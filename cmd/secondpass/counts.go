package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
)

func countsCommand() *cli.Command {
	return &cli.Command{
		Name:  "counts",
		Usage: "list the counts to ask Indri for, to make SDM and Dice exact",
		Description: `With only the candidates imported, the collection's counts of windows and of
co-occurring terms are unknown. This prints a dumpindex command and an expression
on each line, or with --only just the expressions of one command.

Example:

   secondpass counts --db job.db --only xcount | xargs -d '\n' -n 1 dumpindex index xcount > xcount.txt
   secondpass counts --db job.db --only dxcount | xargs -d '\n' -n 1 dumpindex index dxcount > dxcount.txt
   secondpass import stats --db job.db xcount.txt dxcount.txt`,
		Flags:  slices.Concat([]cli.Flag{text("", "only", "list only the expressions for `COMMAND`: xcount (SDM) or dxcount (Dice)"), outputFlag()}, jobFlags()),
		Action: action(runCounts),
	}
}

func runCounts(in *invocation) error {
	only := in.String("only")
	if in.IsSet("only") {
		if _, err := in.choice("only", "xcount", "dxcount"); err != nil {
			return err
		}
	}
	return in.withJob(0, func(db *bridge.DB, job bridge.Job) error {
		listed := 0
		err := in.write(func(w io.Writer) error {
			return db.MissingCounts(in.ctx, job, func(count bridge.Count) (err error) {
				switch listed++; only {
				case "":
					_, err = fmt.Fprintf(w, "%s\t%s\n", count.Command, count.Expression)
				case count.Command:
					_, err = fmt.Fprintln(w, count.Expression)
				}
				return err
			})
		})
		if err == nil && listed == 0 {
			say(in.App.ErrWriter, "no count is missing: the engine has given them all, or the statistics are of the imported documents alone")
		}
		return err
	})
}
