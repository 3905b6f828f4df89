// Package bench measures secondpass as its users meet it, in whole processes:
// beside Lucene or Anserini on given files, and on generated data at scale.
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
	Cores    int    // that every process may use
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
	time, cpu time.Duration
	peak      int64 // resident bytes; 0 if the system does not say
}

// A step is a command to time.
type step struct {
	label   string
	prepare func() error // not timed
	command []string
	product string // if set, a file or folder that must come of it
	samples []sample
}

// cost returns the median times and the highest peak.
func (s *step) cost() (cost sample) {
	var times, cpus []time.Duration
	for _, one := range s.samples {
		times = append(times, one.time)
		cpus = append(cpus, one.cpu)
		cost.peak = max(cost.peak, one.peak)
	}
	cost.time, cost.cpu = median(times), median(cpus)
	return cost
}

func median(times []time.Duration) time.Duration {
	slices.Sort(times)
	return (times[(len(times)-1)/2] + times[len(times)/2]) / 2
}

// measure runs the steps in turn, round after round, so that a slow spell of the
// machine falls on all of them alike.
func (b *Bench) measure(ctx context.Context, steps ...*step) error {
	for round := range b.Repeat {
		for i, s := range steps {
			b.Progress(s.label, int64(round*len(steps)+i), int64(b.Repeat*len(steps)))
			one, err := s.run(ctx)
			if err != nil {
				return err
			}
			s.samples = append(s.samples, one)
		}
	}
	return nil
}

func (s *step) run(ctx context.Context) (sample, error) {
	if s.prepare != nil {
		if err := s.prepare(); err != nil {
			return sample{}, err
		}
	}
	if err := os.RemoveAll(s.product); err != nil {
		return sample{}, err
	}
	one, err := execute(ctx, s.command...)
	// Anserini reports success after some failures, which would then count as quick work.
	if size, _ := sizeOf(s.product); err == nil && s.product != "" && size == 0 {
		err = errors.New("it wrote nothing")
	}
	if err != nil {
		return one, fmt.Errorf("%s: %w", s.label, err)
	}
	return one, nil
}

func execute(ctx context.Context, command ...string) (sample, error) {
	var messages bytes.Buffer
	process := exec.CommandContext(ctx, command[0], command[1:]...)
	process.Stdout, process.Stderr = &messages, &messages // Anserini logs its errors to the first
	start := time.Now()
	if err := process.Run(); err != nil {
		return sample{}, fmt.Errorf("%w\n%s", err, bytes.TrimSpace(messages.Bytes()))
	}
	state := process.ProcessState
	return sample{time.Since(start), state.UserTime() + state.SystemTime(), peakMemory(state)}, nil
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
