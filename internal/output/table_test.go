package output

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
)

func TestTableFormats(t *testing.T) {
	table := Table{Header: []string{"text", "n"}, Rows: [][]string{{"=a|b_c", "-3.2"}, {"日本\t&", "10"}}}
	for format, want := range map[string]string{
		"table":    "text       n\n------  ----\n=a|b_c  -3.2\n日本 &    10\n",
		"tsv":      "text\tn\n=a|b_c\t-3.2\n日本\\t&\t10\n",
		"csv":      "text,n\n'=a|b_c,-3.2\n日本\t&,10\n",
		"markdown": "| text       |    n |\n|------------|-----:|\n| =a\\|b\\_c   | -3.2 |\n| 日本 &amp; |   10 |\n",
		"latex": `\begin{tabular}{lr}
\hline
text             &    n \\
\hline
=a\textbar{}b\_c & -3.2 \\
日本 \&          &   10 \\
\hline
\end{tabular}
`,
	} {
		var got strings.Builder
		must(t, table.Write(&got, format))
		if diff := cmp.Diff(want, got.String()); diff != "" {
			t.Errorf("%s:\n%s", format, diff)
		}
	}
	if err := table.Write(nil, "xls"); err == nil {
		t.Error("an unknown format was accepted")
	}
}

func TestLongTableStreams(t *testing.T) {
	var got strings.Builder
	writer, err := NewTableWriter(&got, "table", []string{"n"})
	must(t, err)
	for range 2 * sampleRows {
		must(t, writer.Row([]string{"1"}))
	}
	if lines := strings.Count(got.String(), "\n"); lines != 2+2*sampleRows {
		t.Errorf("%d lines were written before Close", lines)
	}
}

func TestDefuse(t *testing.T) {
	for _, formula := range []string{"=1+1", "+A1", "-2+3", "@bbc", " =1", "\t=1", "-1e"} {
		if got := defuse(formula); got != "'"+formula {
			t.Errorf("defuse(%q) = %q", formula, got)
		}
	}
	for _, harmless := range []string{"", "-3.2", "+1e-5", "-.5", "+12.5%", "a=b"} {
		if got := defuse(harmless); got != harmless {
			t.Errorf("defuse(%q) = %q", harmless, got)
		}
	}
}

func TestPrintable(t *testing.T) {
	if got, want := Printable("é\x1b[2J\n\u009b\u202e\xff."), "é�[2J ���."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestProgressShowsOnlySlowWorkOnATerminal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var file, screen strings.Builder
		bars := []*Progress{NewProgress(&file), {w: &screen, nextDraw: time.Now().Add(progressDelay)}}
		for _, bar := range bars {
			bar.Update("early", 1, 4)
		}
		time.Sleep(progressDelay)
		for _, bar := range bars {
			bar.Update("late", 2, 4)
			bar.Update("too soon after", 3, 4)
			bar.Clear()
		}
		if want := eraseLine + "late ████████████░░░░░░░░░░░░  50%" + eraseLine; screen.String() != want || file.Len() > 0 {
			t.Errorf("the terminal got %q and the file %q", screen.String(), file.String())
		}
	})
}
