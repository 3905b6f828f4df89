package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"secondpass/cmd/secondpass/internal/bench"
	"secondpass/internal/testenv"
)

func formatOneDesk(t *testing.T) *desk {
	d := newDesk(t, bench.Corpus{Docs: 3000, Words: 10, Topics: 1, Depth: 10, Seed: 1})
	d.write("job.db", page(t, "bridge/testdata/format1/store.db"))
	return d
}

func TestAMigrationSurvivesAKill(t *testing.T) {
	t.Parallel()
	d := formatOneDesk(t)
	// Enough judgements that copying them is most of the command's time.
	const more = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 60000) INSERT INTO judgement SELECT 'x', i, 1 FROM n`
	d.must(exec.CommandContext(t.Context(), testenv.Program(t, "sqlite3"), filepath.Join(d.dir, "job.db"), more).Run())
	d.write("out.txt", oldOutput)
	tr := &trial{desk: d, args: "remove docs --db job.db --older-than 1990-01-01", original: d.read("job.db"), states: map[string]bool{d.contents("job.db"): true}}
	start := time.Now()
	d.run(tr.args)
	tr.duration = time.Since(start)
	migrations, _ := filepath.Glob(filepath.Join(testenv.Root(), "sql", "migrations", "*.sql"))
	latest := fmt.Sprintf("user_version\n%d\n", len(migrations))
	tr.signalAtRandom(syscall.SIGKILL, 8, func(int) {
		tr.checkNothingIsLost("the kill")
		d.run(tr.args)
		if format := d.run("sql --db job.db --format tsv 'pragma user_version'"); format != latest {
			t.Errorf("the next command left %s", format)
		}
	})
}

// stranger runs a command as someone who may read the desk and not write to it.
func (d *desk) stranger(args string) *child {
	d.Helper()
	program, err := exec.LookPath("secondpass")
	content, readErr := os.ReadFile(program)
	d.must(errors.Join(err, readErr))
	d.must(os.WriteFile(filepath.Join(d.temp, "secondpass"), content, 0o755))
	d.must(errors.Join(os.Chmod(filepath.Dir(d.dir), 0o755), os.Chmod(d.temp, 0o777), os.Chmod(filepath.Join(d.dir, "job.db"), 0o444)))
	d.must(os.Chmod(d.dir, 0o555))
	d.Cleanup(d.unlock)
	c := d.script(`exec "$TMPDIR/secondpass" ` + args)
	if os.Geteuid() == 0 {
		const nobody = 65534
		c.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	return c
}

func (d *desk) unlock() {
	d.must(errors.Join(os.Chmod(d.dir, 0o755), os.Chmod(filepath.Join(d.dir, "job.db"), 0o644)))
}

func TestAFormatOneFileThatCannotBeWrittenIsRead(t *testing.T) {
	d := formatOneDesk(t)
	original := d.read("job.db")
	d.write("migrated.db", original)
	for _, args := range []string{"rerank", "rerank --analyzer standard", "info", "sql 'select * from run_qrels'", "export stats -o /dev/null"} {
		d.unlock()
		d.write("migrated.db", original)
		d.run("remove docs --db migrated.db --older-than 1990-01-01")
		want := d.run(args + " --db migrated.db")
		c := d.stranger(args + " --db job.db")
		if c.status() != exitOK || c.stdout.String() != want || d.read("job.db") != original {
			t.Errorf("%s: got\n%s%swant\n%s", args, &c.stdout, &c.stderr, want)
		}
	}
}

func TestAServerThatMayNotWriteFollowsAMigrationAndImports(t *testing.T) {
	d := formatOneDesk(t)
	server := d.stranger("serve --db job.db --stdio --weights length=1")
	server.Stdout = nil
	requests, inErr := server.StdinPipe()
	stdout, outErr := server.StdoutPipe()
	d.must(errors.Join(inErr, outErr, server.Start()))
	answers := bufio.NewReader(stdout)
	knows := func(id string) bool {
		_, err := fmt.Fprintf(requests, `{"query": "storm", "candidates": [{"id": %q, "score": 1}]}`+"\n", id)
		answer, readErr := answers.ReadString('\n')
		if err != nil || readErr != nil || strings.Contains(answer, `"error"`) {
			t.Fatalf("%v, %v, %s", err, readErr, answer)
		}
		return !strings.Contains(answer, "not stored")
	}
	if knows("late") {
		t.Error("it knows a document that was not imported")
	}
	for _, id := range []string{"late", "later"} {
		d.unlock()
		d.write("late.tsv", id+"\tstorm\n")
		d.run("import docs --db job.db docs.jsonl late.tsv")
		d.must(os.Chmod(d.dir, 0o555))
		if !knows(id) {
			t.Errorf("it has not seen the import of %s", id)
		}
	}
	d.must(requests.Close())
	_, _ = io.Copy(io.Discard, answers)
	if server.status() != exitOK {
		t.Error(&server.stderr)
	}
}
