package scratch

import (
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func TestAFileHasNoNameAndIsClosedOnDisposal(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	file, dispose, err := File()
	if err != nil {
		t.Fatal(err)
	}
	_, err = file.WriteString("x")
	if names, _ := os.ReadDir(folder); err != nil || len(names) > 0 {
		t.Errorf("error %v; the folder holds %v", err, names)
	}
	dispose()
	if _, err := file.WriteString("x"); err == nil {
		t.Error("it is still open")
	}
}

func TestASpoolIsReadAnyNumberOfTimes(t *testing.T) {
	var spool Spool[[]string]
	defer spool.Close()
	var want []string
	for _, word := range []string{"a", "b"} {
		if err := spool.Add([]string{word}); err != nil {
			t.Fatal(err)
		}
		want = append(want, word)
		var got []string
		for words, err := range spool.All() {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, words...)
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestAReplayGivesEachReaderTheWholeStream(t *testing.T) {
	const content = "one two three"
	replay, err := NewReplay(iotest.DataErrReader(iotest.HalfReader(strings.NewReader(content))))
	if err != nil {
		t.Fatal(err)
	}
	defer replay.Close()
	if _, err := replay.Reader().Read(make([]byte, 6)); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		if got, err := io.ReadAll(replay.Reader()); err != nil || string(got) != content {
			t.Errorf("read %q, %v", got, err)
		}
	}
}
