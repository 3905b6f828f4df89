package store

import (
	"context"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// filePath is how the table file spells a source: a file by its absolute path,
// and anything else by its name.
func filePath(name string) string {
	absolute, err := filepath.Abs(name)
	if _, absent := os.Stat(name); err != nil || absent != nil {
		return name
	}
	return absolute
}

func (tx *Tx) fileNumber(ctx context.Context, name string) (no int64, err error) {
	if no, known := tx.files[name]; known {
		return no, nil
	}
	args := sqlite.Args{"path": filePath(name)}
	if err := tx.conn.Exec(ctx, args, "INSERT OR IGNORE INTO file (path) VALUES (:path)"); err != nil {
		return 0, err
	}
	tx.files[name], err = tx.conn.Int(ctx, "SELECT no FROM file WHERE path = :path", args)
	return tx.files[name], err
}

// addOrigins records that the files of rows hold the documents with their numbers.
func (tx *Tx) addOrigins(ctx context.Context, rows []documentRow) (err error) {
	files := make([]int64, len(rows))
	for i := range rows {
		files[i], err = tx.fileNumber(ctx, rows[i].Origin.File)
		if err != nil {
			return err
		}
	}
	return tx.putOrigins(ctx, project(rows, func(r *documentRow) int64 { return r.no }), files)
}

func (tx *Tx) putOrigins(ctx context.Context, documents, files []int64) error {
	if err := tx.load("new_origin", sqlite.Int64s(documents), sqlite.Int64s(files)); err != nil {
		return err
	}
	return tx.conn.Exec(ctx, nil, "INSERT OR IGNORE INTO origin SELECT document, file FROM new_origin")
}

// CameFrom reports whether any of a collection's documents came from a file. Two
// pipes are never the same file, whatever their names.
func (s *Session) CameFrom(ctx context.Context, c *Collection, name string) (bool, error) {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() || strings.HasPrefix(name, "/dev/") {
		return false, nil
	}
	found, err := s.conn.Int(ctx, `SELECT 1 FROM origin CROSS JOIN document ON document.no = origin.document
		WHERE file = (SELECT no FROM file WHERE path = :path) AND collection = :c LIMIT 1`, sqlite.Args{"c": c.no, "path": filePath(name)})
	return found == 1, err
}

// ReplaceDocuments makes a collection hold just these, at the cost of those that
// differ. It returns how many it removed.
func (tx *Tx) ReplaceDocuments(ctx context.Context, collection string, documents iter.Seq2[record.Document, error]) (int, error) {
	c, err := tx.Collection(collection)
	if err != nil {
		return 0, err
	}
	tx.work(c).detect = true
	args := sqlite.Args{"c": c.no}
	if err := tx.conn.Exec(ctx, args, "DELETE FROM origin WHERE document IN (SELECT no FROM document WHERE collection = :c)"); err != nil {
		return 0, err
	}
	if err := tx.AddDocuments(ctx, collection, documents); err != nil || c.Documents == 0 {
		return 0, err
	}
	unnamed, err := tx.numbers(ctx, "SELECT no FROM document WHERE collection = :c AND NOT EXISTS (SELECT 1 FROM origin WHERE origin.document = no)", args)
	if err != nil {
		return 0, err
	}
	return len(unnamed), tx.deleteDocuments(ctx, collection, unnamed)
}
