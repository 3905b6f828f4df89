package store

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

const (
	// saveInterval bounds the work that a killed job loses.
	saveInterval = time.Second
	saveBatch    = 2000
)

// Shelf keeps the vectors that one encoder makes during a job. The job's sessions read
// a snapshot from before them, so they stay in a temporary file, and are copied to the
// store as the job goes. It is safe for concurrent use.
type Shelf struct {
	encoder Encoder
	home    *Store // nil if nothing is to be saved
	most    int64  // that it holds, or 0

	mu         sync.Mutex
	conn       *sqlite.Conn
	dimensions int   // 0 until a vector is seen
	added      int64 // the last row
	saved      int64
	nextSave   time.Time
}

// Shelf makes one for a job. It saves nothing to a temporary or read-only store.
func (s *Store) Shelf(e Encoder) *Shelf {
	shelf := &Shelf{encoder: e}
	if s.path != "" && s.Writable() {
		shelf.home = s
	}
	return shelf
}

// BoundedShelf saves nothing, and holds only the latest vectors.
func BoundedShelf(e Encoder, most int64) *Shelf { return &Shelf{encoder: e, most: most} }

// Stored returns the vectors that a session sees, with nil for the keys that have none.
func (s *Shelf) Stored(ctx context.Context, session *Session, keys []string) ([]record.Vector, error) {
	var encoder int64
	err := session.conn.Each(ctx, "SELECT no, dimensions FROM encoder WHERE digest = :digest", sqlite.Args{"digest": s.encoder.Digest}, func(row sqlite.Row) {
		encoder = row.Int(0)
		s.mu.Lock()
		defer s.mu.Unlock()
		s.dimensions = int(row.Int(1))
	})
	vectors := make([]record.Vector, len(keys))
	if err != nil || encoder == 0 {
		return vectors, err
	}
	if err := session.load("wanted", sqlite.Serial(len(keys)), sqlite.Texts(keys)); err != nil {
		return nil, err
	}
	err = session.conn.Each(ctx, "SELECT place, vector FROM wanted CROSS JOIN encoding ON encoder = :encoder AND text = key",
		sqlite.Args{"encoder": encoder}, func(row sqlite.Row) { vectors[row.Int(0)] = record.VectorOf(row.Bytes(1)) })
	return vectors, err
}

// Fill replaces the nil among vectors by those that were added under the same keys.
func (s *Shelf) Fill(ctx context.Context, keys []string, vectors []record.Vector) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, key := range keys {
		if vectors[i] != nil || s.added == 0 {
			continue
		}
		err := s.conn.Each(context.WithoutCancel(ctx), "SELECT vector FROM made WHERE text = :text", sqlite.Args{"text": key},
			func(row sqlite.Row) { vectors[i] = record.VectorOf(row.Bytes(0)) })
		if err != nil {
			return err
		}
	}
	return nil
}

// Add refuses vectors of another length than the encoder's earlier ones.
func (s *Shelf) Add(ctx context.Context, keys []string, vectors []record.Vector) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := errors.Join(s.checkDimensions(vectors), s.open(ctx)); err != nil {
		return err
	}
	for i, key := range keys {
		err := s.conn.Exec(ctx, sqlite.Args{"no": s.added + 1, "text": key, "vector": vectors[i].Bytes(), "most": s.most},
			"DELETE FROM made WHERE :most > 0 AND no = :no - :most",
			"INSERT OR REPLACE INTO made VALUES (:no, :text, :vector)")
		if err != nil {
			return fmt.Errorf("the temporary file of vectors: %w", err)
		}
		s.added++
	}
	if time.Now().After(s.nextSave) {
		// If another process is writing, a later attempt saves these too.
		_ = s.save(ctx, 0)
		s.nextSave = time.Now().Add(saveInterval)
	}
	return nil
}

func (s *Shelf) checkDimensions(vectors []record.Vector) error {
	expected := s.dimensions
	for _, vector := range vectors {
		if expected == 0 {
			expected = len(vector)
		}
		if len(vector) != expected {
			return fmt.Errorf("it gave a vector of %d dimensions after those of %d; if its model has changed, run 'secondpass remove vectors'", len(vector), expected)
		}
	}
	s.dimensions = expected
	return nil
}

func (s *Shelf) open(ctx context.Context) error {
	if s.conn != nil {
		return nil
	}
	// With no name, SQLite makes a file that is gone when it is closed.
	conn, err := sqlite.Open("file:?_mutex=no&_journal=OFF&_sync=OFF")
	if err != nil {
		return err
	}
	s.conn = conn
	return conn.Script(ctx, "CREATE TABLE made (no INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE, vector BLOB NOT NULL)")
}

func (s *Shelf) save(ctx context.Context, patience time.Duration) error {
	for s.home != nil && s.saved < s.added {
		last := min(s.added, s.saved+saveBatch)
		var keys []string
		var vectors [][]byte
		err := s.conn.Each(ctx, "SELECT text, vector FROM made WHERE no > :saved AND no <= :last", sqlite.Args{"saved": s.saved, "last": last},
			func(row sqlite.Row) { keys, vectors = append(keys, row.Text(0)), append(vectors, row.Bytes(1)) })
		if err != nil {
			return err
		}
		if err := s.home.write(ctx, patience, func(writer *Session) error { return s.put(ctx, writer, keys, vectors) }); err != nil {
			return err
		}
		s.saved = last
	}
	return nil
}

func (s *Shelf) put(ctx context.Context, writer *Session, keys []string, vectors [][]byte) error {
	if err := writer.load("new_encoding", sqlite.Texts(keys), sqlite.Blobs(vectors)); err != nil {
		return err
	}
	return writer.conn.Exec(ctx, sqlite.Args{"digest": s.encoder.Digest, "name": s.encoder.Name, "dimensions": s.dimensions},
		"INSERT OR IGNORE INTO encoder (digest, name, dimensions) VALUES (:digest, :name, :dimensions)",
		`INSERT OR IGNORE INTO encoding SELECT no, text, vector FROM encoder CROSS JOIN new_encoding
			WHERE digest = :digest AND length(vector) = 4 * dimensions`)
}

// Close saves the rest.
func (s *Shelf) Close(ctx context.Context) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.conn == nil {
		return nil
	}
	return errors.Join(s.save(ctx, savePatience), s.conn.Close())
}
