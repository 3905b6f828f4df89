package bridge

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"secondpass/importers"
)

var describeViews = flag.String("describe-views", "", "write views.tsv for the new fixture in this `folder`")

// Each testdata/formatN holds what a release wrote from the sample: a database, a
// model file, the run that they gave, and each view's columns with a digest of its
// rows. They never change.
func TestEveryReleasedFormatOpensWhole(t *testing.T) {
	folders, _ := filepath.Glob(filepath.Join("testdata", "format*"))
	if len(folders) == 0 {
		t.Fatal("there are no fixtures")
	}
	for _, folder := range folders {
		copied := t.TempDir()
		must(t, os.CopyFS(copied, os.DirFS(folder)))
		w := openWorkbench(t, filepath.Join(copied, "store.db"))
		if folder == *describeViews {
			writeViews(w, filepath.Join(folder, "views.tsv"))
		}
		for _, view := range tabulated(t, filepath.Join(folder, "views.tsv")) {
			if got := digestView(w, view[0], view[1]); got != view[2] {
				t.Errorf("%s: the view %s has %s, want %s", folder, view[0], got, view[2])
			}
		}

		// Another depth keeps the stored features from standing in for the stored documents.
		got := w.rerank(Job{Topics: []string{"1", "2"}, Depth: 1000}, Ranker{Name: filepath.Join(copied, "model.json")})
		for want, err := range importers.Run(t.Context(), filepath.Join(folder, "ranked.txt"), importers.Options{}) {
			must(t, err)
			if !slices.EqualFunc(got[0].After, want.Hits, func(a, b Hit) bool { return a.Doc == b.Doc }) {
				t.Errorf("%s: topic %s is ranked otherwise", folder, want.Topic)
			}
			got = got[1:]
		}
		must(t, w.Import(t.Context(), Inputs{Docs: []string{sampleFile("glossary.jsonl")}}))
	}
}

func digestView(w *workbench, view, columns string) string {
	rows := w.rows(fmt.Sprintf("SELECT %s FROM %s ORDER BY %[1]s", columns, view))
	return fmt.Sprintf("%s rows %.8x", strings.Trim(w.rows("SELECT count(*) FROM "+view), "[]"), sha256.Sum256([]byte(rows)))
}

func writeViews(w *workbench, path string) {
	var lines strings.Builder
	listed := w.rows(`SELECT s.name, group_concat('"' || c.name || '"') FROM sqlite_schema s, pragma_table_info(s.name) c WHERE s.type = 'view' GROUP BY 1`)
	for entry := range strings.SplitSeq(strings.Trim(listed, "[]"), "][") {
		view, columns, _ := strings.Cut(entry, " ")
		fmt.Fprintf(&lines, "%s\t%s\t%s\n", view, columns, digestView(w, view, columns))
	}
	must(w.t, os.WriteFile(path, []byte(lines.String()), 0o600))
}
