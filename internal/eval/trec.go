package eval

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"secondpass/internal/output"
)

// Layout chooses the parts of trec_eval's output.
type Layout struct {
	PerTopic  bool
	NoSummary bool
	ZScores   bool // marks the measures that Standardise has changed
}

// WriteTREC prints a system's scores in trec_eval's layout and order.
func (e *Evaluator) WriteTREC(w io.Writer, system System, layout Layout) error {
	out := bufio.NewWriter(w)
	printLine := func(m Measure, topic, value string) {
		name := m.Name
		if layout.ZScores && m.family.summary == mean {
			name = "Z" + name
		}
		fmt.Fprintf(out, "%-22s\t%s\t%s\n", name, output.Printable(topic), value)
	}
	order := printOrder(e.Measures)
	if layout.PerTopic {
		for _, topic := range slices.Sorted(maps.Keys(system.Values)) {
			for _, i := range order {
				if m := e.Measures[i]; !m.family.summaryOnly {
					printLine(m, topic, m.format(system.Values[topic][i]))
				}
			}
		}
	}
	if !layout.NoSummary {
		summaries := e.Summarise(system)
		for _, i := range order {
			if m := e.Measures[i]; m.family.summary == runName {
				printLine(m, "all", output.Printable(cmp.Or(system.Tag, system.Name)))
			} else {
				printLine(m, "all", m.format(summaries[i]))
			}
		}
	}
	return out.Flush()
}

// Summarise returns each measure's figure over all of the system's topics.
func (e *Evaluator) Summarise(system System) []float64 {
	// trec_eval's order of addition, which can decide the last digit printed.
	topics := slices.Sorted(maps.Keys(system.Values))
	summaries := make([]float64, len(e.Measures))
	for i, m := range e.Measures {
		summaries[i] = m.summarise(system.column(i, topics))
	}
	return summaries
}

// column returns one measure's value for each of topics, with 0 for any that
// the system lacks.
func (s System) column(measure int, topics []string) []float64 {
	column := make([]float64, len(topics))
	for i, topic := range topics {
		if values := s.Values[topic]; values != nil {
			column[i] = values[measure]
		}
	}
	return column
}

func (m Measure) summarise(values []float64) float64 {
	const floor = 1e-5 // keeps one failed topic from zeroing a geometric mean
	sum := 0.0
	for _, value := range values {
		if m.family.summary == geometricMean {
			value = math.Log(max(value, floor))
		}
		sum += value
	}
	switch m.family.summary {
	case total:
		return sum
	case geometricMean:
		return math.Exp(ratio(sum, len(values)))
	}
	return ratio(sum, len(values))
}

func (m Measure) format(value float64) string {
	if m.family.summary == total {
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.4f", value)
}

func printOrder(measures []Measure) []int {
	order := make([]int, len(measures))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := measures[i], measures[j]
		return cmp.Or(
			cmp.Compare(slices.Index(families, a.family), slices.Index(families, b.family)),
			cmp.Compare(a.parameter, b.parameter),
		)
	})
	return order
}
