package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/output"
)

func timelineCommand() *cli.Command {
	return &cli.Command{
		Name:  "timeline",
		Usage: "draw each topic's candidates over time, with its type, bursts and themes",
		Description: `Under the histogram, each burst's bins carry its number. A star marks the theme
that gives the expansion terms. Times are UTC. json is one object a line.

Examples:

   secondpass timeline --db job.db --topic 1
   secondpass timeline --run run.txt --topics topics.txt --docs posts.jsonl --format json`,
		Flags:  slices.Concat([]cli.Flag{formatFlag("table", "json"), outputFlag()}, jobFlags()),
		Action: action(runTimeline),
	}
}

func runTimeline(in *invocation) error {
	format, err := in.choice("format", "table", "json")
	if err != nil {
		return err
	}
	return in.withJob(0, func(db *bridge.DB, job bridge.Job) error {
		return in.write(func(w io.Writer) error {
			dated := false
			err := db.Timelines(in.ctx, job, func(t bridge.Timeline) error {
				dated = dated || len(t.Histogram.Counts) > 0
				if format == "json" {
					return output.WriteJSON(w, t)
				}
				_, err := io.WriteString(w, drawTimeline(t))
				return err
			})
			if err == nil && !dated {
				return errors.New("a timeline needs dated documents")
			}
			return err
		})
	})
}

const minute = "2006-01-02 15:04"

func drawTimeline(t bridge.Timeline) string {
	var page strings.Builder
	line := func(format string, args ...any) {
		page.WriteString(strings.TrimRight(output.Printable(fmt.Sprintf(format, args...)), " ") + "\n")
	}
	line("Topic %s: %s (%s)", t.Topic, t.Query, t.Type)
	if h := t.Histogram; len(h.Counts) > 0 {
		binStart := func(i int) time.Time { return time.Unix(h.Start.Unix()+int64(i)*h.BinSeconds, 0).UTC() }
		columns, binsEach, charsEach := fitColumns(h.Counts)
		for i, bars := range drawBars(columns, charsEach) {
			line("%6s │%s", map[int]string{0: fmt.Sprint(slices.Max(columns))}[i], bars)
		}
		axis := ""
		for i := range columns {
			axis += strings.Repeat(burstMark(t, binStart(i*binsEach), binStart((i+1)*binsEach)), charsEach)
		}
		line("%6s └%s", "", axis)
		line("%7s %s to %s, %s a bar", "", h.Start.Format(minute), binStart(len(h.Counts)).Format(minute), describeSeconds(h.BinSeconds*int64(binsEach)))
	}
	for i, b := range t.Bursts {
		line("  burst %d: %s to %s, %s; adds %s", i+1, b.Start.Format(minute), b.End.Format(minute), counted(b.Count, "post"), strings.Join(b.Terms, " "))
		for _, theme := range b.Themes {
			var terms []string
			for _, term := range theme.Terms[:min(8, len(theme.Terms))] {
				terms = append(terms, term.Text)
			}
			line("    %1s %4d  %s", map[bool]string{true: "*"}[theme.Chosen], theme.Size, strings.Join(terms, " "))
		}
	}
	return page.String() + "\n"
}

// fitColumns merges or widens bins to fill a terminal's width.
func fitColumns(counts []int) (columns []int, binsEach, charsEach int) {
	const width = 70
	binsEach = (len(counts) + width - 1) / width
	for bins := range slices.Chunk(counts, binsEach) {
		sum := 0
		for _, n := range bins {
			sum += n
		}
		columns = append(columns, sum)
	}
	return columns, binsEach, min(4, width/len(columns))
}

// drawBars returns the rows of a bar chart, top first.
func drawBars(columns []int, charsEach int) []string {
	const rows, eighths = 4, 8
	blocks, peak := []rune(" ▁▂▃▄▅▆▇█"), max(1, slices.Max(columns))
	chart := make([]string, rows)
	for _, n := range columns {
		height := (n*rows*eighths + peak - 1) / peak
		for i := range chart {
			chart[i] += strings.Repeat(string(blocks[min(eighths, max(0, height-(rows-1-i)*eighths))]), charsEach)
		}
	}
	return chart
}

func burstMark(t bridge.Timeline, from, to time.Time) string {
	for i, b := range t.Bursts {
		if b.Start.Before(to) && b.End.After(from) {
			return fmt.Sprint((i + 1) % 10)
		}
	}
	return "─"
}

func describeSeconds(seconds int64) string {
	for _, unit := range []struct {
		name    string
		seconds int64
	}{{"day", 86400}, {"hour", 3600}, {"minute", 60}} {
		if seconds%unit.seconds == 0 {
			return counted(int(seconds/unit.seconds), unit.name)
		}
	}
	return counted(int(seconds), "second")
}
