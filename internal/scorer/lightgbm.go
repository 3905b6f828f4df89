package scorer

// LightGBM's text model is blocks of KEY=VALUE lines: a header, and one for each tree.
//
//	tree                          Tree=0
//	num_class=1                   num_leaves=3
//	max_feature_idx=4             split_feature=2 1       one number for each split
//	feature_infos=none [0:9] …    threshold=0.5 1.25
//	                              decision_type=2 2       bits: categorical, missing goes left, kind of missing (2)
//	                              left_child=1 -1         a split's number, or ^leaf
//	                              right_child=-2 -3
//	                              leaf_value=0.1 -0.2 0.3
//	                              leaf_count=40 25 35
//
// "end of trees" follows the last.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// block remembers its first error, so that its lists can be read one after another.
type block struct {
	values map[string]string
	err    error
}

func newLightGBM(d Definition) (Scorer, error) {
	header, blocks, err := readBlocks(d.Trees)
	if err != nil {
		return nil, err
	}
	if classes := header.values["num_tree_per_iteration"]; classes != "1" {
		return nil, fmt.Errorf("the trees give %.10q scores for a row, and a ranker needs one; train with the objective lambdarank", classes)
	}
	first, err := firstColumn(header, len(d.Weights))
	if err != nil {
		return nil, err
	}
	scale := 1.0
	if _, isForest := header.values["average_output"]; isForest {
		scale /= float64(len(blocks))
	}
	var e ensemble
	for i, b := range blocks {
		e.trees = append(e.trees, b.tree(first, len(d.Weights), scale))
		if b.err != nil {
			return nil, fmt.Errorf("tree %d: %w", i, b.err)
		}
	}
	return e, nil
}

func readBlocks(text string) (header *block, trees []*block, err error) {
	if !strings.HasPrefix(strings.TrimSpace(text), "tree") {
		return nil, nil, errors.New("the trees are not a text model of LightGBM's; write one with Booster.save_model")
	}
	header = &block{values: map[string]string{}}
	current := header
	for line := range strings.Lines(text) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		switch key {
		case "end of trees":
			return header, trees, nil
		case "Tree":
			current = &block{values: map[string]string{}}
			trees = append(trees, current)
		default:
			current.values[key] = value
		}
	}
	return nil, nil, errors.New("the trees' file is cut short")
}

// firstColumn is 1 for trees that LightGBM's own reader loaded the rows of. The
// export numbers its features from 1, and that reader keeps an empty column 0.
func firstColumn(header *block, features int) (int, error) {
	ranges := strings.Fields(header.values["feature_infos"])
	switch {
	case len(ranges) == features:
		return 0, nil
	case len(ranges) == features+1 && ranges[0] == "none":
		return 1, nil
	}
	return 0, fmt.Errorf(`the trees were trained on %d columns, and "features" lists %d; list those of the export's .names file`, len(ranges), features)
}

func (b *block) fail(format string, args ...any) { b.err = cmp.Or(b.err, fmt.Errorf(format, args...)) }

// numbers returns n of them, or nil.
func (b *block) numbers(key string, n int) (list []float64) {
	for field := range strings.FieldsSeq(b.values[key]) {
		x, err := strconv.ParseFloat(field, 64)
		if err != nil || math.IsNaN(x) {
			b.fail("%s has %.20q, which is no number", key, field)
		}
		list = append(list, x)
	}
	if len(list) != n {
		b.fail("%s has %d numbers, not %d", key, len(list), n)
		return nil
	}
	return list
}

func (b *block) tree(first, columns int, scale float64) *node {
	if b.values["is_linear"] == "1" {
		b.fail("it has a linear model in each leaf, which secondpass cannot score; train without linear_tree")
	}
	leaves := b.leaves(scale)
	if b.err != nil {
		return nil
	}
	if len(leaves) == 1 {
		return &leaves[0]
	}
	n := len(leaves) - 1
	splits, features, thresholds, kinds := make([]node, n), b.numbers("split_feature", n), b.numbers("threshold", n), b.numbers("decision_type", n)
	lefts, rights := b.numbers("left_child", n), b.numbers("right_child", n)
	linked := map[*node]bool{}
	// A split comes before its children, so going backwards finds their covers known.
	child := func(parent int, number float64) *node {
		var found *node
		switch {
		case number > float64(parent) && number < float64(n):
			found = &splits[int(number)]
		case number <= -1 && number >= float64(-len(leaves)):
			found = &leaves[^int(number)]
		}
		if found == nil || linked[found] {
			b.fail("its splits do not form a tree")
			return &node{}
		}
		linked[found] = true
		return found
	}
	for i := n - 1; i >= 0 && b.err == nil; i-- {
		s := &splits[i]
		*s = node{left: child(i, lefts[i]), right: child(i, rights[i]), column: int(features[i]) - first, threshold: thresholds[i]}
		s.cover = s.left.cover + s.right.cover
		if s.column < 0 || s.column >= columns {
			b.fail("it splits on the column %g, which is not among the features", features[i])
		}
		b.decide(s, int(kinds[i]))
	}
	return &splits[0]
}

func (b *block) leaves(scale float64) []node {
	n := len(strings.Fields(b.values["leaf_value"]))
	if n == 0 || strconv.Itoa(n) != b.values["num_leaves"] {
		b.fail("leaf_value does not have num_leaves numbers")
	}
	values, counts := b.numbers("leaf_value", n), []float64{1}
	if n > 1 {
		counts = b.numbers("leaf_count", n)
	}
	if b.err != nil {
		return nil
	}
	leaves := make([]node, n)
	for i := range leaves {
		// A leaf that no row reached would make Shapley's shares divide by 0.
		const leastCover, mostCover = 1e-9, 1e18
		if math.IsInf(values[i], 0) {
			b.fail("a leaf's value is infinite")
		}
		leaves[i] = node{value: scale * values[i], cover: min(max(counts[i], leastCover), mostCover)}
	}
	return leaves
}

// decide reads a decision_type. A scorer never sees NaN, so only zero can be missing.
func (b *block) decide(s *node, kind int) {
	const categorical, missingGoesLeft, zeroIsMissing = 1, 2, 1
	switch {
	case kind&categorical != 0:
		s.categories = b.categories(s.threshold)
	case kind>>2&3 != zeroIsMissing:
	case kind&missingGoesLeft != 0:
		s.zeroGoes = s.left
	default:
		s.zeroGoes = s.right
	}
}

// categories returns the bit set with a number.
func (b *block) categories(number float64) []uint32 {
	list := func(key string) []float64 { return b.numbers(key, len(strings.Fields(b.values[key]))) }
	bounds, words := list("cat_boundaries"), list("cat_threshold")
	set, i := []uint32{}, int(number)
	if number < 0 || number >= float64(len(bounds)-1) || bounds[i] < 0 || bounds[i] > bounds[i+1] || bounds[i+1] > float64(len(words)) {
		b.fail("a split names categories that are not there")
		return set
	}
	for _, word := range words[int(bounds[i]):int(bounds[i+1])] {
		set = append(set, uint32(word))
	}
	return set
}
