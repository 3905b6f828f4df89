package store

import (
	"context"
	"errors"
	"io"
	"os"

	"secondpass/internal/store/sqlite"
)

// ExportStatistics writes a small database that holds only the target's
// analyzer and statistics. It scores supplied documents as this one would.
func (s *Store) ExportStatistics(ctx context.Context, w io.Writer) error {
	if s.path == "" {
		return errors.New("a temporary database cannot be exported")
	}
	file, err := os.CreateTemp("", "secondpass-*.db")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	conn, err := sqlite.Open(source(file.Name(), "mode=rw&_journal=MEMORY"))
	if err != nil {
		return err
	}
	if err := errors.Join(s.copyStatistics(ctx, conn), conn.Close()); err != nil {
		return err
	}
	_, err = io.Copy(w, file)
	return err
}

func (s *Store) copyStatistics(ctx context.Context, conn *sqlite.Conn) error {
	if err := migrate(ctx, conn, s.scripts.migrations); err != nil {
		return err
	}
	if err := conn.Exec(ctx, sqlite.Args{"uri": source(s.path, s.readMode())}, "ATTACH :uri AS original"); err != nil {
		return err
	}
	const ofTarget = " WHERE collection = (SELECT no FROM main.collection);"
	return conn.Script(ctx, `BEGIN;
		UPDATE main.state SET exported = 1, tweet_times = (SELECT tweet_times FROM original.state);
		DELETE FROM main.collection;
		INSERT INTO main.collection SELECT * FROM original.collection WHERE role = 'target';
		UPDATE main.collection SET documents = 0;
		INSERT INTO main.term SELECT * FROM original.term`+ofTarget+`
		INSERT INTO main.word SELECT * FROM original.word`+ofTarget+`
		INSERT INTO main.engine_term SELECT * FROM original.engine_term`+ofTarget+`
		INSERT INTO main.engine_expression SELECT * FROM original.engine_expression`+ofTarget+`
		COMMIT`)
}
