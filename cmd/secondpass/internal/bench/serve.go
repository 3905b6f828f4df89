package bench

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"secondpass/internal/output"
)

// traffic is a number of requests, shared by clients that each wait for an
// answer before they ask again.
type traffic struct{ clients, requests int }

// serving starts a server on loopback, warms it up with a tenth of the load, and
// then measures the whole.
func (b *Bench) serving(ctx context.Context, label, db string, bodies [][]byte, load traffic) (table output.Table, err error) {
	b.Progress("serve", 0, 0)
	s, err := startServer(ctx, b.Program, db)
	if err != nil {
		return table, err
	}
	defer s.stop()
	if err := s.ask(ctx, bodies[0]); err != nil {
		return table, fmt.Errorf("serve: %w", err)
	}
	s.drive(ctx, bodies, traffic{load.clients, load.requests / 10})
	before, start := residentMemory(s.process.Process), time.Now()
	latencies, failures := s.drive(ctx, bodies, load)
	rate := float64(load.requests) / time.Since(start).Seconds()
	return output.Table{
		Header: []string{"work", "requests", "clients", "errors", "a second", "p50 ms", "p99 ms", "MB before", "MB after"},
		Rows: [][]string{{label, strconv.Itoa(load.requests), strconv.Itoa(load.clients), strconv.FormatInt(failures, 10),
			fmt.Sprintf("%.0f", rate), milliseconds(percentile(latencies, 50)), milliseconds(percentile(latencies, 99)),
			megabytes(before), megabytes(residentMemory(s.process.Process))}},
	}, ctx.Err()
}

// percentile goes by the nearest rank.
func percentile(times []time.Duration, percent int) time.Duration {
	return slices.Sorted(slices.Values(times))[(len(times)*percent+99)/100-1]
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.1f", 1000*d.Seconds()) }

type server struct {
	process *exec.Cmd
	client  *http.Client
	url     string
}

func startServer(ctx context.Context, program, db string) (*server, error) {
	s := &server{
		process: exec.CommandContext(ctx, program, "serve", "--db", db, "--listen", "127.0.0.1:0"),
		// This transport knows of no proxy, and keeps a connection for every client.
		client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: loadClients}, Timeout: time.Minute},
	}
	s.process.Env = append(os.Environ(), "SECONDPASS_TOKEN=")
	stderr, err := s.process.StderrPipe()
	if err != nil {
		return nil, err
	}
	if err := s.process.Start(); err != nil {
		return nil, err
	}
	var messages strings.Builder
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if _, address, ready := strings.Cut(lines.Text(), "listening on "); ready {
			s.url = address + "/v1/rerank"
			go func() { _, _ = io.Copy(io.Discard, stderr) }() // a full pipe would block the server
			return s, nil
		}
		messages.WriteString("\n" + lines.Text())
	}
	s.stop()
	return nil, fmt.Errorf("serve did not start%s", &messages)
}

// stop kills the server, which has nothing to save.
func (s *server) stop() {
	s.client.CloseIdleConnections()
	_ = s.process.Process.Kill()
	_ = s.process.Wait()
}

// drive sends the bodies round and round, and returns how long each request took.
func (s *server) drive(ctx context.Context, bodies [][]byte, load traffic) (latencies []time.Duration, failures int64) {
	latencies = make([]time.Duration, load.requests)
	var failed atomic.Int64
	var clients sync.WaitGroup
	for client := range load.clients {
		clients.Go(func() {
			for i := client; i < load.requests && ctx.Err() == nil; i += load.clients {
				start := time.Now()
				if s.ask(ctx, bodies[i%len(bodies)]) != nil {
					failed.Add(1)
				}
				latencies[i] = time.Since(start)
			}
		})
	}
	clients.Wait()
	return latencies, failed.Load()
}

func (s *server) ask(ctx context.Context, body []byte) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.url, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := s.client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %s", response.Status, answer)
	}
	return err
}
