package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"secondpass/cmd/secondpass/internal/bench"
	"secondpass/internal/testenv"
)

// onTerminal returns what a command sends to a new pseudo-terminal.
func (d *desk) onTerminal(args string) string {
	d.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		testenv.Missing(d.T, "no pseudo-terminals: %v", err)
	}
	defer screen.Close()
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	d.must(errors.Join(err, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0)))
	terminal, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_WRONLY|unix.O_NOCTTY, 0)
	d.must(err)
	c := d.command(args)
	c.Stdout, c.Stderr = terminal, terminal
	d.must(errors.Join(c.Start(), terminal.Close()))
	shown, _ := io.ReadAll(screen) // ends with an error once the command has closed its side
	c.status()
	return string(shown)
}

func TestTerminalGetsNoControlCharactersFromFiles(t *testing.T) {
	t.Parallel()
	const marked = `otter \u001b[31m \u0007 \u009b31m \u202e`
	d := newDesk(t, bench.Corpus{Docs: 1, Words: 1, Depth: 1})
	d.write("docs.jsonl", `{"id": "a", "time": "2025-03-01", "text": "`+marked+`"}`+"\n"+`{"id": "b", "time": "2025-03-02", "text": "otter"}`)
	d.write("topics.jsonl", `{"id": "1", "text": "`+marked+`"}`)
	d.write("run.txt", "1 Q0 a 1 2 x\n1 Q0 b 2 1 x\n")
	d.write("bad.txt", "1 Q0 a 1 2 x\n1 Q0 b 2 otter\x1b[31m x\n")
	d.run("rerank --db job.db --run run.txt --topics topics.jsonl --docs docs.jsonl --analyzer whitespace")
	commands := []string{"explain 1 a", "explain 1 a --format json", "timeline", "timeline --format json", "import run bad.txt",
		"expand --syntax lucene", "expand --syntax indri", "expand --syntax json"}
	for _, format := range []string{"table", "tsv", "csv", "markdown", "latex", "json"} {
		commands = append(commands, "sql 'select text from documents' --format "+format)
	}
	for _, command := range commands {
		shown := d.onTerminal(command + " --db job.db")
		if !strings.Contains(shown, "otter") || strings.Contains(shown, "\x1b[31m") || strings.ContainsAny(shown, "\a\u009b\u202e") {
			t.Errorf("%s shows %+q", command, shown)
		}
	}
}
