package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"secondpass/examples"
)

// shell runs a script in dir, stopping at the first command that fails.
func shell(t *testing.T, dir, script string) string {
	t.Helper()
	process := exec.CommandContext(t.Context(), "sh", "-ec", script)
	process.Dir = dir
	printed, err := process.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%v\n%s", script, err, printed)
	}
	return string(printed)
}

func TestDemoPrintsCommandsThatWork(t *testing.T) {
	for _, demo := range []string{"secondpass demo", `secondpass demo --save "-it's a \$folder"`} {
		t.Run(demo, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			_, steps, _ := strings.Cut(shell(t, dir, demo), "Try next:")
			if printed := shell(t, dir, steps); strings.Contains(printed, "secondpass: warning") {
				t.Errorf("the commands warn:\n%s", printed)
			}
			if reports, _ := filepath.Glob(filepath.Join(dir, "*", "report.html")); len(reports) != 1 {
				t.Errorf("no report after\n%s", steps)
			}
		})
	}
}

func TestSampleReadmeCommandWorks(t *testing.T) {
	readme, err := examples.Sample.ReadFile("README.md")
	if err != nil {
		t.Fatal(err)
	}
	_, script, _ := strings.Cut(string(readme), "```sh\n")
	script, _, _ = strings.Cut(script, "```")
	dir := t.TempDir()
	shell(t, dir, "secondpass demo --save .\n"+script)
	if run, err := os.ReadFile(filepath.Join(dir, "mine.txt")); len(run) == 0 {
		t.Errorf("no run: %v", err)
	}
}
