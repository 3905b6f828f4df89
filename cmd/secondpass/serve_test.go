package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"secondpass/internal/testenv"
)

// servable returns a database of each kind, which must be unchanged and alone in its folder when the test ends.
func servable(t *testing.T) map[string]string {
	t.Helper()
	paths := map[string]string{}
	for _, kind := range []string{"documents", "exported", "statistics"} {
		paths[kind] = filepath.Join(t.TempDir(), "job.db")
	}
	for _, args := range [][]string{
		{"import", "docs", "--db", paths["documents"], testenv.WriteFile(t, "docs.tsv", "a\tharbour bridge\nb\tferry\n")},
		{"export", "stats", "--db", paths["documents"], "-o", paths["exported"]},
		{"import", "stats", "--db", paths["statistics"], testenv.WriteFile(t, "terms.tsv", "term\tdf\tcf\nbridg\t1\t2\nferri\t3\t4\n")},
	} {
		var stderr strings.Builder
		if run(t.Context(), args, io.Discard, &stderr) != exitOK {
			t.Fatal(&stderr)
		}
	}
	for kind, path := range paths {
		before := mustServe(os.ReadFile(path))
		t.Cleanup(func() {
			if files := mustServe(os.ReadDir(filepath.Dir(path))); len(files) != 1 || !bytes.Equal(before, mustServe(os.ReadFile(path))) {
				t.Errorf("the %s database changed, or has company: %v", kind, files)
			}
		})
	}
	return paths
}

func mustServe[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// crowdedRequest has so many candidates that their explanations overfill a pipe.
func crowdedRequest() string {
	candidates := make([]string, crowd)
	for i := range candidates {
		candidates[i] = fmt.Sprintf(`{"id": %d, "score": %[1]d, "text": "bridge %[1]d"}`, i)
	}
	return `{"query": "bridge", "explain": true, "candidates": [` + strings.Join(candidates, ",") + "]}\n"
}

const crowd = 1000

func checkCleanEnd(t *testing.T, server *exec.Cmd, answer io.Reader) {
	t.Helper()
	var decoded struct{ Candidates []any }
	if err := json.NewDecoder(answer).Decode(&decoded); err != nil || len(decoded.Candidates) != crowd {
		t.Errorf("the open request got %d candidates, %v", len(decoded.Candidates), err)
	}
	if err := server.Wait(); err != nil {
		t.Error(err)
	}
}

func startServe(t *testing.T, server *exec.Cmd) (terminate func()) {
	t.Helper()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	return func() {
		if err := server.Process.Signal(syscall.SIGTERM); err != nil {
			t.Fatal(err)
		}
	}
}

func TestServeFinishesALineOnSIGTERM(t *testing.T) {
	for _, db := range servable(t) {
		server := exec.CommandContext(t.Context(), "secondpass", "serve", "--db", db, "--stdio", "--timeout", "1m")
		stdin, stdout := mustServe(server.StdinPipe()), bufio.NewReader(mustServe(server.StdoutPipe()))
		terminate := startServe(t, server)
		mustServe(io.WriteString(stdin, crowdedRequest()))
		mustServe(stdout.Peek(1))
		terminate()
		checkCleanEnd(t, server, stdout)
	}
}

func TestServeFinishesAPostOnSIGTERM(t *testing.T) {
	for _, db := range servable(t) {
		server := exec.CommandContext(t.Context(), "secondpass", "serve", "--db", db, "--listen", "127.0.0.1:0", "--timeout", "1m")
		server.Env = append(os.Environ(), "SECONDPASS_TOKEN=sesame")
		messages := bufio.NewReader(mustServe(server.StderrPipe()))
		terminate := startServe(t, server)
		var address string
		for address == "" {
			_, address, _ = strings.Cut(strings.TrimSpace(mustServe(messages.ReadString('\n'))), "listening on http://")
		}
		refused := mustServe(http.Post("http://"+address+"/v1/rerank", "application/json", nil))
		if refused.Body.Close(); refused.StatusCode != http.StatusUnauthorized {
			t.Errorf("without the token: %s", refused.Status)
		}

		// "100 Continue" shows that the handler is waiting for the body.
		conn, body := mustServe(net.Dial("tcp", address)), crowdedRequest()
		fmt.Fprintf(conn, "POST /v1/rerank HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer sesame\r\n"+
			"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n", len(body))
		responses := bufio.NewReader(conn)
		mustServe(http.ReadResponse(responses, nil))
		terminate()
		awaitClosed(address)
		mustServe(io.WriteString(conn, body))
		checkCleanEnd(t, server, mustServe(http.ReadResponse(responses, nil)).Body)
		conn.Close()
	}
}

func awaitClosed(address string) {
	for ; ; time.Sleep(5 * time.Millisecond) {
		conn, err := net.Dial("tcp", address)
		if err != nil {
			return
		}
		conn.Close()
	}
}
