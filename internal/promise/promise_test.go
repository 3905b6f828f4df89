package promise

import (
	"os"
	"slices"
	"testing"
	"testing/fstest"
)

func namesOf(t *testing.T, public, internal string) []string {
	t.Helper()
	dir := t.TempDir()
	err := os.CopyFS(dir, fstest.MapFS{
		"go.mod":          {Data: []byte("module secondpass\ngo 1.26\n")},
		"p/p.go":          {Data: []byte("package p\n" + public)},
		"internal/i/i.go": {Data: []byte("package i\n" + internal)},
	})
	if err != nil {
		t.Fatal(err)
	}
	names, err := GoNames(t.Context(), dir, nil)
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func TestOnlyWhatACallerCanTellChangesALine(t *testing.T) {
	const released = "type T struct{ A int }\nfunc (T) M(x string) {}\nconst C = 1\n"
	want := namesOf(t, released, "")
	if moved := namesOf(t, "import \"secondpass/internal/i\"\ntype T = i.U\nconst C = 1", "type U struct{ A, b int }\nfunc (U) M(y string) {}"); !slices.Equal(moved, want) {
		t.Errorf("after a move:\n got %q\nwant %q", moved, want)
	}
	changed := namesOf(t, "type T struct{ A int64; f func() }\nfunc (*T) M(x string) {}\nconst C = 2\n", "")
	if kept := slices.DeleteFunc(want, func(line string) bool { return !slices.Contains(changed, line) }); !slices.Equal(kept, []string{"p.T type struct"}) {
		t.Errorf("these survived a change: %q", kept)
	}
}
