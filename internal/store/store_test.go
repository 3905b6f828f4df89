package store

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

func runScript(t *testing.T, path, script string) {
	t.Helper()
	conn, err := sqlite.Open(source(path, "mode=rwc"))
	must(t, err)
	must(t, errors.Join(conn.Script(t.Context(), script), conn.Close()))
}

func TestWhatIsNotOursIsRefusedUntouched(t *testing.T) {
	for name, c := range map[string]struct {
		make func(path string)
		want string
	}{
		"text":    {func(path string) { must(t, os.WriteFile(path, []byte(strings.Repeat("1 Q0 d 1 1 x\n", 99)), 0o600)) }, "not a secondpass database"},
		"foreign": {func(path string) { runScript(t, path, "PRAGMA journal_mode = WAL; CREATE TABLE t(x)") }, "not a secondpass database"},
		"newer": {func(path string) {
			must(t, openStore(t, path).Close())
			runScript(t, path, "PRAGMA user_version = 999")
		}, "newer secondpass"},
	} {
		folder := t.TempDir()
		path := filepath.Join(folder, "x.db")
		c.make(path)
		before, _ := os.ReadFile(path)
		_, err := Open(t.Context(), path, sqlFiles, Options{Create: true})
		after, _ := os.ReadFile(path)
		files, _ := os.ReadDir(folder)
		if err == nil || !strings.Contains(err.Error(), c.want) || !bytes.Equal(before, after) || len(files) != 1 {
			t.Errorf("%s: error %v, %d files, changed %v", name, err, len(files), !bytes.Equal(before, after))
		}
	}
}

func TestMigrationIsAllOrNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.db")
	db := openStore(t, path)
	must(t, addDocuments(t, db, documents("kept")))
	must(t, db.Close())
	conn, err := sqlite.Open(source(path, "mode=rw"))
	must(t, err)
	defer conn.Close()

	next := append(slices.Clip(db.scripts.migrations), "ALTER TABLE document ADD COLUMN note TEXT DEFAULT 'new';")
	if (&scripts{migrations: append(next, "not SQL")}).migrate(t.Context(), conn) == nil {
		t.Fatal("a broken script was applied")
	}
	if version, _ := formatVersion(t.Context(), conn, len(next)); version != len(next)-1 {
		t.Fatalf("a failed migration left format %d", version)
	}
	must(t, (&scripts{migrations: next}).migrate(t.Context(), conn))
	must(t, (&scripts{migrations: next}).migrate(t.Context(), conn))
	if got, err := conn.Strings(t.Context(), "SELECT text || note FROM document", nil); err != nil || got[0] != "keptnew" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAnyPathIsJustAPath(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a b?mode=memory#%41.db")
	db := openStore(t, path)
	must(t, db.Close())
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 || files[0].Name() != filepath.Base(path) {
		t.Errorf("the folder holds %v", files)
	}
	if _, err := Open(t.Context(), path+"x", sqlFiles, Options{}); err == nil {
		t.Error("a missing database was created unasked")
	}
}

func TestATemporaryStoreHasNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	db := openStore(t, "")
	must(t, addDocuments(t, db, documents("one")))
	if files, _ := os.ReadDir(folder); len(files) > 0 || dump(t, db, "SELECT text FROM documents") != "[one]" {
		t.Errorf("the folder holds %v", files)
	}
}

func TestAFailedImportStoresNothing(t *testing.T) {
	for _, path := range []string{"", filepath.Join(t.TempDir(), "x.db")} {
		db, failure := openStore(t, path), errors.New("failure")
		must(t, addDocuments(t, db, documents("old")))
		err := db.Import(t.Context(), func(tx *Tx) error {
			return errors.Join(tx.AddDocuments(t.Context(), Target, parallel.Items(documents("new", "more"))), tx.Settle(t.Context()), failure)
		})
		if got := dump(t, db, "SELECT term FROM terms UNION ALL SELECT text FROM documents"); !errors.Is(err, failure) || got != "[old][old]" {
			t.Errorf("error %v, stored %s", err, got)
		}
	}
}

func TestASessionKeepsItsStateAndItsResultsAreNotSavedOverAnImport(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.db")
	reader, writer := openStore(t, path), openStore(t, path)
	addRun(t, writer, record.Ranking{Topic: "1", Hits: []record.Hit{{Doc: "d1", Score: 1}}})
	var draft *Draft
	read(t, reader, func(s *Session) {
		must(t, addDocuments(t, writer, documents("late")))
		if got := rowsOf(t, s, "SELECT count(*) FROM documents"); got != "[0]" {
			t.Errorf("the session saw %s", got)
		}
		rankings, err := s.Rankings(t.Context(), s.Catalog().Runs[0])
		draft = s.Draft()
		must(t, errors.Join(err, draft.Add(rankings[0], []Derived{{Kind: KindFeature, Name: "f", Body: "[1]"}})))
	})
	defer draft.Close()
	if err := draft.Publish(t.Context()); err == nil || dump(t, reader, "SELECT * FROM features") != "" {
		t.Errorf("stale features were saved: %v", err)
	}
}

func TestASecondWriterWaitsAndCanBeCancelled(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.db")
	first, second := openStore(t, path), openStore(t, path)
	must(t, first.Import(t.Context(), func(*Tx) error {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		if err := second.Import(ctx, func(*Tx) error { return nil }); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
		return nil
	}))
	must(t, addDocuments(t, second, documents("now")))
}
