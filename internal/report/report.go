// Package report renders a comparison of runs as one HTML page that needs no
// script, no other file and no network.
package report

import (
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"secondpass/internal/eval"
)

// A Page is all that the report shows. Only Comparison is required, and its
// first measure is the one that is charted.
type Page struct {
	Comparison *eval.Comparison
	Details    map[string]*Detail // by topic, spelled as in the Comparison
	Texts      map[string]string  // by document id
}

// A Detail is what is known about one topic. Any part may be empty.
type Detail struct {
	Query string
	Type  string // insensitive, recent or event
	Time  time.Time

	Ranker   string // the model that last reranked it
	Timeline Timeline
	Terms    []TermList
	Top      [][]Hit // for each system of the Comparison
}

// A Timeline is a histogram of a topic's candidates over time.
type Timeline struct {
	Start  time.Time
	Width  time.Duration // of a bin
	Counts []int
	Bursts []Burst
}

// A Burst is a span of time with unusually many candidates.
type Burst struct {
	Start, End time.Time // End is exclusive
	Count      int
	Terms      []string
}

// A Term is a word with its weight, on any positive scale.
type Term struct {
	Text   string
	Weight float64
}

// A TermList is the terms that one feature or method looked for.
type TermList struct {
	Name  string
	Terms []Term
}

var (
	//go:embed page.html topic.html style.css
	files embed.FS

	templates = template.Must(template.New("page.html").Funcs(template.FuncMap{
		"figure":   func(x float64) string { return fmt.Sprintf("%.4f", x) },
		"signed":   func(x float64) string { return signed("%.4f", x) },
		"relative": relative,
		"title":    measureTitles.Replace,
		"trend":    trend,
		"p":        formatP,
		"stars":    eval.Stars,
		"legend":   func() string { return eval.StarsLegend },
		"instant":  func(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 UTC") },
		"excerpt":  excerpt,
		"strength": strength,
		"inc":      func(i int) int { return i + 1 },
		"timeline": newTimelineChart,
	}).ParseFS(files, "*"))
)

// measureTitles spells trec_eval's names as papers do.
var measureTitles = strings.NewReplacer(
	"map_cut_", "MAP@", "map", "MAP", "ndcg_cut_", "nDCG@", "ndcg", "nDCG", "P_", "P@", "recip_rank", "MRR",
	"mdcrf_", "MDCRF@", "ndcrf_", "nDCRF@", "dcrf_", "DCRF@",
)

// Write renders the page.
func (p *Page) Write(w io.Writer) error {
	return templates.Execute(w, struct {
		*eval.Comparison
		Rows   []topicRow
		Charts []gainChart
	}{p.Comparison, p.topicRows(), p.gainCharts()})
}

// A topicRow is one topic's line in the list, and what unfolds under it.
type topicRow struct {
	*Detail
	ID      string
	Anchor  int
	Values  []float64 // of the first measure, by system
	Change  float64   // of the first system after the baseline
	Systems []string
	Texts   map[string]string
}

// topicRows lists the topics from the greatest gain to the greatest loss.
func (p *Page) topicRows() []topicRow {
	c := p.Comparison
	rows := make([]topicRow, len(c.Topics))
	for t, id := range c.Topics {
		row := topicRow{Detail: cmp.Or(p.Details[id], &Detail{}), ID: id, Anchor: t, Systems: c.Systems, Texts: p.Texts}
		for _, result := range c.Results[0] {
			row.Values = append(row.Values, result.Values[t])
		}
		row.Change = row.Values[min(1, len(row.Values)-1)] - row.Values[0]
		rows[t] = row
	}
	slices.SortStableFunc(rows, func(a, b topicRow) int { return cmp.Compare(b.Change, a.Change) })
	return rows
}

func trend(change float64) string {
	switch {
	case math.Abs(change) < 1e-12:
		return "flat"
	case change > 0:
		return "gain"
	}
	return "loss"
}

func signed(format string, x float64) string {
	sign := map[string]string{"gain": "+", "loss": "−"}[trend(x)]
	return sign + fmt.Sprintf(format, math.Abs(x))
}

func relative(change, baseline float64) string {
	if baseline == 0 {
		return ""
	}
	return signed("%.1f%%", 100*change/baseline)
}

func formatP(p float64) string {
	if p < 1e-4 {
		return "< 0.0001"
	}
	return fmt.Sprintf("%.4f", p)
}

// excerpt keeps a long document from swelling the page.
func excerpt(text string) string {
	const longest = 300
	short := fmt.Sprintf("%.*s", longest, text)
	if len(short) < len(text) {
		short += "…"
	}
	return strings.ToValidUTF8(short, "\uFFFD")
}

// strength is a term's weight as a percentage of the heaviest one's.
func strength(term Term, among []Term) int {
	heaviest := slices.MaxFunc(among, func(a, b Term) int { return cmp.Compare(a.Weight, b.Weight) })
	if heaviest.Weight <= 0 {
		return 0
	}
	return int(100 * term.Weight / heaviest.Weight)
}
