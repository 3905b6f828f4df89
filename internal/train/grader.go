package train

import "slices"

// A grader computes the measure without sorting a whole list: it sorts the few
// relevant candidates, and counts how many others fall into each gap between
// them. It keeps its buffers, so each goroutine needs its own.
type grader struct {
	ranked []scored // the relevant candidates, best first
	gaps   []int    // how many others stand just before each of them
	starts []int32  // for each cell of a grid, how many of ranked lie in earlier cells
}

type scored struct {
	score        float64
	place, grade int
}

func (a scored) precedes(b scored) bool {
	return a.score > b.score || a.score == b.score && a.place < b.place
}

func (g *grader) grade(l *list, scores []float64) float64 {
	if l.relevant == 0 {
		return 0
	}
	g.rankRelevant(l, scores)
	grid := g.index()
	g.gaps = zeroed(g.gaps, l.relevant+1)
	ranked, gaps, starts := g.ranked, g.gaps, g.starts
	for i := l.relevant; i < len(scores); i++ {
		other := scored{score: scores[i], place: l.places[i]}
		gap := int(starts[grid.cell(other.score)])
		for gap < len(ranked) && ranked[gap].precedes(other) {
			gap++
		}
		gaps[gap]++
	}
	sum, rank := 0.0, 0
	for i, doc := range ranked {
		rank += gaps[i] + 1
		sum += l.measure.credit(i+1, rank, doc.grade)
	}
	return sum / l.divisor
}

func (g *grader) rankRelevant(l *list, scores []float64) {
	g.ranked = g.ranked[:0]
	for i, score := range scores[:l.relevant] {
		g.ranked = append(g.ranked, scored{score, l.places[i], l.grades[i]})
	}
	slices.SortFunc(g.ranked, func(a, b scored) int {
		if a.precedes(b) {
			return -1
		}
		return 1
	})
}

// A grid cuts the range of the relevant scores into equal cells, highest first.
// Most cells hold no relevant score, so a look-up replaces a binary search.
type grid struct{ top, cellsPerUnit, last float64 }

func (g grid) cell(score float64) int {
	return int(max(0, min((g.top-score)*g.cellsPerUnit, g.last)))
}

func (g *grader) index() grid {
	const cellsPerRelevant, leastRange = 8, 1e-9
	cells := cellsPerRelevant * len(g.ranked)
	top, bottom := g.ranked[0].score, g.ranked[len(g.ranked)-1].score
	grid := grid{top: top, cellsPerUnit: float64(cells-1) / max(top-bottom, leastRange), last: float64(cells)}
	g.starts = zeroed(g.starts, cells+2)
	for _, doc := range g.ranked {
		g.starts[grid.cell(doc.score)+1]++
	}
	earlier := int32(0)
	for cell, n := range g.starts {
		earlier += n
		g.starts[cell] = earlier
	}
	return grid
}
