package rank

import (
	"errors"
	"fmt"
	"path/filepath"

	"secondpass/internal/column"
	"secondpass/internal/scorer"
)

// trees are the keys of a model file whose scorer is an ensemble.
type trees struct {
	// Features are in the order of the columns that it was trained on.
	Features []string `json:"features,omitempty"`
	// TreesFile is beside the model file. TreesText, which wins, is its content.
	TreesFile string `json:"trees,omitempty"`
	TreesText string `json:"trees_text,omitempty"`
}

// largestTrees is in bytes.
const largestTrees = 256 << 20

// hasTrees is true of the model files that should have all of those keys.
func (s Spec) hasTrees() bool {
	return s.scorer == scorer.LightGBM || s.trees != nil
}

// resolveTrees checks a tree model's keys, and folds its trees in.
func (s *Spec) resolveTrees() error {
	switch {
	case s.trees == nil || len(s.trees.Features) == 0 || s.trees.TreesFile+s.trees.TreesText == "":
		return errors.New(`a tree model needs its "features", in the order of the export, and the file of its "trees"`)
	case len(s.Weights)+len(s.withSources) > 0 || s.scorer != "" && s.scorer != scorer.LightGBM:
		return errors.New(`a tree model has the "scorer" lightgbm, and no "weights" or "with_sources"`)
	case s.Norm != "" && s.Norm != column.None:
		return &UsageError{"a tree model takes its features as they were exported, so its norm is none"}
	}
	s.scorer, s.Norm = scorer.LightGBM, column.None
	if s.trees.TreesText != "" {
		return nil
	}
	path := s.trees.TreesFile
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.folder, path)
	}
	text, err := readFile(path, largestTrees)
	if err != nil {
		return fmt.Errorf(`the "trees" of the model %s: %w`, s.Name, err)
	}
	s.trees = &trees{s.trees.Features, s.trees.TreesFile, string(text)}
	return nil
}

// TreeSpec returns the spec of trees that will be trained on a model's features, and saved in a file.
func (m *Model) TreeSpec(file string) (Spec, error) {
	spec := Spec{Settings: m.spec.Settings, SQL: m.spec.SQL}
	for _, name := range m.Features() {
		if _, err := NewModel(spec, nil, []string{name}); err != nil {
			return Spec{}, fmt.Errorf("a model file cannot name the column %s; list the others with --features", name)
		}
	}
	spec.scorer, spec.trees = scorer.LightGBM, &trees{Features: m.Features(), TreesFile: file}
	return spec, nil
}

// WithWeights returns a spec that adds up the same columns, whatever its scorer was.
func WithWeights(s Spec, weights map[string]float64) Spec {
	s.Weights, s.scorer, s.trees = weights, "", nil
	return s
}
