package scratch

import (
	"os"
	"testing"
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
