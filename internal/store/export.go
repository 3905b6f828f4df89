package store

import (
	"context"
	"errors"
	"io"
	"os"

	"secondpass/internal/store/sqlite"
)

// ExportStatistics writes a small database that holds only one collection's
// analyzer and statistics, as its Target. It scores supplied documents as this one would.
func (s *Store) ExportStatistics(ctx context.Context, collection string, w io.Writer) error {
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
	err = s.ReadOne(ctx, func(session *Session) error { return session.copyStatistics(ctx, collection, conn) })
	if err := errors.Join(err, conn.Close()); err != nil {
		return err
	}
	_, err = io.Copy(w, file)
	return err
}

// copyStatistics reads only columns that every format has.
func (s *Session) copyStatistics(ctx context.Context, collection string, to *sqlite.Conn) error {
	c, err := s.Collection(collection)
	if err != nil {
		return err
	}
	if err := s.store.scripts.migrate(ctx, to); err != nil {
		return err
	}
	args := sqlite.Args{"uri": s.source, "c": c.no, "language": c.language,
		"analyzer": toJSON(c.Analyzer), "tweet_times": flag(CollectionFocus(s.whole, collection).TweetTimes)}
	return to.Exec(ctx, args,
		"ATTACH :uri AS original",
		"BEGIN",
		"UPDATE main.state SET exported = 1, tweet_times = :tweet_times",
		"UPDATE main.collection SET language = :language, detects = 0",
		`UPDATE main.collection SET (no, analyzer, analyzed_with, tokens, engine, statistics) =
			(SELECT no, :analyzer, analyzed_with, tokens, engine, statistics FROM original.collection WHERE no = :c)`,
		"INSERT INTO main.term SELECT * FROM original.term WHERE collection = :c",
		"INSERT INTO main.word SELECT * FROM original.word WHERE collection = :c",
		"INSERT INTO main.engine_term SELECT * FROM original.engine_term WHERE collection = :c",
		"INSERT INTO main.engine_expression SELECT * FROM original.engine_expression WHERE collection = :c",
		"COMMIT")
}
