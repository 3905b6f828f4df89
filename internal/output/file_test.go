package output

import (
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"secondpass/internal/testenv"
)

func writing(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantOnlyFile(t *testing.T, path, content string) {
	t.Helper()
	if got, _ := os.ReadFile(path); string(got) != content {
		t.Errorf("the file holds %.20q, want %q", got, content)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("the folder holds %v, want one file", entries)
	}
}

func TestWriteFileReplacesWholeOrNotAtAll(t *testing.T) {
	native := openUnnamed
	defer func() { openUnnamed = native }()
	for _, name := range []string{"native", "portable"} {
		t.Run(name, func(t *testing.T) {
			path := testenv.WriteFile(t, "run.txt", "old")
			must(t, os.Chmod(path, 0o640))
			failure := errors.New("failed halfway")
			err := WriteFile(path, nil, nil, func(w io.Writer) error {
				must(t, writing(strings.Repeat("x", 3*bufferSize))(w))
				if openUnnamed != nil {
					wantOnlyFile(t, path, "old") // what a kill now would leave
				}
				return failure
			})
			if !errors.Is(err, failure) {
				t.Errorf("error %v, want %v", err, failure)
			}
			wantOnlyFile(t, path, "old")

			must(t, WriteFile(path, nil, nil, writing("new")))
			wantOnlyFile(t, path, "new")
			if info, _ := os.Stat(path); info.Mode().Perm() != 0o640 {
				t.Errorf("mode %v, want 0640", info.Mode())
			}
		})
		openUnnamed = nil
	}
}

func TestWriteFileFollowsLinks(t *testing.T) {
	target, link := filepath.Join(t.TempDir(), "run.txt"), filepath.Join(t.TempDir(), "latest")
	must(t, os.Symlink(target, link))
	for _, content := range []string{"created", "replaced"} {
		must(t, WriteFile(link, nil, nil, writing(content)))
		wantOnlyFile(t, target, content)
	}
}

func TestWriteFileCompresses(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.gz")
	must(t, WriteFile(path, nil, nil, writing("text")))
	f, err := os.Open(path)
	must(t, err)
	defer f.Close()
	r, err := gzip.NewReader(f)
	must(t, err)
	if got, err := io.ReadAll(r); string(got) != "text" || err != nil {
		t.Errorf("read %q, %v", got, err)
	}
}

func TestWriteFileToStreams(t *testing.T) {
	var stdout strings.Builder
	for _, path := range []string{"", "-", "/dev/stdout"} {
		must(t, WriteFile(path, &stdout, nil, writing("x")))
	}
	if stdout.String() != "xxx" {
		t.Errorf("stdout got %q", stdout.String())
	}
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("this system has no /dev/full")
	}
	if err := WriteFile("/dev/full", nil, nil, writing("x")); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("a full device gave %v", err)
	}
}

func TestCheckTarget(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, errors.Join(
		os.WriteFile("run.txt", nil, 0o600), os.WriteFile("locked", nil, 0o400), os.MkdirAll("docs/part", 0o700),
		os.Symlink("run.txt", "soft"), os.Link("run.txt", "hard"), os.Symlink("docs/part", "part"), os.Symlink("loop", "loop"),
	))
	protected := []string{"-", "run.txt", "docs", "new.db"}
	for path, want := range map[string]string{
		"./run.txt": "input run.txt", "soft": "input run.txt", "hard": "input run.txt",
		"docs/part/out": "input docs", "part/../out": "input docs",
		"new.db": "input new.db", "new.db-wal": "input new.db",
		"absent/out": "folder does not exist", "docs": "is a folder", "locked": "read-only", "loop": "symbolic links",
	} {
		if err := CheckTarget(path, protected); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", path, err, want)
		}
	}
	for _, path := range []string{"-", "out.txt", "docs.txt", os.DevNull} {
		must(t, CheckTarget(path, protected))
	}
}
