package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/output"
)

func infoCommand() *cli.Command {
	return &cli.Command{
		Name:        "info",
		Usage:       "say what a database holds, and what is missing",
		Description: "Example:\n\n   secondpass info --db job.db",
		Flags:       []cli.Flag{requiredDBFlag("describe the database `FILE`"), formatFlag("table", "json"), outputFlag()},
		Action:      action(runInfo),
	}
}

func runInfo(in *invocation) error {
	if _, err := in.operands(0, 0); err != nil {
		return err
	}
	format, err := in.choice("format", "table", "json")
	if err != nil {
		return err
	}
	return in.withStoredDB(bridge.Options{ReadOnly: true}, func(db *bridge.DB) error {
		info, err := db.Info(in.ctx)
		if err != nil {
			return err
		}
		return in.write(func(w io.Writer) error {
			if format == "json" {
				return output.WriteJSON(w, info)
			}
			return writeInfo(w, info)
		})
	})
}

func writeInfo(w io.Writer, info bridge.Info) error {
	collections := output.Table{Header: output.Row("collection", "role", "analyzer", "documents", "dated", "statistics from", "of documents", "tokens", "terms", "expressions")}
	for _, c := range info.Collections {
		collections.Rows = append(collections.Rows,
			output.Row(c.Name, c.Role, c.Analyzer, c.Documents, c.Dated, c.Statistics, c.TotalDocuments, c.TotalTokens, c.Terms, c.Expressions))
	}
	runs := output.Table{Header: output.Row("run", "collection", "topics", "judged", "candidates", "stored features")}
	for _, r := range info.Runs {
		runs.Rows = append(runs.Rows, output.Row(r.Name, r.Collection, r.Topics, r.Judged, r.Candidates, strings.Join(r.Features, ", ")))
	}
	encoders := output.Table{Header: output.Row("encoder", "digest", "dimensions", "vectors")}
	for _, e := range info.Encoders {
		encoders.Rows = append(encoders.Rows, output.Row(e.Name, e.Digest, e.Dimensions, e.Vectors))
	}
	for _, table := range []output.Table{collections, runs, encoders} {
		if len(table.Rows) == 0 {
			continue
		}
		if err := table.Write(w, "table"); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "%s (%d dated), %s\n", output.Counted(int(info.Topics), "topic"), info.DatedTopics, output.Counted(int(info.Judgements), "judgement"))
	for _, r := range info.Runs {
		if r.Ranker != "" {
			fmt.Fprintln(w, output.Printable("The run "+r.Name+" was last reranked by "+r.Ranker+"."))
		}
	}
	if len(info.Missing) > 0 {
		fmt.Fprintln(w, "\nMissing:")
	}
	for _, gap := range info.Missing {
		fmt.Fprintln(w, "  -", output.Printable(gap))
	}
	return nil
}
