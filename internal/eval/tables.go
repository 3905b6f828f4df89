package eval

import (
	"fmt"
	"strconv"
	"strings"

	"secondpass/internal/output"
)

// StarsLegend explains Stars.
const StarsLegend = "* p < 0.1, ** p < 0.05, *** p < 0.01"

// Stars marks a p-value at the levels of StarsLegend.
func Stars(p float64) string {
	stars := ""
	for _, level := range []float64{0.1, 0.05, 0.01} {
		if p < level {
			stars += "*"
		}
	}
	return stars
}

// FormatP prints a p-value as a number that never rounds to 0.
func FormatP(p float64) string {
	if p > 0 && p < 1e-4 {
		return fmt.Sprintf("%.1e", p)
	}
	return fmt.Sprintf("%.4f", p)
}

// Table returns everything in c: a row for each measure and system.
func (c *Comparison) Table() output.Table {
	table := output.Table{Header: strings.Fields("measure run mean change wins ties losses p_t p_t_holm p_rand p_rand_holm")}
	for m, results := range c.Results {
		for s, r := range results {
			row := []string{
				c.Measures[m], c.Systems[s], fmt.Sprintf("%.4f", r.Mean), fmt.Sprintf("%+.4f", r.Change),
				strconv.Itoa(r.Wins), strconv.Itoa(r.Ties), strconv.Itoa(r.Losses),
				FormatP(r.T.Raw), FormatP(r.T.Holm), FormatP(r.Randomisation.Raw), FormatP(r.Randomisation.Holm),
			}
			if s == 0 {
				clear(row[3:])
			}
			table.Rows = append(table.Rows, row)
		}
	}
	return table
}

// Summary returns the table that papers print: a row for each system and a
// column for each measure, with Stars for the p-value that p picks.
func (c *Comparison) Summary(p func(Result) float64) output.Table {
	table := output.Table{Header: append([]string{"run"}, c.Measures...)}
	for s, system := range c.Systems {
		row := []string{system}
		for _, results := range c.Results {
			cell := fmt.Sprintf("%.4f", results[s].Mean)
			if s > 0 {
				cell += Stars(p(results[s]))
			}
			row = append(row, cell)
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// TopicTable returns every system's value for each measure and topic.
func (c *Comparison) TopicTable() output.Table {
	table := output.Table{Header: append([]string{"measure", "topic"}, c.Systems...)}
	for m, results := range c.Results {
		for t, topic := range c.Topics {
			row := []string{c.Measures[m], topic}
			for _, r := range results {
				row = append(row, fmt.Sprintf("%.4f", r.Values[t]))
			}
			table.Rows = append(table.Rows, row)
		}
	}
	return table
}
