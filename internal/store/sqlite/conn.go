// Package sqlite is one go-sqlite3 connection with what the store adds to it:
// mathematical functions, frames, cached statements and a guard for users' SQL.
package sqlite

/*
#cgo LDFLAGS: -lm
#cgo darwin LDFLAGS: -Wl,-undefined,dynamic_lookup
#include "abi.h"

int register_functions(sqlite3 *db);
*/
import "C"

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"reflect"
	"unsafe"

	"github.com/mattn/go-sqlite3"
)

// Conn is a connection. It is not safe for concurrent use.
type Conn struct {
	driver     *sqlite3.SQLiteConn
	handle     *C.sqlite3
	statements map[string]*sqlite3.SQLiteStmt
}

// Args are a statement's named parameters, without their colons. Those that the
// statement does not mention are ignored.
type Args map[string]any

// Open connects to a go-sqlite3 data source.
func Open(source string) (*Conn, error) {
	opened, err := new(sqlite3.SQLiteDriver).Open(source)
	if err != nil {
		return nil, err
	}
	c := &Conn{driver: opened.(*sqlite3.SQLiteConn), statements: map[string]*sqlite3.SQLiteStmt{}}
	handle, err := privateHandle(c.driver)
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	c.handle = (*C.sqlite3)(handle)
	if C.register_functions(c.handle) != C.SQLITE_OK {
		return nil, errors.Join(errors.New("cannot register SQL functions"), c.Close())
	}
	return c, nil
}

// privateHandle returns the sqlite3* that the driver keeps to itself. The only
// other way to it, an automatic extension, would alter every connection of the
// host program. That program also picks the driver's version, hence the check.
func privateHandle(connection any) (unsafe.Pointer, error) {
	field := reflect.ValueOf(connection).Elem().FieldByName("db")
	if field.Kind() != reflect.Pointer || field.Type().Elem().Name() != "_Ctype_struct_sqlite3" || field.IsNil() {
		return nil, errors.New("this build's github.com/mattn/go-sqlite3 does not keep its handle in SQLiteConn.db; " +
			"build with the version in secondpass's go.mod")
	}
	return field.UnsafePointer(), nil
}

// Define makes a Go function, whose result depends on its arguments alone, callable from SQL.
func (c *Conn) Define(name string, function any) error {
	return c.driver.RegisterFunc(name, function, true)
}

// CheckWritable fails if SQLite could open the file only for reading.
func (c *Conn) CheckWritable() error {
	if C.sqlite3_db_readonly(c.handle, nil) == 1 {
		return sqlite3.Error{Code: sqlite3.ErrReadonly}
	}
	return nil
}

// CopyFrom replaces the database with the state that source is reading.
func (c *Conn) CopyFrom(ctx context.Context, source *Conn) error {
	const pagesAtOnce = 4096
	backup, err := c.driver.Backup("main", source.driver, "main")
	if err != nil {
		return err
	}
	for done := false; !done && err == nil; {
		done, err = backup.Step(pagesAtOnce)
		err = cmp.Or(err, ctx.Err())
	}
	return cmp.Or(err, backup.Finish())
}

// Close ends the connection, rolling back any open transaction.
func (c *Conn) Close() error {
	var errs []error
	for _, statement := range c.statements {
		errs = append(errs, statement.Close())
	}
	clear(c.statements)
	return errors.Join(append(errs, c.driver.Close())...)
}

// Script runs any number of statements without parameters.
func (c *Conn) Script(ctx context.Context, script string) error {
	_, err := c.driver.ExecContext(ctx, script, nil)
	return err
}

// Exec runs single statements in turn, all with the same parameters.
func (c *Conn) Exec(ctx context.Context, args Args, statements ...string) error {
	for _, statement := range statements {
		if err := c.Each(ctx, statement, args, func(Row) {}); err != nil {
			return err
		}
	}
	return nil
}

// Rollback ends the open transaction, if there is one. SQLite ends it by itself
// after some errors, such as a full disk.
func (c *Conn) Rollback() error {
	if c.driver.AutoCommit() {
		return nil
	}
	_, err := c.driver.Exec("ROLLBACK", nil)
	return err
}

// Each calls visit for every row of one statement, which stays prepared for the
// next call. The row is valid until visit returns.
func (c *Conn) Each(ctx context.Context, query string, args Args, visit func(Row)) error {
	statement, ok := c.statements[query]
	if !ok {
		prepared, err := c.driver.Prepare(query)
		if err != nil {
			return err
		}
		statement = prepared.(*sqlite3.SQLiteStmt)
		c.statements[query] = statement
	}
	rows, err := statement.QueryContext(ctx, args.named())
	if err != nil {
		return err
	}
	return drain(rows, func(row Row) error {
		visit(row)
		return nil
	})
}

// Int returns the first column of a query's last row, or 0 if it has none.
func (c *Conn) Int(ctx context.Context, query string, args Args) (n int64, err error) {
	err = c.Each(ctx, query, args, func(row Row) { n = row.Int(0) })
	return n, err
}

// Strings returns the first column of every row.
func (c *Conn) Strings(ctx context.Context, query string, args Args) (texts []string, err error) {
	err = c.Each(ctx, query, args, func(row Row) { texts = append(texts, row.Text(0)) })
	return texts, err
}

func drain(rows driver.Rows, visit func(Row) error) error {
	defer rows.Close()
	row := make(Row, len(rows.Columns()))
	for {
		if err := rows.Next(row); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := visit(row); err != nil {
			return err
		}
	}
}

func (a Args) named() []driver.NamedValue {
	values := make([]driver.NamedValue, 0, len(a))
	for name, value := range a {
		if n, ok := value.(int); ok {
			value = int64(n)
		}
		values = append(values, driver.NamedValue{Name: name, Ordinal: len(values) + 1, Value: value})
	}
	return values
}

// IsBusy reports whether err means that another connection holds a lock.
func IsBusy(err error) bool { return hasCode(err, sqlite3.ErrBusy) }

// IsNotDatabase reports whether err means that the file is not SQLite's.
func IsNotDatabase(err error) bool { return hasCode(err, sqlite3.ErrNotADB) }

// IsUnwritable reports whether err means that the file or its folder is read-only.
func IsUnwritable(err error) bool {
	return hasCode(err, sqlite3.ErrReadonly) || hasCode(err, sqlite3.ErrCantOpen)
}

// IsDamage reports whether err means that the file is corrupt.
func IsDamage(err error) bool {
	return hasCode(err, sqlite3.ErrCorrupt) || IsNotDatabase(err)
}

// IsOwn reports whether err came from SQLite.
func IsOwn(err error) bool {
	_, ok := errors.AsType[sqlite3.Error](err)
	return ok
}

func hasCode(err error, code sqlite3.ErrNo) bool {
	cause, ok := errors.AsType[sqlite3.Error](err)
	return ok && cause.Code == code
}
