package bridge

import (
	"cmp"

	"secondpass/rankers"
)

// Ranker says how to score. The zero value is "auto", which picks a trained
// model for each topic by whether its candidates are dated short posts.
type Ranker struct {
	// Name is a built-in ranker's, or the path of a model file.
	Name string
	// Weights, in place of Name, gives each feature's weight.
	Weights map[string]float64
	// Norm is z, minmax or none. By default it is the model's own, or else z.
	Norm string
}

// picker holds a ranker's models: one, or those that auto picks between.
type picker struct {
	only   *rankers.Model
	byKind map[string]*rankers.Model
}

func (r Ranker) compile(settings map[string]string) (p picker, err error) {
	switch {
	case r.Weights != nil && r.Name != "":
		return p, &UsageError{Message: "give a ranker or weights, not both"}
	case r.Weights != nil:
		p.only, err = rankers.NewModel(rankers.Spec{Name: "custom", Norm: r.Norm, Weights: r.Weights}, settings, nil)
		return p, err
	case r.Name != "" && r.Name != rankers.Auto:
		p.only, err = r.load(r.Name, settings)
		return p, err
	}
	p.byKind = map[string]*rankers.Model{}
	for _, kind := range []string{rankers.Posts, rankers.Text} {
		if p.byKind[kind], err = r.load(kind, settings); err != nil {
			return p, err
		}
	}
	return p, nil
}

func (r Ranker) load(name string, settings map[string]string) (*rankers.Model, error) {
	spec, err := rankers.LoadSpec(name)
	if err != nil {
		return nil, err
	}
	spec.Norm = cmp.Or(r.Norm, spec.Norm)
	return rankers.NewModel(spec, settings, nil)
}

func (p picker) pick(t *rankers.Topic) *rankers.Model {
	if p.only != nil {
		return p.only
	}
	return p.byKind[t.Kind()]
}
