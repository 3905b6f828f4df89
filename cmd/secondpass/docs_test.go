package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"secondpass/internal/testenv"
	"secondpass/rankers"
)

func page(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(testenv.Root(), path))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// Each of these pages says that its commands run in a copy of the sample.
func TestTheManualsCommandsRun(t *testing.T) {
	shell, blocks := testenv.Program(t, "sh"), regexp.MustCompile("(?s)```(sh|sql)\n(.*?)```")
	for _, name := range []string{"ranking", "training", "freshness", "context", "bursts", "sql", "database"} {
		folder := t.TempDir()
		execute := func(program string, args ...string) string {
			command := exec.CommandContext(t.Context(), program, args...)
			command.Dir = folder
			said, err := command.CombinedOutput()
			if err != nil {
				t.Errorf("docs/%s.md: %s: %v\n%s", name, args[len(args)-1], err, said)
			}
			return string(said)
		}
		execute("secondpass", "demo", "--save", ".")
		found := blocks.FindAllStringSubmatch(page(t, "docs/"+name+".md"), -1)
		for _, block := range found {
			if block[1] == "sh" {
				execute(shell, "-ec", block[2])
			} else if rows := execute("secondpass", "sql", "--db", "job.db", "--format", "json", block[2]); rows == "" {
				t.Errorf("docs/%s.md: no row from %s", name, block[2])
			}
		}
		if len(found) == 0 {
			t.Errorf("docs/%s.md has no commands", name)
		}
	}
}

func TestTheManualNamesEveryFeatureAndRanker(t *testing.T) {
	text, names := page(t, "docs/ranking.md"), rankers.Names()
	for _, feature := range rankers.Features() {
		names = append(names, feature.Name)
	}
	for _, name := range names {
		if !strings.Contains(text, "`"+name+"`") {
			t.Errorf("docs/ranking.md does not have %s", name)
		}
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(testenv.Root(), "docs", "*.md"))
	links, notInAnchor := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile(`[^a-z0-9 \n-]`)
	for _, path := range append(pages, filepath.Join(testenv.Root(), "README.md")) {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range links.FindAllStringSubmatch(string(content), -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			_, err := os.Stat(target)
			linked, _ := os.ReadFile(target)
			headings := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(string(linked)), ""), " ", "-")
			if err != nil || link[2] != "" && !strings.Contains(headings, "\n-"+link[2]+"\n") {
				t.Errorf("%s: broken link %s", filepath.Base(path), link[0])
			}
		}
	}
}
