package integration

import (
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"secondpass/internal/testenv"
	"secondpass/rankers"
)

var update = flag.Bool("update", false, "rewrite the generated reference, and the output that the manual shows")

const generatedPage = "docs/reference/commands.md"

func readPage(t *testing.T, name string) string {
	return content(t, filepath.Join(testenv.Root(), name))
}

func pageNames(t *testing.T) []string {
	names := []string{"README.md"}
	for _, pattern := range []string{"docs/*.md", "docs/*/*.md"} {
		found, err := fs.Glob(os.DirFS(testenv.Root()), pattern)
		check(t, err)
		names = append(names, found...)
	}
	return names
}

func expectPage(t *testing.T, name, want string) {
	t.Helper()
	if *update {
		check(t, os.WriteFile(filepath.Join(testenv.Root(), name), []byte(want), 0o666))
	}
	if diff := cmp.Diff(readPage(t, name), want); diff != "" {
		t.Errorf("%s is out of date; -update rewrites it (-page +program):\n%s", name, diff)
	}
}

func TestTheManualsReferenceIsThePrograms(t *testing.T) {
	expectPage(t, generatedPage, secondpass(t, "manual"))
}

func TestTheManualsCommandsRunAndPrintWhatItShows(t *testing.T) {
	t.Parallel()
	for _, name := range pageNames(t) {
		page := readPage(t, name)
		if name != generatedPage && strings.Contains(fenced.ReplaceAllString(page, ""), "\n\n    ") {
			t.Errorf("%s has an indented block, which would not be run", name)
		}
		if !fenced.MatchString(page) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			expectPage(t, name, runPage(t, page))
		})
	}
}

// runPage returns the page with what its commands have printed.
func runPage(t *testing.T, page string) string {
	d := newDesk(t, strings.Join(fenced.FindAllString(page, -1), "\n"))
	reversed := slices.Clone(d.replacements)
	slices.Reverse(reversed)
	s := &script{t: t, folder: t.TempDir(), local: strings.NewReplacer(d.replacements...), shown: strings.NewReplacer(reversed...)}
	s.WriteString("trap 'echo \"failed: $BASH_COMMAND\"' ERR\ntrap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT\n")
	for _, match := range fenced.FindAllStringSubmatch(page, -1) {
		s.add(blockOf(match))
	}
	shell := exec.CommandContext(t.Context(), testenv.Program(t, "bash"), "-eo", "pipefail", s.save(s.String()))
	shell.Dir, shell.Env = d.start, d.environment()
	if said, err := shell.CombinedOutput(); err != nil {
		for _, output := range s.outputs {
			t.Log(content(t, output))
		}
		t.Fatalf("%v\n%s", err, said[max(0, len(said)-3000):])
	}
	return s.withOutputs(page)
}

func TestTheManualDefinesEveryFeature(t *testing.T) {
	page := readPage(t, "docs/reference/ranking.md")
	for _, feature := range rankers.Features() {
		if !strings.Contains(page, "`"+feature.Name+"`") {
			t.Errorf("the reference lacks %s", feature.Name)
		}
	}
}

func TestTheManualsGuidesAreShort(t *testing.T) {
	words := 0
	for _, name := range pageNames(t) {
		if name == "docs/tutorial.md" || strings.HasPrefix(name, "docs/guides/") {
			words += len(strings.Fields(readPage(t, name)))
		}
	}
	if words == 0 || words >= 8000 {
		t.Errorf("the tutorial and the guides have %d words", words)
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	links, notInAnchor := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile(`[^a-z0-9 \n-]`)
	for _, name := range pageNames(t) {
		for _, link := range links.FindAllStringSubmatch(readPage(t, name), -1) {
			target := filepath.Join(testenv.Root(), name)
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(target), link[1])
			}
			_, err := os.Stat(target)
			linked, _ := os.ReadFile(target)
			headings := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(string(linked)), ""), " ", "-")
			if err != nil || link[2] != "" && !strings.Contains(headings, "\n-"+link[2]+"\n") {
				t.Errorf("%s: broken link %s", name, link[0])
			}
		}
	}
}
