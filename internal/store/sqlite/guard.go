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
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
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
	rows, err := statement.(*sqlite3.SQLiteStmt).QueryContext(ctx, args.named())
	if err != nil {
		return err
	}
	if err := header(rows.Columns()); err != nil {
		return errors.Join(err, rows.Close())
	}
	return drain(rows, visit)
}

func authorize(action int, subject string, hidden []string) error {
	switch action {
	case sqlite3.SQLITE_SELECT, sqlite3.SQLITE_FUNCTION, actionRecursive:
		return nil
	case sqlite3.SQLITE_READ:
		if slices.Contains(hidden, strings.ToLower(subject)) {
			return fmt.Errorf("the table %s may not be read here", subject)
		}
		return nil
	case sqlite3.SQLITE_PRAGMA:
		if slices.Contains(readingPragmas, strings.ToLower(subject)) {
			return nil
		}
	}
	return ErrNotReadOnly
}
