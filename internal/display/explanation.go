package display

import (
	"fmt"
	"io"
	"strings"

	"secondpass/internal/output"
	"secondpass/internal/rank"
)

// Explanation writes a score's parts as a table.
func Explanation(w io.Writer, e rank.Explanation) error {
	fmt.Fprintln(w, output.Printable(fmt.Sprintf("Topic %s, document %s: rank %d → %d by the ranker %s", e.Topic, e.Doc, e.OldRank, e.NewRank, e.Ranker)))
	fmt.Fprintf(w, "%.300s\n\n", output.Printable(e.Text))
	table := output.Table{Header: output.Row("feature", "value", "normalised", "weight", "contribution", "terms")}
	for _, f := range e.Features {
		value, normalized, weight := "missing", fmt.Sprintf("%+.4f", f.Normalized), fmt.Sprintf("%.4g", f.Weight)
		if f.Value != nil {
			value = fmt.Sprintf("%.4f", *f.Value)
		}
		if f.Weight == 0 && f.Contribution != 0 { // a tree model's
			weight = ""
		}
		if f.Feature == rank.Baseline {
			value, normalized = "", ""
		}
		table.Rows = append(table.Rows, output.Row(f.Feature, value, normalized, weight, fmt.Sprintf("%+.6f", f.Contribution), describeTerms(f.Terms)))
	}
	table.Rows = append(table.Rows, output.Row("score", "", "", "", fmt.Sprintf("%+.6f", e.Score), ""))
	return table.Write(w, "table")
}

func describeTerms(terms []rank.TermMatch) string {
	const mostPresent, mostAbsent = 6, 3
	var present, absent []string
	for _, term := range terms {
		switch {
		case term.Count > 1:
			present = append(present, fmt.Sprintf("%s×%d", term.Term, term.Count))
		case term.Count == 1:
			present = append(present, term.Term)
		case term.InURL > 0:
			present = append(present, term.Term+"(url)")
		default:
			absent = append(absent, term.Term)
		}
	}
	var parts []string
	if len(present) > 0 {
		parts = append(parts, "has "+firstFew(present, mostPresent))
	}
	if len(absent) > 0 {
		parts = append(parts, "lacks "+firstFew(absent, mostAbsent))
	}
	return strings.Join(parts, "; ")
}

func firstFew(words []string, n int) string {
	if len(words) <= n {
		return strings.Join(words, " ")
	}
	return fmt.Sprintf("%s +%d", strings.Join(words[:n], " "), len(words)-n)
}
