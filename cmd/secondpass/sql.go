package main

import (
	"io"
	"os"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/display"
	"secondpass/internal/output"
)

var sqlFormats = slices.Concat(output.TableFormats, []string{"json", "arrow", "parquet"})

func sqlCommand() *cli.Command {
	return &cli.Command{
		Name:      "sql",
		Usage:     "query a database, read-only",
		ArgsUsage: "QUERY",
		Description: `The views are runs, topics, qrels, experiments, run_topics, run_qrels, topic_ids,
documents, document_files, terms, features, feature_settings, term_models,
cooccurrence, query_types, bursts and themes. With - for QUERY,
it is read from standard input. json is one object a line.

Examples:

   secondpass sql --db job.db "select * from features where topic = '1' limit 10"
   secondpass sql --db job.db --format csv -o terms.csv "select * from term_models"`,
		Flags:  []cli.Flag{requiredDBFlag("query the database `FILE`"), formatFlag(sqlFormats...), outputFlag()},
		Action: action(runSQL),
	}
}

func runSQL(in *invocation) error {
	operands, err := in.operands(1, 1)
	if err != nil {
		return err
	}
	format, err := in.outputFormat(sqlFormats...)
	if err != nil {
		return err
	}
	query := operands[0]
	if query == "-" {
		const longest = 16 << 20
		piped, err := io.ReadAll(io.LimitReader(os.Stdin, longest))
		if err != nil {
			return err
		}
		query = string(piped)
	}
	return in.withStoredDB(bridge.Options{ReadOnly: true}, func(db *bridge.DB) error {
		return in.write(func(w io.Writer) error {
			switch format {
			case "arrow", "parquet":
				return output.WriteRecords(w, format, func(emit func(arrow.Record) error) error { return db.Query(in.ctx, query, emit) })
			case "json":
				return in.queryAsJSON(db, query, w)
			}
			return in.queryAsTable(db, query, format, w)
		})
	})
}

func (in *invocation) queryAsTable(db *bridge.DB, query, format string, w io.Writer) error {
	var table output.TableWriter
	var cells []string
	err := db.QueryRows(in.ctx, query, func(columns []string) (err error) {
		table, err = output.NewTableWriter(w, format, columns)
		return err
	}, func(row []any) error {
		cells = cells[:0]
		for _, cell := range row {
			cells = append(cells, display.Cell(cell))
		}
		return table.Row(cells)
	})
	if err != nil {
		return err
	}
	return table.Close()
}

func (in *invocation) queryAsJSON(db *bridge.DB, query string, w io.Writer) error {
	var object display.Object
	return db.QueryRows(in.ctx, query, func(columns []string) error {
		object.Columns = columns
		return nil
	}, func(row []any) error {
		object.Cells = row
		return output.WriteJSON(w, object)
	})
}
