package report

import (
	"bytes"
	"context"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/net/html"

	"secondpass/internal/eval"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

// markup would add elements to the page if it were not escaped.
const markup = `</title></svg>"><b class="injected">bold</b> & <script>document.title="ran"</script>`

func ranking(topic string, docs ...string) record.Ranking {
	r := record.Ranking{Topic: topic}
	for _, doc := range docs {
		r.Hits = append(r.Hits, record.Hit{Doc: doc})
	}
	return r
}

// samplePage compares two runs, of which the second gains on topic 2 and loses
// half as much on topic 1.
func samplePage(t *testing.T) *Page {
	t.Helper()
	qrels := eval.Qrels{"1": {"a": 1}, "2": {"a": 2, "b": 0}}
	e, err := eval.NewEvaluator(qrels, "map")
	if err != nil {
		t.Fatal(err)
	}
	c, err := e.Compare(
		eval.System{Name: "engine", Values: map[string][]float64{"1": {0.5}, "2": {0.5}}},
		eval.System{Name: markup, Values: map[string][]float64{"1": {0.25}, "2": {1}}},
	)
	if err != nil {
		t.Fatal(err)
	}
	return New(e, c, [][]record.Ranking{
		{ranking("1", "b", "a"), ranking("2", "b", "a")},
		{ranking("MB001", "b", "c", "d", "a"), ranking("MB002", "a", "c")},
	})
}

func render(t *testing.T, page *Page) string {
	t.Helper()
	var out strings.Builder
	if err := page.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func parse(t *testing.T, page string) *html.Node {
	t.Helper()
	root, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func attribute(n *html.Node, key string) string {
	for _, a := range n.Attr {
		if a.Key == key {
			return a.Val
		}
	}
	return ""
}

// find returns the elements with a tag and, unless it is empty, a class.
func find(root *html.Node, tag, class string) (found []*html.Node) {
	for n := range root.Descendants() {
		if n.Type == html.ElementNode && n.Data == tag && (class == "" || slices.Contains(strings.Fields(attribute(n, "class")), class)) {
			found = append(found, n)
		}
	}
	return found
}

func TestTopHitsKnowTheirOtherRank(t *testing.T) {
	page := samplePage(t)
	want := [][]Hit{
		{{Doc: "b", Judged: true, Rank: 1}, {Doc: "a", Grade: 2, Judged: true, Relevant: true, Rank: 2, Other: 1}},
		{{Doc: "a", Grade: 2, Judged: true, Relevant: true, Rank: 1, Other: 2}, {Doc: "c", Rank: 2}},
	}
	if diff := cmp.Diff(want, page.Details["2"].Top); diff != "" {
		t.Error(diff)
	}
	if got := page.Documents(); !slices.Equal(got, []string{"a", "b", "c", "d"}) {
		t.Errorf("documents %v", got)
	}
}

func TestBarsAreToScaleWithoutDetails(t *testing.T) {
	root := parse(t, render(t, &Page{Comparison: samplePage(t).Comparison}))
	number := func(class, key string) float64 {
		x, err := strconv.ParseFloat(attribute(find(root, "rect", class)[0], key), 64)
		if err != nil {
			t.Fatal(err)
		}
		return x
	}
	if gain, loss := number("gain", "height"), number("loss", "height"); gain != 2*loss {
		t.Errorf("a gain of 0.5 is %v high and a loss of 0.25 is %v", gain, loss)
	}
	if foot, head := number("gain", "y")+number("gain", "height"), number("loss", "y"); foot != head {
		t.Errorf("gains stand on %v and losses hang from %v", foot, head)
	}
}

func TestChromiumShowsMarkupAsText(t *testing.T) {
	chromium := testenv.Program(t, "chromium", "chromium-browser", "google-chrome")
	page, day := samplePage(t), time.Date(2011, 1, 24, 0, 0, 0, 0, time.UTC)
	page.Texts["a"] = markup
	detail := page.Details["2"]
	detail.Query, detail.Type, detail.Time = markup, "event", day.AddDate(0, 0, 4)
	detail.Terms = []TermList{{"fresh", []Term{{markup, 1}}}, {markup, []Term{{markup, 0}}}}
	detail.Timeline = Timeline{Start: day, Width: 24 * time.Hour, Counts: []int{1, 9, 7, 2}, Bursts: []Burst{
		{Start: day.AddDate(0, 0, 1), End: day.AddDate(0, 0, 3), Count: 16, Terms: []string{markup}},
	}}

	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	// Chromium's sandbox cannot start as root, which is how containers run tests.
	dom, err := exec.CommandContext(ctx, chromium, "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
		"--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir="+t.TempDir(), "--dump-dom",
		"file://"+testenv.WriteFile(t, "report.html", render(t, page))).Output()
	if err != nil {
		t.Fatal(err)
	}
	root := parse(t, string(dom))
	if len(find(root, "b", ""))+len(find(root, "script", "")) > 0 {
		t.Error("a text became elements")
	}
	if text := find(find(root, "li", "relevant")[0], "p", "")[0].FirstChild.Data; text != markup {
		t.Errorf("the document shows as %q", text)
	}
	if terms, hot := len(find(root, "span", "term")), len(find(root, "rect", "hot")); terms != 3 || hot != 2 {
		t.Errorf("%d terms and %d bins in a burst, want 3 and 2", terms, hot)
	}
	for _, unwanted := range []string{"ZgotmplZ", "NaN", "src=", "http:", "https:"} {
		if bytes.Contains(dom, []byte(unwanted)) {
			t.Errorf("the page holds %q", unwanted)
		}
	}
}
