package bridge

import (
	"cmp"

	"secondpass/internal/feature"
	"secondpass/internal/rank"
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

// picker holds a ranker's models: one, or those that auto picks between by their kind.
type picker map[string]*rank.Model

// onlyModel is the key of a ranker that has one.
const onlyModel = "only"

func (r Ranker) compile(settings map[string]string) (picker, error) {
	switch {
	case r.Weights != nil && r.Name != "":
		return nil, &UsageError{Message: "give a ranker or weights, not both"}
	case r.Weights != nil:
		model, err := rank.NewModel(rank.Spec{Name: "custom", Norm: r.Norm, Weights: r.Weights}, settings, nil)
		return picker{onlyModel: model}, err
	case r.Name != "" && r.Name != rank.Auto:
		model, err := r.load(r.Name, settings)
		return picker{onlyModel: model}, err
	}
	p := picker{}
	for _, kind := range []string{rank.Posts, rank.Text} {
		model, err := r.load(kind, settings)
		if err != nil {
			return nil, err
		}
		p[kind] = model
	}
	return p, nil
}

func (r Ranker) load(name string, settings map[string]string) (*rank.Model, error) {
	spec, err := rankers.LoadSpec(name)
	if err != nil {
		return nil, err
	}
	return r.model(spec, settings)
}

func (r Ranker) model(spec rank.Spec, settings map[string]string) (*rank.Model, error) {
	spec.Norm = cmp.Or(r.Norm, spec.Norm)
	return rank.NewModel(spec, settings, nil)
}

func (p picker) pick(t *rank.Topic) *rank.Model {
	if only := p[onlyModel]; only != nil {
		return only
	}
	return p[t.Kind()]
}

func (p picker) name() string {
	if only := p[onlyModel]; only != nil {
		return only.Spec().Name
	}
	return rank.Auto
}

func (p picker) needs() (needs []feature.Needs) {
	for _, model := range p {
		needs = append(needs, model.Needs()...)
	}
	return needs
}
