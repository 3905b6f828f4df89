package btm

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"secondpass/internal/testenv"
)

// BenchmarkFit gives this package and Python's bitermplus the same biterms.
// Compare their ns/draw, which leaves out Python's start.
func BenchmarkFit(b *testing.B) {
	for _, themes := range []int{5, 20} {
		c := Config{Themes: themes, Words: 2000, Iterations: 200, Seed: 1}
		_, biterms := planted(1000, c)
		run := func(name string, secondsToFit func(*testing.B) float64) {
			b.Run(fmt.Sprintf("themes=%d/%s", themes, name), func(b *testing.B) {
				b.ReportMetric(1e9*secondsToFit(b)/float64(len(biterms)*c.Iterations), "ns/draw")
				b.ReportMetric(0, "ns/op")
			})
		}
		run("secondpass", func(b *testing.B) float64 {
			for b.Loop() {
				Fit(biterms, c)
			}
			return b.Elapsed().Seconds() / float64(b.N)
		})
		run("bitermplus", func(b *testing.B) float64 {
			python := testenv.Python(b, "bitermplus")
			var seconds float64
			for b.Loop() {
				seconds += timeBitermplus(b, python, biterms, c)
			}
			return seconds / float64(b.N)
		})
	}
}

func timeBitermplus(b *testing.B, python string, biterms []Biterm, c Config) (seconds float64) {
	job, err := json.Marshal(map[string]any{"biterms": biterms, "config": c})
	if err != nil {
		b.Fatal(err)
	}
	cmd := exec.CommandContext(b.Context(), python, "testdata/time_bitermplus.py")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(job), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		b.Fatal(err)
	}
	seconds, err = strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	if err != nil {
		b.Fatal(err)
	}
	return seconds
}
