package store

import (
	"fmt"
	"testing"

	"secondpass/internal/record"
)

func TestTheLanguageFollowsACollectionThatGrowsInSmallSteps(t *testing.T) {
	db := openStore(t, "")
	must(t, addDocuments(t, db, documents("the storm has closed the port", "they were at the bridge")))
	for i := range 8 {
		must(t, addDocuments(t, db, []record.Document{{ID: fmt.Sprint("f", i), Text: "le pont est fermé pour la nuit"}}))
	}
	if got := dump(t, db, "SELECT language, analyzer FROM collection"); got != `[french {"name":"french"}]` {
		t.Errorf("got %s", got)
	}
}

func TestAMigrationRecordsTheLanguageAndKeepsTheAnalyzer(t *testing.T) {
	db := analysedStore(t, "english")
	must(t, addDocuments(t, db, documents("le pont est fermé pour la nuit")))
	must(t, db.writer.conn.Script(t.Context(), "UPDATE collection SET language = ''"))
	next := &scripts{migrations: make([]string, len(db.scripts.migrations)+1)}
	must(t, next.migrate(t.Context(), db.writer.conn))
	if got, err := db.writer.conn.Strings(t.Context(), "SELECT language || analyzer FROM collection", nil); err != nil || got[0] != `french{"name":"english"}` {
		t.Errorf("got %v, %v", got, err)
	}
}
