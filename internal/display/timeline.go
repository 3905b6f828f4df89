// Package display draws results for a terminal.
package display

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"secondpass/internal/feature/temporal"
	"secondpass/internal/output"
)

const minute = "2006-01-02 15:04"

// Timeline draws a topic's histogram, with its bursts and their themes.
func Timeline(t temporal.Timeline) string {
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
		line("  burst %d: %s to %s, %s; adds %s", i+1, b.Start.Format(minute), b.End.Format(minute), output.Counted(b.Count, "post"), strings.Join(b.Terms, " "))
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

func burstMark(t temporal.Timeline, from, to time.Time) string {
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
			return output.Counted(int(seconds/unit.seconds), unit.name)
		}
	}
	return output.Counted(int(seconds), "second")
}
