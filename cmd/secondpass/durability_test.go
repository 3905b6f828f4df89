package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"secondpass/cmd/secondpass/internal/bench"
	"secondpass/internal/testenv"
)

const oldOutput = "an earlier result\n"

// usedDesk has job.db with a finished job, an out.txt, and files for another job
// that replace the stored ones. Its docs.jsonl is far larger than a pipe's buffer.
func usedDesk(t *testing.T) *desk {
	t.Helper()
	d := newDesk(t, bench.Corpus{Docs: 300, Words: 10, Topics: 3, Depth: 100, Seed: 1})
	d.run("rerank --db job.db " + deskFiles)
	_, err := bench.Corpus{Docs: 3000, Words: 10, Topics: 8, Depth: 500, Seed: 2}.Write(d.dir)
	d.must(err)
	d.write("out.txt", oldOutput)
	return d
}

// A trial is a command that may be cut short, with the states that it may then leave.
type trial struct {
	*desk
	args     string
	original string          // the bytes of job.db beforehand
	states   map[string]bool // what job.db may hold afterwards
	output   string          // the complete out.txt
	duration time.Duration
}

// newTrial runs the command whole. Each stage is a command that leads from the
// start to a state that the whole one passes through.
func newTrial(t *testing.T, args string, stages ...string) *trial {
	t.Helper()
	d := usedDesk(t)
	tr := &trial{desk: d, args: args, original: d.read("job.db"), states: map[string]bool{d.contents("job.db"): true}}
	for _, stage := range append(stages, args) {
		tr.reset()
		start := time.Now()
		d.run(stage)
		tr.duration = time.Since(start)
		tr.states[d.contents("job.db")] = true
	}
	tr.output = d.read("out.txt")
	return tr
}

// eachTrial tests an import, and a rerank that first imports its files.
func eachTrial(t *testing.T, test func(*trial)) {
	t.Parallel()
	t.Run("import", func(t *testing.T) { test(newTrial(t, "import docs --db job.db docs.jsonl")) })
	t.Run("rerank", func(t *testing.T) {
		const importsOnly = "counts --db job.db " + deskFiles
		test(newTrial(t, "rerank --db job.db --weights base=1,kl=-1 -o out.txt "+deskFiles, importsOnly))
	})
}

func (tr *trial) reset() {
	for _, suffix := range []string{"-wal", "-shm"} {
		tr.must(os.RemoveAll(filepath.Join(tr.dir, "job.db"+suffix)))
	}
	tr.write("job.db", tr.original)
	tr.write("out.txt", oldOutput)
}

func (tr *trial) checkNothingIsLost(after string) {
	tr.Helper()
	if !tr.states[tr.contents("job.db")] {
		tr.Errorf("after %s, the database holds neither the old state nor a new one", after)
	}
	if out := tr.read("out.txt"); out != oldOutput && out != tr.output {
		tr.Errorf("after %s, the output has %d of %d bytes", after, len(out), len(tr.output))
	}
}

// signalAtRandom signals the command once in each of some equal parts of its duration.
func (tr *trial) signalAtRandom(signal os.Signal, parts int, check func(status int)) {
	random, cut := rand.New(rand.NewPCG(1, 1)), 0
	parts = testenv.Rounds(parts)
	for part := range parts {
		tr.reset()
		delay := time.Duration(float64(tr.duration) * (float64(part) + random.Float64()) / float64(parts))
		c := tr.command(tr.args)
		tr.must(c.Start())
		timer := time.AfterFunc(delay, func() { _ = c.Process.Signal(signal) })
		status := c.status()
		if timer.Stop(); status != exitOK {
			cut++
		}
		check(status)
		tr.checkNothingIsLost(fmt.Sprintf("%v at %v", signal, delay))
	}
	if cut == 0 {
		tr.Error("the signal always came too late")
	}
}

func TestKillAtRandomMoments(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		tr.signalAtRandom(os.Kill, 10, func(int) {
			// A file has a name for an instant: when it is new, and when it is complete.
			for _, path := range tr.leftovers() {
				if content, _ := os.ReadFile(path); len(content) > 0 && string(content) != tr.output {
					tr.Errorf("%s is left half written", path)
				}
			}
		})
		tr.run(tr.args)
		tr.checkSame("an earlier kill", tr.output, tr.read("out.txt"))
	})
}

func TestInterruptAtRandomMoments(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		tr.signalAtRandom(os.Interrupt, 5, func(status int) {
			const beforeItListens = -1
			if status != exitInterrupted && status != exitOK && status != beforeItListens {
				tr.Errorf("exit status %d", status)
			}
			tr.checkTidy()
		})
	})
}

func TestKillWhileCreatingTheDatabase(t *testing.T) {
	t.Parallel()
	d := newDesk(t, bench.Corpus{Docs: 50, Words: 10, Topics: 1, Depth: 10})
	d.run("import docs --db whole.db docs.jsonl")
	want := d.contents("whole.db")
	for i := range 8 {
		db := fmt.Sprintf("%d.db", i)
		c := d.command("import docs docs.jsonl --db " + db)
		d.must(c.Start())
		for start := time.Now(); !isFile(filepath.Join(d.dir, db)) && time.Since(start) < time.Minute; {
			time.Sleep(100 * time.Microsecond)
		}
		time.Sleep(time.Duration(i*i) * 300 * time.Microsecond)
		_ = c.Process.Kill()
		c.status()
		d.run("import docs docs.jsonl --db " + db)
		d.checkSame("an earlier kill", want, d.contents(db))
	}
}

func TestSignalInTheMiddleOfAnImport(t *testing.T) {
	t.Parallel()
	d := usedDesk(t)
	before := d.contents("job.db")
	for _, args := range []string{"import docs --db job.db -", "rerank --run run.txt --topics topics.tsv --docs - -o out.txt"} {
		for signal, want := range map[os.Signal]int{os.Interrupt: exitInterrupted, syscall.SIGTERM: exitInterrupted, os.Kill: -1} {
			c, _ := d.stall(args)
			d.must(c.Process.Signal(signal))
			if status := c.status(); status != want {
				t.Errorf("%s: exit status %d after %v: %s", args, status, signal, &c.stderr)
			}
			d.checkSame(signal.String(), before+oldOutput, d.contents("job.db")+d.read("out.txt"))
			d.checkTidy()
		}
	}
}

// A limit on the size of files stands in for a full disk.
func TestFullDisk(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		failures := 0
		for _, blocks := range []int{1, 100, 400, 1200, 2000} {
			tr.reset()
			c := tr.script(fmt.Sprintf("ulimit -f %d; exec secondpass %s", blocks, tr.args))
			if status := c.status(); status != exitOK {
				failures++
				if status != exitBadInput || !regexp.MustCompile(`job\.db|out\.txt|TMPDIR`).Match(c.stderr.Bytes()) {
					tr.Errorf("with %d blocks: exit status %d, and a message that should name the file: %s", blocks, status, &c.stderr)
				}
			}
			tr.checkNothingIsLost(fmt.Sprint("a limit of ", blocks, " blocks"))
			tr.checkTidy()
		}
		if failures == 0 {
			tr.Error("no limit was reached")
		}
	})
}

func TestNoRoomForTheOutput(t *testing.T) {
	t.Parallel()
	d := usedDesk(t)
	d.run("rerank --db job.db " + deskFiles)
	c := d.script("ulimit -f 100; exec secondpass rerank --db job.db -o out.txt")
	if c.status() != exitBadInput || !strings.Contains(c.stderr.String(), "cannot write out.txt") || d.read("out.txt") != oldOutput {
		t.Errorf("message %q, output %.40q", &c.stderr, d.read("out.txt"))
	}
	d.checkTidy()
	if !isFile("/dev/full") {
		testenv.Missing(t, "there is no /dev/full")
	}
	for _, args := range []string{"rerank --db job.db -o /dev/full", "rerank --db job.db >/dev/full", "sql --db job.db 'select 1' >/dev/full", "demo >/dev/full"} {
		if c := d.command(args); c.status() != exitBadInput || !strings.Contains(c.stderr.String(), "no space left") {
			t.Errorf("%s: %q", args, &c.stderr)
		}
	}
}

func TestReaderThatLeavesEarly(t *testing.T) {
	t.Parallel()
	d := usedDesk(t)
	for _, args := range []string{"rerank --ranker ql --db job.db " + deskFiles, "features --features ql " + deskFiles, "sql --db job.db 'select * from documents'"} {
		c := d.command(args)
		c.Stdout = nil
		stdout, err := c.StdoutPipe()
		d.must(errors.Join(err, c.Start()))
		_, err = stdout.Read(make([]byte, 1))
		d.must(errors.Join(err, stdout.Close()))
		if status := c.status(); status != exitOK || strings.Contains(c.stderr.String(), "pipe") {
			t.Errorf("%s exits %d with %q", args, status, &c.stderr)
		}
		d.contents("job.db")
		d.checkTidy()
	}
}

func TestSecondWriterWaitsWhileReadersGoOn(t *testing.T) {
	t.Parallel()
	d := usedDesk(t)
	stored, ranking := d.contents("job.db"), d.run("rerank --db job.db")
	first, finish := d.stall("import docs --db job.db -")

	second := d.command("import run --db job.db --name second run.txt")
	second.Stderr = nil
	stderr, err := second.StderrPipe()
	d.must(errors.Join(err, second.Start()))
	if message, _ := bufio.NewReader(stderr).ReadString('\n'); !strings.Contains(message, "waiting for another process") {
		t.Errorf("the second writer says %q", message)
	}
	d.checkSame("an unfinished import", stored, d.contents("job.db"))
	d.checkSame("an unfinished import", ranking, d.run("rerank --db job.db"))

	finish()
	_, _ = io.Copy(io.Discard, stderr)
	if a, b := first.status(), second.status(); a != exitOK || b != exitOK {
		t.Fatalf("the writers exit %d and %d: %s", a, b, &first.stderr)
	}
	counts := d.run(`sql --db job.db --format tsv "select (select count(*) from documents) d, count(*) r from runs where run = 'second'"`)
	d.checkSame("writing at once", "d\tr\n3000\t4000\n", counts)
}

func TestWritersRaceToCreateTheDatabase(t *testing.T) {
	t.Parallel()
	d := newDesk(t, bench.Corpus{Docs: 100, Words: 10, Topics: 2, Depth: 50})
	want := d.run("rerank " + deskFiles)
	for round := range 5 {
		db := fmt.Sprintf(" --db %d.db", round)
		writers := []*child{d.command("import docs docs.jsonl" + db), d.command("import run run.txt" + db), d.command("import topics topics.tsv" + db)}
		for _, writer := range writers {
			d.must(writer.Start())
		}
		for _, writer := range writers {
			if writer.status() != exitOK {
				t.Errorf("%s: %s", writer.Args[2], &writer.stderr)
			}
		}
		d.checkSame("writing at once", want, d.run("rerank"+db))
	}
}
