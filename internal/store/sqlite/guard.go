package sqlite

/*
#include <stdlib.h>
#include "abi.h"

// count_statements stops at the first statement that does not compile, and counts it.
static int count_statements(sqlite3 *db, const char *sql) {
  int count = 0;
  while (*sql) {
    sqlite3_stmt *statement;
    if (sqlite3_prepare_v2(db, sql, -1, &statement, &sql) != SQLITE_OK) return count + 1;
    if (statement) count++;
    sqlite3_finalize(statement);
  }
  return count;
}

static sqlite3_stmt *prepare(sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement;
  sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  return statement;
}
*/
import "C"

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unsafe"

	"github.com/mattn/go-sqlite3"
)

// ErrNotReadOnly is returned for a user's statement that would change something.
var ErrNotReadOnly = errors.New("only queries that read are allowed")

// The driver has no name for the action of a recursive WITH.
const actionRecursive = 33

var readingPragmas = []string{
	"application_id", "index_info", "index_list", "integrity_check", "page_count",
	"quick_check", "table_info", "table_list", "table_xinfo", "user_version",
}

// Guarded runs one statement that a user wrote, provided that it only reads and
// keeps out of the hidden tables. header gets the column names before any row.
func (c *Conn) Guarded(ctx context.Context, query string, args Args, hidden []string,
	header func([]string) error, visit func(Row) error,
) error {
	roots, err := c.rootPages(ctx, hidden)
	if err != nil {
		return err
	}
	var refusal error
	c.driver.RegisterAuthorizer(func(action int, subject, _, _ string) int {
		if err := authorize(action, subject, hidden); err != nil {
			refusal = err
			return sqlite3.SQLITE_DENY
		}
		return sqlite3.SQLITE_OK
	})
	defer c.driver.RegisterAuthorizer(nil)

	cQuery := C.CString(query)
	defer C.free(unsafe.Pointer(cQuery))
	if n := C.count_statements(c.handle, cQuery); n != 1 {
		return fmt.Errorf("give one SQL statement, not %d", n)
	}
	statement, err := c.driver.Prepare(query)
	switch {
	case refusal != nil:
		return refusal
	case err != nil && strings.HasPrefix(err.Error(), "cannot modify"): // a view, which SQLite refuses before it asks
		return ErrNotReadOnly
	case err != nil:
		return err
	}
	defer statement.Close()
	if !statement.(*sqlite3.SQLiteStmt).Readonly() {
		return ErrNotReadOnly
	}
	if err := c.checkParameters(cQuery, args); err != nil {
		return err
	}
	if err := c.checkOpenedTables(ctx, query, args, roots); err != nil {
		return err
	}
	rows, err := statement.(*sqlite3.SQLiteStmt).QueryContext(ctx, args.named())
	if err != nil {
		return err
	}
	if err := header(rows.Columns()); err != nil {
		return errors.Join(err, rows.Close())
	}
	return drain(rows, visit)
}

// checkParameters refuses a parameter that has no value, which SQLite would take for NULL.
func (c *Conn) checkParameters(query *C.char, args Args) error {
	statement := C.prepare(c.handle, query)
	defer C.sqlite3_finalize(statement)
	for i := range C.sqlite3_bind_parameter_count(statement) {
		name := cmp.Or(C.GoString(C.sqlite3_bind_parameter_name(statement, i+1)), "?")
		if _, known := args[name[1:]]; known {
			continue
		}
		if len(args) == 0 {
			return fmt.Errorf("there is no parameter %s; write its value into the query", name)
		}
		return fmt.Errorf("there is no parameter %s; choose from :%s", name, strings.Join(slices.Sorted(maps.Keys(args)), ", :"))
	}
	return nil
}

// rootPages maps the first page of each of tables, and of its indexes, to its name.
func (c *Conn) rootPages(ctx context.Context, tables []string) (map[int64]string, error) {
	roots := map[int64]string{}
	for _, table := range tables {
		err := c.Each(ctx, "SELECT rootpage FROM main.sqlite_schema WHERE tbl_name = :table AND rootpage > 0", Args{"table": table},
			func(row Row) { roots[row.Int(0)] = table })
		if err != nil {
			return nil, err
		}
	}
	return roots, nil
}

// checkOpenedTables goes by the compiled program, since SQLite does not ask the
// authorizer about every read: not, for one, about the columns of a USING.
func (c *Conn) checkOpenedTables(ctx context.Context, query string, args Args, hiddenRoots map[int64]string) error {
	const opcode, rootPage, database = 1, 3, 4
	if len(hiddenRoots) == 0 {
		return nil
	}
	program, err := c.driver.Prepare("EXPLAIN " + query)
	if err != nil {
		return err
	}
	defer program.Close()
	rows, err := program.(*sqlite3.SQLiteStmt).QueryContext(ctx, args.named())
	if err != nil {
		return err
	}
	return drain(rows, func(step Row) error {
		opens := step.Text(opcode) == "OpenRead" || step.Text(opcode) == "ReopenIdx"
		if table := hiddenRoots[step.Int(rootPage)]; opens && step.Int(database) == 0 && table != "" {
			return hiddenError(table)
		}
		return nil
	})
}

func hiddenError(table string) error { return fmt.Errorf("the table %s may not be read here", table) }

func authorize(action int, subject string, hidden []string) error {
	switch action {
	case sqlite3.SQLITE_SELECT, sqlite3.SQLITE_FUNCTION, actionRecursive:
		return nil
	case sqlite3.SQLITE_READ:
		if slices.Contains(hidden, strings.ToLower(subject)) {
			return hiddenError(subject)
		}
		return nil
	case sqlite3.SQLITE_PRAGMA:
		if slices.Contains(readingPragmas, strings.ToLower(subject)) {
			return nil
		}
	}
	return ErrNotReadOnly
}
