package main

import (
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"secondpass/internal/testenv"
)

func TestEvalPrintsWhatTrecEvalPrints(t *testing.T) {
	t.Chdir(testenv.Data(t, "trec_eval"))
	read := func(path string) string {
		content, err := os.ReadFile(path)
		if err != nil || len(content) == 0 {
			t.Fatalf("%s is empty or unreadable: %v", path, err)
		}
		return string(content)
	}
	for line := range strings.Lines(read("cases.tsv")) {
		golden, args, _ := strings.Cut(line, "\t")
		var stdout, stderr strings.Builder
		if status := run(t.Context(), strings.Fields("eval "+args), &stdout, &stderr); status != exitOK {
			t.Errorf("%s: exit status %d: %s", golden, status, &stderr)
		} else if diff := cmp.Diff(read(golden), stdout.String()); diff != "" {
			t.Errorf("%s (-want +got):\n%s", golden, diff)
		}
	}
}
