package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/output"
	"secondpass/rankers"
)

func explainCommand() *cli.Command {
	return &cli.Command{
		Name:      "explain",
		Usage:     "say why a document moved",
		ArgsUsage: "TOPIC DOC",
		Description: `Prints each feature's contribution, which add up to the document's score, and the
terms behind it: those that the document has, and the heaviest that it lacks.

Example:

   secondpass explain --db job.db 1 30198105513140224`,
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
			return writeExplanation(w, explanation)
		})
	})
}

func writeExplanation(w io.Writer, e bridge.Explanation) error {
	fmt.Fprintln(w, output.Printable(fmt.Sprintf("Topic %s, document %s: rank %d → %d by the ranker %s", e.Topic, e.Doc, e.OldRank, e.NewRank, e.Ranker)))
	fmt.Fprintf(w, "%.300s\n\n", output.Printable(e.Text))
	table := output.Table{Header: row("feature", "value", "normalised", "weight", "contribution", "terms")}
	for _, f := range e.Features {
		value := "missing"
		if f.Value != nil {
			value = fmt.Sprintf("%.4f", *f.Value)
		}
		table.Rows = append(table.Rows, row(f.Feature, value, fmt.Sprintf("%+.4f", f.Normalized), fmt.Sprintf("%.4g", f.Weight),
			fmt.Sprintf("%+.6f", f.Contribution), describeTerms(f.Terms)))
	}
	table.Rows = append(table.Rows, row("score", "", "", "", fmt.Sprintf("%+.6f", e.Score), ""))
	return table.Write(w, "table")
}

func describeTerms(terms []rankers.TermMatch) string {
	const mostPresent, mostAbsent = 6, 3
	var present, absent []string
	for _, term := range terms {
		switch {
		case term.Count > 1:
			present = append(present, fmt.Sprintf("%s×%d", term.Term, term.Count))
		case term.Count == 1:
			present = append(present, term.Term)
		case term.InURL > 0:
			present = append(present, term.Term+"(url)")
		default:
			absent = append(absent, term.Term)
		}
	}
	var parts []string
	if len(present) > 0 {
		parts = append(parts, "has "+firstFew(present, mostPresent))
	}
	if len(absent) > 0 {
		parts = append(parts, "lacks "+firstFew(absent, mostAbsent))
	}
	return strings.Join(parts, "; ")
}

func firstFew(words []string, n int) string {
	if len(words) <= n {
		return strings.Join(words, " ")
	}
	return fmt.Sprintf("%s +%d", strings.Join(words[:n], " "), len(words)-n)
}
