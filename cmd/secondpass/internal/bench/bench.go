// Package bench measures secondpass as its users meet it, in whole processes:
// beside Lucene on given files, and on generated data at scale.
package bench

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// Bench runs measurements.
type Bench struct {
	Program  string // the secondpass to measure
	Dir      string // an empty folder to work in
	Repeat   int    // how often each process is timed
	Progress func(label string, done, total int64)
}

// The files that a measurement keeps in its folder.
const (
	storeFile   = "store.db"
	scratchFile = "scratch.db"
	outputFile  = "output.txt"
)

func (b *Bench) path(name string) string { return filepath.Join(b.Dir, name) }

// A sample is the cost of one process.
type sample struct {
	time time.Duration
	peak int64 // resident bytes; 0 if the system does not say
}

// A step is a command to time.
type step struct {
	label   string
	prepare func() error // not timed
	command []string
	samples []sample
}

// cost returns the median time and the highest peak.
func (s *step) cost() (cost sample) {
	var times []time.Duration
	for _, one := range s.samples {
		times, cost.peak = append(times, one.time), max(cost.peak, one.peak)
	}
	slices.Sort(times)
	cost.time = (times[(len(times)-1)/2] + times[len(times)/2]) / 2
	return cost
}

// measure runs the steps in turn, round after round, so that a slow spell of the
// machine falls on all of them alike.
func (b *Bench) measure(ctx context.Context, steps ...*step) error {
	for round := range b.Repeat {
		for i, s := range steps {
			b.Progress(s.label, int64(round*len(steps)+i), int64(b.Repeat*len(steps)))
			if s.prepare != nil {
				if err := s.prepare(); err != nil {
					return err
				}
			}
			one, err := execute(ctx, s.command...)
			if err != nil {
				return fmt.Errorf("%s: %w", s.label, err)
			}
			s.samples = append(s.samples, one)
		}
	}
	return nil
}

func execute(ctx context.Context, command ...string) (sample, error) {
	var messages bytes.Buffer
	process := exec.CommandContext(ctx, command[0], command[1:]...)
	process.Stderr = &messages
	start := time.Now()
	if err := process.Run(); err != nil {
		return sample{}, fmt.Errorf("%w\n%s", err, bytes.TrimSpace(messages.Bytes()))
	}
	return sample{time.Since(start), peakMemory(process.ProcessState)}, nil
}

// importing stores files of a kind in a new database.
func (b *Bench) importing(kind string, files ...string) *step {
	return &step{
		label:   "import " + kind,
		prepare: func() error { return os.RemoveAll(b.path(storeFile)) },
		command: append([]string{b.Program, "import", kind, "--db", b.path(storeFile), "--"}, files...),
	}
}

// reranking works on a fresh copy of the database, in which no feature is stored.
func (b *Bench) reranking(label string, files Files, flags ...string) *step {
	command := []string{b.Program, "rerank", "--db", b.path(scratchFile), "-o", b.path(outputFile), "--run", files.Runs[0]}
	for _, topics := range files.Topics {
		command = append(command, "--topics", topics)
	}
	return &step{
		label:   label,
		prepare: func() error { return copyFile(b.path(scratchFile), b.path(storeFile)) },
		command: append(command, flags...),
	}
}

func copyFile(to, from string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	return create(to, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}

// create writes a file through to the disk, so that no timed process pays for that.
// Errors of the writer are kept until the end, so content need not check them.
func create(path string, content func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	return errors.Join(cmp.Or(content(buffer), buffer.Flush(), file.Sync()), file.Close())
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f", d.Seconds()) }

func ratio(d, baseline time.Duration) string {
	return fmt.Sprintf("%.2f", d.Seconds()/baseline.Seconds())
}

func megabytes(bytes int64) string {
	if bytes == 0 {
		return ""
	}
	return fmt.Sprintf("%.0f", float64(bytes)/1e6)
}

// These return 0 on systems that do not replace them.
var (
	peakMemory     = func(*os.ProcessState) int64 { return 0 }
	residentMemory = func(*os.Process) int64 { return 0 }
)
