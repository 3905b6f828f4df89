package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"secondpass/cmd/secondpass/internal/bench"
)

// A desk is a user's folder, with a TMPDIR of its own, in which to run the real program.
type desk struct {
	*testing.T
	dir, temp string
}

// The flags that name a desk's files.
const deskFiles = "--run run.txt --topics topics.tsv --docs docs.jsonl"

// newDesk starts with a generated run.txt, topics.tsv and docs.jsonl.
func newDesk(t *testing.T, corpus bench.Corpus) *desk {
	t.Helper()
	d := &desk{t, t.TempDir(), t.TempDir()}
	_, err := corpus.Write(d.dir)
	d.must(err)
	return d
}

func (d *desk) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d *desk) read(name string) string {
	d.Helper()
	content, err := os.ReadFile(filepath.Join(d.dir, name))
	d.must(err)
	return string(content)
}

func (d *desk) write(name, content string) {
	d.Helper()
	d.must(os.WriteFile(filepath.Join(d.dir, name), []byte(content), 0o600))
}

// A child is a command line of the shell's, which is killed if it hangs.
type child struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func (d *desk) script(line string) *child {
	ctx, cancel := context.WithTimeout(d.Context(), 2*time.Minute)
	d.Cleanup(cancel)
	c := &child{Cmd: exec.CommandContext(ctx, "sh", "-c", line)}
	c.Dir, c.Env = d.dir, append(os.Environ(), "TMPDIR="+d.temp)
	c.Stdout, c.Stderr = &c.stdout, &c.stderr
	return c
}

// command replaces the shell by secondpass, so that signals reach it.
func (d *desk) command(args string) *child { return d.script("exec secondpass " + args) }

// status waits for the child. It is -1 for one that a signal ended.
func (c *child) status() int {
	if c.Process == nil {
		_ = c.Run()
	} else {
		_ = c.Wait()
	}
	return c.ProcessState.ExitCode()
}

// run returns the standard output of a command that must succeed.
func (d *desk) run(args string) string {
	d.Helper()
	c := d.command(args)
	if status := c.status(); status != exitOK {
		d.Fatalf("secondpass %s exits %d:\n%s", args, status, &c.stderr)
	}
	return c.stdout.String()
}

// stall starts a command that reads docs.jsonl from standard input, and returns
// once it has taken most of that. It then waits for the rest until finish is called.
func (d *desk) stall(args string) (c *child, finish func()) {
	d.Helper()
	c = d.command(args)
	stdin, err := c.StdinPipe()
	d.must(errors.Join(err, c.Start()))
	docs := d.read("docs.jsonl")
	most := len(docs) - 100
	_, err = io.WriteString(stdin, docs[:most])
	d.must(err)
	return c, func() {
		_, err := io.WriteString(stdin, docs[most:])
		d.must(errors.Join(err, stdin.Close()))
	}
}

// contents checks a database's integrity, and returns all that its views show.
func (d *desk) contents(db string) string {
	d.Helper()
	query := func(query string) string {
		d.Helper()
		var rows, messages strings.Builder
		if run(d.Context(), []string{"sql", "--db", filepath.Join(d.dir, db), "--format", "tsv", query}, &rows, &messages) != exitOK {
			d.Fatalf("%s: %s", query, &messages)
		}
		return rows.String()
	}
	if verdict := query("pragma integrity_check"); verdict != "integrity_check\nok\n" {
		d.Fatalf("%s is damaged: %s", db, verdict)
	}
	var all strings.Builder
	for _, view := range []string{"runs", "topics", "qrels", "documents", "terms", "features", "term_models"} {
		all.WriteString(query("select * from " + view + " order by 1, 2, 3"))
	}
	return all.String()
}

// leftovers lists the temporary files and drafts that are about.
func (d *desk) leftovers() []string {
	temporary, _ := filepath.Glob(filepath.Join(d.temp, "*"))
	drafts, _ := filepath.Glob(filepath.Join(d.dir, ".*"))
	return append(temporary, drafts...)
}

func (d *desk) checkTidy() {
	d.Helper()
	if left := d.leftovers(); len(left) > 0 {
		d.Errorf("left behind: %v", left)
	}
}
