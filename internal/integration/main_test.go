package integration

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"

	"secondpass/importers"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

// scratch holds what several tests share.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "secondpass-integration-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	defer testenv.StopServers()
	flag.Parse()
	if flag.Lookup("test.bench").Value.String() == "" {
		// No test's JVM lives long enough to repay the optimising compiler.
		os.Setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
	}
	os.Unsetenv("SECONDPASS_TOKEN")
	m.Run()
}

// build runs a command whose output matters only if it fails.
func build(dir, name string, args ...string) error {
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", cmd, err, out)
	}
	return nil
}

var buildProgram = sync.OnceValue(func() error {
	// The test cache sees only what this process opens, not what the compiler reads.
	err := filepath.WalkDir(testenv.Root(), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		return err
	}
	return build(testenv.Root(), "go", "build", "-buildvcs=false", "-o", scratch, "./cmd/secondpass")
})

// program returns the path of the built secondpass.
func program(t testing.TB) string {
	t.Helper()
	check(t, buildProgram())
	return filepath.Join(scratch, "secondpass")
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// output runs a command that must succeed, and returns its standard output.
func output(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, out, &stderr)
	}
	return string(out)
}

func secondpass(t testing.TB, args ...string) string {
	t.Helper()
	return output(t, exec.CommandContext(t.Context(), program(t), args...))
}

// serve starts a server for the length of the test, and returns its URL.
func serve(t *testing.T, flags ...string) string {
	t.Helper()
	cmd := exec.Command(program(t), append([]string{"serve", "--listen", "127.0.0.1:0", "--timeout", "1m"}, flags...)...)
	stderr, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	t.Cleanup(func() {
		check(t, cmd.Process.Signal(syscall.SIGTERM))
		_, _ = io.Copy(io.Discard, stderr)
		check(t, cmd.Wait())
	})
	for lines := bufio.NewScanner(stderr); lines.Scan(); t.Log(lines.Text()) {
		if _, url, ok := strings.Cut(lines.Text(), "listening on "); ok {
			return url
		}
	}
	t.Fatal("the server did not start")
	return ""
}

// A run holds each topic's hits, best first.
type run map[string][]record.Hit

func runOf(rankings []record.Ranking) run {
	r := run{}
	for _, ranking := range rankings {
		r[ranking.Topic] = ranking.Hits
	}
	return r
}

func parseRun(t *testing.T, trec string) run {
	t.Helper()
	r := run{}
	for ranking, err := range importers.Run(t.Context(), testenv.WriteFile(t, "run.txt", trec), importers.Options{}) {
		check(t, err)
		r[ranking.Topic] = slices.Clone(ranking.Hits)
	}
	return r
}

// save writes a TREC run that keeps tied scores tied.
func (r run) save(t *testing.T) string {
	t.Helper()
	var trec strings.Builder
	for topic, hits := range r {
		for i, hit := range hits {
			fmt.Fprintln(&trec, topic, "Q0", hit.Doc, i+1, hit.Score, "first")
		}
	}
	return testenv.WriteFile(t, "first.txt", trec.String())
}

func (r run) order() map[string][]string {
	ids := map[string][]string{}
	for topic, hits := range r {
		for _, hit := range hits {
			ids[topic] = append(ids[topic], hit.Doc)
		}
	}
	return ids
}

// documents returns the distinct ids, sorted.
func (r run) documents() []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(slices.Collect(maps.Values(r.order()))...))))
}

func sameOrder(t *testing.T, want, got run) {
	t.Helper()
	if diff := cmp.Diff(want.order(), got.order()); diff != "" || len(want) == 0 {
		t.Errorf("the order of %d topics differs (-want +got):\n%s", len(want), diff)
	}
}
