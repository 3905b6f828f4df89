package main

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"io"
	"math"
	"os"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/output"
	store "secondpass/sql"
)

var sqlFormats = slices.Concat(output.TableFormats, []string{"json", "arrow"})

func sqlCommand() *cli.Command {
	return &cli.Command{
		Name:      "sql",
		Usage:     "query a database, read-only",
		ArgsUsage: "QUERY",
		Description: `The views are runs, topics, topic_ids, documents, terms, qrels, features,
feature_settings, term_models, cooccurrence, query_types, bursts and themes. With
- for QUERY, it is read from standard input. json is one object a line.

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
	format, err := in.choice("format", sqlFormats...)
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
			case "arrow":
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
			cells = append(cells, store.CellText(readable(cell)))
		}
		return table.Row(cells)
	})
	if err != nil {
		return err
	}
	return table.Close()
}

// readable replaces the values that text formats cannot hold.
func readable(cell any) any {
	switch v := cell.(type) {
	case []byte:
		return hex.EncodeToString(v)
	case float64:
		if math.IsInf(v, 0) {
			return store.CellText(v)
		}
	}
	return cell
}

func (in *invocation) queryAsJSON(db *bridge.DB, query string, w io.Writer) error {
	var object jsonRow
	return db.QueryRows(in.ctx, query, func(columns []string) error {
		object.columns = columns
		return nil
	}, func(row []any) error {
		object.cells = row
		return output.WriteJSON(w, object)
	})
}

// A jsonRow is an object whose keys keep the order of the columns.
type jsonRow struct {
	columns []string
	cells   []any
}

func (r jsonRow) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(r.columns))
	for i, column := range r.columns {
		member, err := json.Marshal(map[string]any{column: readable(r.cells[i])})
		if err != nil {
			return nil, err
		}
		members[i] = member[1 : len(member)-1]
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}
