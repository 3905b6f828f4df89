package scorer

import (
	"math"
	"slices"
)

// ensemble is the sum of its trees.
type ensemble struct{ trees []*node }

// node is a split, or if it has no children a leaf.
type node struct {
	left, right *node
	value       float64 // a leaf's
	cover       float64 // the training rows that reached it

	column     int
	threshold  float64
	categories []uint32 // a bit set, in place of the threshold
	// zeroGoes is the child for 0, if the trees take that for a missing value.
	zeroGoes *node
}

// children returns the one that a value goes to, and the other.
func (n *node) children(value float64) (taken, other *node) {
	const zero = 1e-35 // LightGBM's own bound
	goesLeft := value <= n.threshold
	switch {
	case n.categories != nil:
		goesLeft = value > -1 && value < float64(32*len(n.categories)) && n.categories[int(value)/32]>>(int(value)%32)&1 == 1
	case n.zeroGoes != nil && math.Abs(value) <= zero:
		goesLeft = n.zeroGoes == n.left
	}
	if goesLeft {
		return n.left, n.right
	}
	return n.right, n.left
}

// Scores implements Scorer.
func (e ensemble) Scores(columns [][]float64, n int) []float64 {
	scores := make([]float64, n)
	for _, tree := range e.trees {
		for row := range scores {
			at := tree
			for at.left != nil {
				at, _ = at.children(columns[at.column][row])
			}
			scores[row] += at.value
		}
	}
	return scores
}

// Baseline implements Scorer. It is the mean score of the training rows.
func (e ensemble) Baseline() (mean float64) {
	for _, tree := range e.trees {
		mean += tree.mean()
	}
	return mean
}

func (n *node) mean() float64 {
	if n.left == nil {
		return n.value
	}
	return (n.left.cover*n.left.mean() + n.right.cover*n.right.mean()) / n.cover
}

// Contributions implements Scorer. They are Shapley values, by Lundberg, Erion
// and Lee's Tree SHAP (2018), as are those of LightGBM's pred_contrib.
func (e ensemble) Contributions(columns [][]float64, row int) []float64 {
	parts := make([]float64, len(columns))
	var visit func(n *node, p path)
	visit = func(n *node, p path) {
		if n.left == nil {
			for i, s := range p.steps {
				parts[s.column] += p.worth(i) * (s.known - s.unknown) * n.value
			}
			return
		}
		// A column that splits twice on the way is one step.
		before := step{n.column, 1, 1}
		if i := slices.IndexFunc(p.steps, func(s step) bool { return s.column == n.column }); i >= 0 {
			before, p = p.steps[i], p.without(i)
		}
		taken, other := n.children(columns[n.column][row])
		visit(taken, p.with(step{n.column, before.known, before.unknown * taken.cover / n.cover}))
		visit(other, p.with(step{n.column, 0, before.unknown * other.cover / n.cover}))
	}
	for _, tree := range e.trees {
		visit(tree, path{weights: []float64{1}})
	}
	return parts
}

// step is a column on the way to a node, with the share of rows that go that way when its value is known, and when not.
type step struct {
	column         int
	known, unknown float64
}

// path holds, in weights[k], the sum over the sets of k known columns of the share
// of rows that reach the node, each times Shapley's weight for a set of that size.
type path struct {
	steps   []step
	weights []float64
}

func (p path) with(s step) path {
	n := float64(len(p.weights))
	weights := make([]float64, len(p.weights)+1)
	for k, weight := range p.weights {
		weights[k] += s.unknown * weight * (n - float64(k)) / (n + 1)
		weights[k+1] += s.known * weight * float64(k+1) / (n + 1)
	}
	return path{append(slices.Clip(p.steps), s), weights}
}

func (p path) without(i int) path {
	weights := make([]float64, len(p.steps))
	p.undo(i, func(k int, weight float64) { weights[k] = weight })
	return path{slices.Delete(slices.Clone(p.steps), i, i+1), weights}
}

// worth is the total weight of the sets that lack the i-th step.
func (p path) worth(i int) (total float64) {
	p.undo(i, func(_ int, weight float64) { total += weight })
	return total
}

// undo solves the sums of with for the weights from before the i-th step.
func (p path) undo(i int, found func(k int, weight float64)) {
	s, n := p.steps[i], float64(len(p.steps))
	above := 0.0
	for k := len(p.steps) - 1; k >= 0; k-- {
		if s.known == 0 {
			found(k, p.weights[k]*(n+1)/(s.unknown*(n-float64(k))))
			continue
		}
		above = (p.weights[k+1]*(n+1) - s.unknown*above*(n-float64(k+1))) / float64(k+1)
		found(k, above)
	}
}
