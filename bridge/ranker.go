package bridge

import (
	"cmp"

	"secondpass/internal/feature"
	"secondpass/internal/rank"
	"secondpass/rankers"
)

// Ranker says how to score. The zero value is "auto", which picks a trained
// model for each topic by whether its candidates are dated short posts, and
// by whether they have vectors.
type Ranker struct {
	// Name is a built-in ranker's, or the path of a model file.
	Name string
	// Weights, in place of Name, gives each feature's weight.
	Weights map[string]float64
	// Norm is z, z01, minmax or none. By default it is the model's own, or else z.
	Norm string
	// Freshness goes from 0, for relevance alone, to 1, for the newest first among the relevant.
	// Nil is 0, except that Explain then follows the last reranking.
	Freshness *float64
}

// picker is a ranker, ready to give each topic its model.
type picker struct {
	// models holds one, or those that auto picks between by their kind.
	models map[string]*rank.Model
	dial   float64
}

// onlyModel is the key of a ranker that has one.
const onlyModel = "only"

func (r Ranker) compile(settings map[string]string) (p *picker, err error) {
	p = &picker{models: map[string]*rank.Model{}}
	if err := p.turn(r.Freshness); err != nil {
		return nil, err
	}
	switch {
	case r.Weights != nil && r.Name != "":
		err = &UsageError{Message: "give a ranker or weights, not both"}
	case r.Weights != nil:
		p.models[onlyModel], err = rank.NewModel(rank.Spec{Name: "custom", Norm: r.Norm, Weights: r.Weights}, settings, nil)
	case r.Name != "" && r.Name != rank.Auto:
		p.models[onlyModel], err = r.load(r.Name, settings)
	default:
		for _, kind := range []string{rank.Posts, rank.Text, rank.Engine, rank.PostsMeaning, rank.TextMeaning} {
			p.models[kind], err = r.load(kind, settings)
			if err != nil {
				break
			}
		}
	}
	return p, err
}

// turn sets the dial, unless it is nil.
func (p *picker) turn(dial *float64) error {
	if dial == nil {
		return nil
	}
	p.dial = *dial
	return rank.CheckFreshness(p.dial)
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

func (p *picker) kindOf(t *rank.Topic) string {
	if p.models[onlyModel] != nil {
		return onlyModel
	}
	kind := t.Kind()
	// The method that an earlier release stored has no such model.
	if withMeaning := rank.WithMeaning[kind]; p.models[withMeaning] != nil && t.HasVectors() {
		return withMeaning
	}
	if t.TermsFail() {
		return rank.Engine
	}
	return kind
}

func (p *picker) pick(t *rank.Topic) *rank.Model {
	return p.models[p.kindOf(t)].Adapted(t.Has(), p.dial)
}

func (p *picker) name() string {
	if only := p.models[onlyModel]; only != nil {
		return only.Spec().Name
	}
	return rank.Auto
}

// needs counts on every source being there.
func (p *picker) needs() []feature.Needs {
	return p.needsWith(rank.Has{Resources: true, Fresh: true, Cross: true})
}

func (p *picker) needsWith(has rank.Has) (needs []feature.Needs) {
	for _, model := range p.models {
		needs = append(needs, model.Adapted(has, p.dial).Needs()...)
	}
	return needs
}
