package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/promise"
	"secondpass/internal/testenv"
)

var describeRelease = flag.String("describe-release", "", "write the lists of api/`VERSION`")

// closed matches the packages that are kept only for their released names.
var closed = regexp.MustCompile(`^(sql|rankers)[./]`)

// Each folder of api lists what a release offered. The lists never change.
func TestEveryReleasesPromisesAreKept(t *testing.T) {
	if *describeRelease != "" {
		folder := filepath.Join(testenv.Root(), "api", *describeRelease)
		for name, lines := range offered(t, nil) {
			if err := errors.Join(os.MkdirAll(folder, 0o777), os.WriteFile(filepath.Join(folder, name), []byte(strings.Join(lines, "\n")+"\n"), 0o666)); err != nil {
				t.Fatal(err)
			}
		}
	}
	releases, _ := filepath.Glob(filepath.Join(testenv.Root(), "api", "*"))
	if len(releases) == 0 {
		t.Fatal("no release is described")
	}
	for _, release := range releases {
		listed := func(name string) []string {
			return strings.Split(strings.TrimSpace(page(t, filepath.Join("api", filepath.Base(release), name))), "\n")
		}
		var names []string
		for _, line := range listed("go.txt") {
			names = append(names, strings.Fields(line)[0])
		}
		for name, lines := range offered(t, names) {
			promised := listed(name)
			for _, line := range promised {
				// A flag that may now be repeated still takes one value.
				repeatable := strings.Replace(line, " StringFlag", " StringSliceFlag", 1)
				if !slices.Contains(lines, line) && !slices.Contains(lines, repeatable) {
					t.Errorf("gone or changed since %s: %s", filepath.Base(release), line)
				}
			}
			for _, line := range lines {
				if closed.MatchString(line) && !slices.Contains(promised, line) && !strings.HasSuffix(line, " is comparable") {
					t.Errorf("new, where it belongs under internal or in bridge: %s", line)
				}
			}
		}
	}
}

func offered(t *testing.T, goNames []string) map[string][]string {
	t.Helper()
	names, err := promise.GoNames(t.Context(), testenv.Root(), goNames)
	db, openErr := bridge.Open(t.Context(), "", bridge.Options{})
	if err := errors.Join(err, openErr); err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	app := newApp(io.Discard, io.Discard)
	return map[string][]string{
		"go.txt":       names,
		"commands.txt": commandLines(app.Name, app.Flags, app.Commands),
		"views.txt":    viewLines(t, db),
		"routes.txt":   routeLines(t, db),
	}
}

func commandLines(path string, flags []cli.Flag, subcommands []*cli.Command) []string {
	lines := []string{path}
	for _, f := range flags {
		usage := ""
		if takesValue(f) {
			usage = strings.TrimRight(fmt.Sprintf(" %T %s", f, f.(cli.DocGenerationFlag).GetValue()), " ")
		}
		for _, name := range f.Names() {
			lines = append(lines, path+" --"+name+strings.Replace(usage, "*cli.", "", 1))
		}
	}
	for _, command := range subcommands {
		lines = append(lines, commandLines(path+" "+command.Name, command.Flags, command.Subcommands)...)
	}
	return lines
}

func viewLines(t *testing.T, db *bridge.DB) (lines []string) {
	t.Helper()
	// The last three are those of users' features.
	const query = `SELECT s.name || ': ' || group_concat(c.name, ', ' ORDER BY c.cid)
		FROM (SELECT name FROM sqlite_schema WHERE type = 'view' UNION VALUES ('candidates'), ('candidate_terms'), ('query_terms')) s,
			pragma_table_info(s.name) c
		GROUP BY s.name`
	err := db.QueryRows(t.Context(), query, func([]string) error { return nil }, func(row []any) error {
		lines = append(lines, row[0].(string))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return lines
}

// routeLines calls each route that the server documents, and lists the answer's status.
func routeLines(t *testing.T, db *bridge.DB) (lines []string) {
	t.Helper()
	importErr := db.Import(t.Context(), bridge.Inputs{Docs: []string{testenv.WriteFile(t, "docs.tsv", "a\tstorm\n")}})
	service, err := db.Service(t.Context(), bridge.Job{}, bridge.Ranker{}, bridge.Limits{})
	if err := errors.Join(importErr, err); err != nil {
		t.Fatal(err)
	}
	call := func(method, path string) *httptest.ResponseRecorder {
		answer := httptest.NewRecorder()
		body := strings.NewReader(`{"query": "storm", "candidates": [{"id": "a", "score": 1}]}`)
		service.Handler("").ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), method, "http://localhost"+path, body))
		return answer
	}
	var described struct{ Paths map[string]map[string]any }
	if err := json.Unmarshal(call("GET", "/openapi.json").Body.Bytes(), &described); err != nil {
		t.Fatal(err)
	}
	for path, methods := range described.Paths {
		for method := range methods {
			method = strings.ToUpper(method)
			lines = append(lines, fmt.Sprintf("%s %s %d", method, path, call(method, path).Code))
		}
	}
	slices.Sort(lines)
	return lines
}
