package store

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"secondpass/internal/store/sqlite"
)

func TestEveryOlderFormatIsReadAsTheLatest(t *testing.T) {
	latest := openStore(t, "")
	for version := 1; version < len(latest.scripts.migrations); version++ {
		path := filepath.Join(t.TempDir(), "old.db")
		conn, err := sqlite.Open(source(path, "mode=rwc"))
		must(t, err)
		marks := fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d;", applicationID, version)
		must(t, conn.Script(t.Context(), marks+strings.Join(latest.scripts.migrations[:version], "\n")))
		must(t, conn.Close())

		old, err := Open(t.Context(), path, sqlFiles, Options{ReadOnly: true})
		must(t, err)
		for _, table := range []string{"document", "topic", "encoder", "encoding"} {
			columns := fmt.Sprintf("SELECT name FROM pragma_table_info('%s') ORDER BY 1", table)
			if got, want := dump(t, old, columns), dump(t, latest, columns); got != want {
				t.Errorf("in format %d, %s has %s, want %s", version, table, got, want)
			}
		}
		must(t, old.Close())
	}
}
