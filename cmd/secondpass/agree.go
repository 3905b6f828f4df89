package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/urfave/cli/v2"

	"secondpass/internal/eval"
	"secondpass/internal/output"
)

func agreeCommand() *cli.Command {
	return &cli.Command{
		Name:      "agree",
		Usage:     "measure the agreement among judges, as Fleiss' kappa",
		ArgsUsage: "QRELS QRELS...",
		Description: `Give one file for each judge. Only documents that all of them graded count.

Example:

   secondpass agree -q judge1.txt judge2.txt judge3.txt`,
		Flags: append([]cli.Flag{
			&cli.BoolFlag{Name: "per-topic", Aliases: []string{"q"}, Usage: "print each topic's agreement too"},
			&cli.IntFlag{Name: "level", Aliases: []string{"l"}, DefaultText: "each grade is a category", Usage: "use two categories: `GRADE` and above, and the rest"},
			formatFlag(output.TableFormats...),
			outputFlag(),
		}, looseFileFlags("qrels")...),
		Action: action(runAgree),
	}
}

func runAgree(in *invocation) error {
	files, err := in.operands(2, many)
	if err != nil {
		return err
	}
	format, err := in.choice("format", output.TableFormats...)
	if err != nil {
		return err
	}
	if in.IsSet("level") && in.Int("level") < 1 {
		return usagef("-l must be 1 or more")
	}
	if err := in.protect(append(files, in.String("topics"))...); err != nil {
		return err
	}
	judges, err := in.readJudges(files)
	if err != nil {
		return err
	}
	overall, byTopic, err := eval.Agree(judges)
	if err != nil {
		return err
	}
	if overall.Skipped > 0 {
		in.warn(fmt.Sprintf("%d of %d documents were not graded by every judge and are left out", overall.Skipped, overall.Skipped+overall.Items))
	}
	if !in.Bool("per-topic") {
		byTopic = nil
	}
	return in.write(func(w io.Writer) error { return agreementTable(append(byTopic, overall)).Write(w, format) })
}

func (in *invocation) readJudges(files []string) (judges []eval.Qrels, err error) {
	judges = make([]eval.Qrels, len(files))
	for i, file := range files {
		if i == 0 {
			judges[i], err = in.readQrels(file)
		} else {
			judges[i], err = in.readAlignedQrels(file, judges[0])
		}
		if err != nil {
			return nil, err
		}
		if in.IsSet("level") {
			judges[i] = judges[i].Binary(in.Int("level"))
		}
	}
	return judges, nil
}

func agreementTable(agreements []eval.Agreement) output.Table {
	table := output.Table{Header: []string{"topic", "documents", "agreement", "kappa"}}
	for _, a := range agreements {
		kappa := fmt.Sprintf("%.4f", a.Kappa)
		if math.IsNaN(a.Kappa) {
			kappa = "undefined"
		}
		table.Rows = append(table.Rows, []string{cmp.Or(a.Topic, "all"), strconv.Itoa(a.Items), fmt.Sprintf("%.4f", a.Observed), kappa})
	}
	return table
}
