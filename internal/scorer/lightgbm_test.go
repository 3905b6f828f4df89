package scorer

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"secondpass/internal/testenv"
)

// twoSplits is 1 if the first feature is at most 0.5, and else 2 or 6 by the second.
const twoSplits = `tree
num_tree_per_iteration=1
feature_infos=none [0:1] [0:1]

Tree=0
num_leaves=3
split_feature=1 2
threshold=0.5 0.5
decision_type=2 2
left_child=-1 -2
right_child=1 -3
leaf_value=1 2 6
leaf_count=2 1 1

end of trees
`

func treesOf(text string, features int) (Scorer, error) {
	return Kinds[LightGBM](Definition{Weights: make([]float64, features), Trees: text})
}

func TestTreesScoreAndShareOut(t *testing.T) {
	trees, err := treesOf(strings.ReplaceAll(twoSplits, "\n", "\r\n"), 2)
	if err != nil {
		t.Fatal(err)
	}
	columns := [][]float64{{0.5, 1, 1}, {1, 0, 1}}
	if got := trees.Scores(columns, 3); !slices.Equal(got, []float64{1, 2, 6}) {
		t.Errorf("the scores are %v", got)
	}
	// Knowing nothing gives 2.5, the first feature 4, the second 3.5, and both 6.
	if got := trees.Contributions(columns, 2); trees.Baseline() != 2.5 || !floats.EqualApprox(got, []float64{2, 1.5}, 1e-12) {
		t.Errorf("the contributions are %v beside %v", got, trees.Baseline())
	}
}

func TestFaultyTreesAreRefusedWithTheirCause(t *testing.T) {
	for _, c := range [][3]string{
		{"tree\n", "{", "not a text model"},
		{"end of trees", "", "cut short"},
		{"iteration=1", "iteration=3", "a ranker needs one"},
		{"none ", "[0:9] ", `trained on 3 columns, and "features" lists 2`},
		{"feature=1 2", "feature=0 2", "not among the features"},
		{"right_child=1", "right_child=0", "do not form a tree"},
		{"left_child=-1", "left_child=1", "do not form a tree"},
		{"=1 2 6", "=1 2 nan", "no number"},
		{"=1 2 6", "=1 2 inf", "is infinite"},
		{"type=2 2", "type=2", "has 1 numbers, not 2"},
		{"type=2 2", "type=1 2", "categories that are not there"},
		{"Tree=0", "Tree=0\nis_linear=1", "linear_tree"},
	} {
		if _, err := treesOf(strings.Replace(twoSplits, c[0], c[1], 1), 2); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q: %v, want %q", c[1], err, c[2])
		}
	}
}

func TestTreesAgreeWithLightGBM(t *testing.T) {
	trainings := []map[string]any{
		{"min_data_in_leaf": 3},
		{"zero_as_missing": true},
		{"categories": []int{4}, "min_data_per_group": 5, "cat_smooth": 1},
		{"objective": "regression", "min_data_in_leaf": 1000}, // one leaf
		{"objective": "regression", "boosting": "rf", "bagging_freq": 1, "bagging_fraction": 0.5},
	}
	var references []struct {
		Trees          string
		Columns, Parts [][]float64
		Scores         []float64
	}
	testenv.Ask(t, testenv.Python(t, "lightgbm"), "testdata/reference.py", trainings, &references)
	for i, want := range references {
		trees, err := treesOf(want.Trees, len(want.Columns))
		if err != nil {
			t.Fatal(err)
		}
		if !floats.EqualApprox(trees.Scores(want.Columns, len(want.Scores)), want.Scores, 1e-12) {
			t.Errorf("%v: the scores differ", trainings[i])
		}
		for row, parts := range want.Parts {
			if trainings[i]["boosting"] == "rf" { // LightGBM averages a forest's scores, but not its contributions
				floats.Scale(1.0/12, parts)
			}
			if got := append(trees.Contributions(want.Columns, row), trees.Baseline()); !floats.EqualApprox(got, parts, 1e-9) {
				t.Fatalf("%v: row %d has the parts %v, want %v", trainings[i], row, got, parts)
			}
		}
	}
}

func FuzzTrees(f *testing.F) {
	f.Add(twoSplits, 0.5)
	f.Fuzz(func(t *testing.T, text string, value float64) {
		trees, err := treesOf(text, 2)
		if err != nil {
			return
		}
		columns := [][]float64{{value}, {-value}}
		parts := append(trees.Contributions(columns, 0), trees.Baseline())
		if score := trees.Scores(columns, 1)[0]; math.Abs(floats.Sum(parts)-score) > 1e-6*(1+floats.Norm(parts, 1)) {
			t.Errorf("%v do not add up to %v", parts, score)
		}
	})
}
