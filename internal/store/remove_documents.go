package store

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// Selection is some of one collection's documents.
type Selection struct {
	collection *Collection
	numbers    []int64
	files      []int64 // that chose them, if files did
	// Shared counts the documents of those files that another file holds too.
	Shared int
	// Unknown lists the ids that were asked for and are not there.
	Unknown []string
}

// Len returns how many documents are selected.
func (s Selection) Len() int { return len(s.numbers) }

// SelectIDs selects documents by id.
func (s *Session) SelectIDs(ctx context.Context, c *Collection, ids []string) (Selection, error) {
	selection := Selection{collection: c}
	if err := s.load("wanted", sqlite.Serial(len(ids)), sqlite.Texts(ids)); err != nil {
		return selection, err
	}
	err := s.conn.Each(ctx, "SELECT no, key FROM wanted LEFT JOIN document ON collection = :c AND id = key", sqlite.Args{"c": c.no},
		func(row sqlite.Row) {
			if row[0] == nil {
				selection.Unknown = append(selection.Unknown, row.Text(1))
			} else {
				selection.numbers = append(selection.numbers, row.Int(0))
			}
		})
	slices.Sort(selection.numbers)
	selection.numbers = slices.Compact(selection.numbers)
	return selection, err
}

// SelectBefore selects the documents that are dated before a time.
func (s *Session) SelectBefore(ctx context.Context, c *Collection, limit time.Time) (Selection, error) {
	tweetTimes := s.whole.TweetTimes
	if c.Role == Target {
		tweetTimes = CollectionFocus(s.whole, c.Name).TweetTimes
	}
	numbers, err := s.numbers(ctx, "SELECT no FROM document WHERE +collection = :c AND coalesce(time, iif(:tweet_times, id_time, NULL)) < :limit",
		sqlite.Args{"c": c.no, "tweet_times": flag(tweetTimes), "limit": limit.UnixMilli()})
	return Selection{collection: c, numbers: numbers}, err
}

// SelectFiles selects the documents that came from some files or folders, and from no other.
func (s *Session) SelectFiles(ctx context.Context, c *Collection, names []string) (Selection, error) {
	selection := Selection{collection: c}
	paths := map[string]int64{}
	err := s.conn.Each(ctx, "SELECT path, no FROM file WHERE no IN (SELECT file FROM origin)", nil, func(row sqlite.Row) { paths[row.Text(0)] = row.Int(1) })
	if err != nil {
		return selection, err
	}
	for _, name := range names {
		files, err := findFiles(paths, name)
		if err != nil {
			return selection, err
		}
		selection.files = append(selection.files, files...)
	}
	err = s.conn.Each(ctx, `SELECT no, min(file IN (SELECT value FROM json_each(:files))) FROM origin CROSS JOIN document ON no = origin.document
		WHERE collection = :c GROUP BY origin.document HAVING max(file IN (SELECT value FROM json_each(:files))) ORDER BY origin.document`,
		sqlite.Args{"c": c.no, "files": toJSON(selection.files)}, func(row sqlite.Row) {
			if row.Bool(1) {
				selection.numbers = append(selection.numbers, row.Int(0))
			} else {
				selection.Shared++
			}
		})
	return selection, err
}

// findFiles goes by a name's absolute path, which need not exist any more.
func findFiles(paths map[string]int64, name string) (files []int64, err error) {
	absolute, err := filepath.Abs(name)
	if err != nil {
		return nil, err
	}
	var known []string
	for path, no := range paths {
		known = append(known, path)
		if path == name || path == absolute || strings.HasPrefix(path, absolute+string(filepath.Separator)) {
			files = append(files, no)
		}
	}
	if len(files) == 0 {
		slices.Sort(known)
		return nil, fmt.Errorf("no stored document is known to have come from %s; the known files are %s. "+
			"If it has moved, or an older secondpass imported it, import it again first", name, record.SampleIDs(known))
	}
	return files, nil
}

// RemoveDocuments deletes what this transaction has selected.
func (tx *Tx) RemoveDocuments(ctx context.Context, s Selection) error {
	if s.Shared > 0 {
		err := tx.conn.Exec(ctx, sqlite.Args{"c": s.collection.no, "files": toJSON(s.files)}, `DELETE FROM origin
			WHERE file IN (SELECT value FROM json_each(:files)) AND (SELECT collection FROM document WHERE no = origin.document) = :c`)
		if err != nil {
			return err
		}
	}
	return tx.deleteDocuments(ctx, s.collection.Name, s.numbers)
}
