package main

import (
	"fmt"
	"io"
	"os/exec"
	"strings"
	"testing"

	"secondpass/internal/testenv"
)

// endless reads as the lines that next makes, for ever.
type endless struct {
	next    func(n int) string
	n       int
	pending string
}

func (e *endless) Read(p []byte) (int, error) {
	var chunk strings.Builder
	for chunk.WriteString(e.pending); chunk.Len() < len(p); e.n++ {
		chunk.WriteString(e.next(e.n))
	}
	e.pending = chunk.String()[len(p):]
	return copy(p, chunk.String()), nil
}

func TestEndlessInputIsRefusedWithinAGigabyte(t *testing.T) {
	shell := testenv.Program(t, "sh")
	repeat := func(text string) func(int) string { return func(int) string { return strings.Repeat(text, 1000) } }
	for name, c := range map[string]struct {
		kind, head string
		next       func(int) string
	}{
		"line":       {"run", "1 Q0 a 1 2 tag\n1 Q0 b 2 1 ", repeat("x")},
		"candidates": {"run", "", func(n int) string { return fmt.Sprintf("1 Q0 d%d %d %d tag\n", n, n+1, -n) }},
		"record":     {"docs", `{"id": "a", "text": "`, repeat("word ")},
		"element":    {"docs", "<DOC>\n<DOCNO>a</DOCNO>\n", repeat("word word\n")},
		"nesting":    {"docs", `{"id": "a", "text": "b", "c": `, repeat("[")},
	} {
		command := exec.CommandContext(t.Context(), shell, "-c", "ulimit -d 1048576; exec secondpass import "+c.kind+" --db job.db -")
		command.Dir, command.Stdin = t.TempDir(), io.MultiReader(strings.NewReader(c.head), &endless{next: c.next})
		said, _ := command.CombinedOutput()
		if command.ProcessState.ExitCode() != exitBadInput || !strings.Contains(string(said), "limit of") {
			t.Errorf("%s: status %d, %.300s", name, command.ProcessState.ExitCode(), said)
		}
	}
}
