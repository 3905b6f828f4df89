package testenv

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// ServerJars returns the class path of solr, opensearch or anserini, as .ci/fetch-servers
// leaves them in $SECONDPASS_SERVERS or the user's cache.
func ServerJars(t testing.TB, name string) string {
	t.Helper()
	folder := filepath.Join(cached(t, "SECONDPASS_SERVERS", "servers"), name)
	if jars, _ := filepath.Glob(filepath.Join(folder, "*.jar")); len(jars) == 0 {
		Missing(t, "no jars in %s (run .ci/fetch-servers)", folder)
	}
	return filepath.Join(folder, "*")
}

// Anserini returns its class path, and a Java that can run it.
func Anserini(t testing.TB) (java, classpath string) {
	t.Helper()
	return java21(t), ServerJars(t, "anserini")
}

// launched is a JVM that all the tests of a package share.
type launched struct {
	start     sync.Once
	addresses []string
	err       error
	stop      func()
}

var solr, openSearch launched

// Solr returns the addresses of a standalone Solr and of a SolrCloud, which both have the
// configset in testdata/solr. The first also knows the login reader, with reader-password.
func Solr(t testing.TB) (standalone, cloud string) {
	t.Helper()
	addresses := solr.get(t, "solr", "SolrLauncher.java")
	return addresses[0], addresses[1]
}

// OpenSearch returns the address of a node.
func OpenSearch(t testing.TB) string {
	t.Helper()
	return openSearch.get(t, "opensearch", "OpenSearchLauncher.java")[0]
}

// StopServers is for TestMain.
func StopServers() {
	for _, l := range []*launched{&solr, &openSearch} {
		if l.stop != nil {
			l.stop()
		}
	}
}

func (l *launched) get(t testing.TB, name, launcher string) []string {
	t.Helper()
	java, jars := Program(t, "java"), ServerJars(t, name)
	l.start.Do(func() { l.err = l.launch(java, jars, launcher) })
	if l.err != nil {
		t.Fatalf("starting %s: %v", name, l.err)
	}
	return l.addresses
}

func (l *launched) launch(java, jars, launcher string) error {
	folder, err := os.MkdirTemp("", "secondpass-server-")
	if err != nil {
		return err
	}
	here, home := filepath.Join(Root(), "internal", "testenv"), filepath.Join(folder, "home")
	if err := os.CopyFS(home, os.DirFS(filepath.Join(here, "testdata", "solr"))); err != nil {
		return err
	}
	cmd := exec.Command(java, "-Xmx1g", "-Djava.io.tmpdir="+folder, "--class-path", jars, filepath.Join(here, launcher), home)
	var messages bytes.Buffer
	cmd.Dir, cmd.Stderr = folder, &messages
	// The server ends when this pipe closes, and so even with a test that is killed.
	input, inputErr := cmd.StdinPipe()
	output, outputErr := cmd.StdoutPipe()
	if err := cmp.Or(inputErr, outputErr, cmd.Start()); err != nil {
		return err
	}
	l.stop = func() { _ = errors.Join(input.Close(), cmd.Wait(), os.RemoveAll(folder)) }
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if addresses, isReady := strings.CutPrefix(lines.Text(), "listening "); isReady {
			l.addresses = strings.Fields(addresses)
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return nil
		}
	}
	return fmt.Errorf("%w\n%s", cmd.Wait(), &messages)
}
