package bridge

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/encoder"
	"secondpass/internal/rank"
	"secondpass/internal/store"
)

// method is how a run was last reranked, as the run remembers it. It holds the
// model files themselves, since their paths may not last.
type method struct {
	Ranker string                     `json:"ranker"`
	Models map[string]json.RawMessage `json:"models"` // with the job's settings folded in

	Freshness       float64             `json:"freshness,omitzero"`
	Depth           int                 `json:"depth,omitzero"`
	Now             time.Time           `json:"now,omitzero"`
	Drop            []string            `json:"drop,omitempty"`
	DropSelf        bool                `json:"drop_self,omitzero"`
	Resources       []string            `json:"resources"`
	Fresh           []string            `json:"fresh"`
	ResourceWeights map[string]float64  `json:"resource_weights,omitempty"`
	FreshTerms      map[string][]string `json:"fresh_terms,omitempty"`
	Analyzer        *analysis.Config    `json:"analyzer,omitempty"`
	Encoder         *encoder.Info       `json:"encoder,omitempty"`
	CrossEncoder    *encoder.Info       `json:"cross_encoder,omitempty"`
	// Marks are of the other collections and runs that the ranker read.
	Marks store.Marks `json:"marks,omitempty"`
}

// remember stores the job's method with its run.
func (b *bound) remember(ctx context.Context, p *prepared, models *picker) error {
	m := method{Ranker: models.name(), Models: map[string]json.RawMessage{}, Freshness: models.dial, Depth: b.Depth, Now: b.Now, Drop: b.Drop, DropSelf: b.DropSelf,
		Resources: p.plan.Resources(), Fresh: p.plan.Fresh(), ResourceWeights: b.ResourceWeights, FreshTerms: b.FreshTerms, Marks: p.marks,
		Encoder: describe(b.encoders.Vectors), CrossEncoder: describe(b.encoders.Cross)}
	if b.store != b.db.store {
		m.Analyzer = b.taken.Analyzer
	}
	for kind, model := range models.models {
		var file bytes.Buffer
		if err := model.Spec().Write(&file); err != nil {
			return err
		}
		m.Models[kind] = file.Bytes()
	}
	encoded, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return b.db.store.Remember(ctx, p.run, string(encoded))
}

// methodOf returns nil for a run that has not been reranked.
func methodOf(ctx context.Context, session *store.Session, run store.Run) (m *method, err error) {
	encoded, err := session.Reranking(ctx, run)
	if err != nil || encoded == "" {
		return nil, err
	}
	m = &method{}
	return m, json.Unmarshal([]byte(encoded), m)
}

// recall returns the ranker that last reranked the run, or nil, and fills what the
// job leaves open with how it did. Only the Norm and Freshness of given are used.
func (b *bound) recall(ctx context.Context, given Ranker) (*picker, error) {
	var m *method
	var catalog *store.Catalog
	var changed []string
	err := b.store.ReadOne(ctx, func(session *store.Session) error {
		p, err := b.focus(ctx, session)
		if err != nil {
			return err
		}
		catalog = session.Catalog()
		m, err = methodOf(ctx, session, p.run)
		if err == nil && m != nil {
			changed, err = session.Changed(ctx, m.Marks)
		}
		return err
	})
	if err != nil || m == nil {
		return nil, err
	}
	models, err := m.compile(given, b.Settings)
	if err != nil {
		return nil, fmt.Errorf("the ranker %s, which last reranked the run: %w; name another with --ranker", m.Ranker, err)
	}
	b.adopt(m, catalog)
	b.encoders.recall(m)
	for _, source := range changed {
		b.db.warn("the " + source + " is not as it was for the last reranking, so this differs from it; give its file again")
	}
	ranked := catalog.Target()
	if m.Analyzer == nil || b.taken.Analyzer != nil || store.SameAnalyzer(*m.Analyzer, ranked.Analyzer) {
		return models, nil
	}
	return models, b.try(ctx, func(ctx context.Context, tx *store.Tx) error { return tx.SetAnalyzer(ctx, ranked.Name, *m.Analyzer) })
}

func (m *method) compile(given Ranker, settings map[string]string) (*picker, error) {
	models := &picker{models: map[string]*rank.Model{}, dial: m.Freshness}
	for kind, file := range m.Models {
		spec, err := rank.ParseSpec(file)
		if err == nil {
			models.models[kind], err = given.model(spec, settings)
		}
		if err != nil {
			return nil, err
		}
	}
	return models, models.turn(given.Freshness)
}

func (b *bound) adopt(m *method, catalog *store.Catalog) {
	stillStored := func(names []string) []string {
		return slices.DeleteFunc(names, func(name string) bool { return catalog.Collection(name) == nil })
	}
	b.Depth = cmp.Or(b.Depth, m.Depth)
	if b.Now.IsZero() {
		b.Now = m.Now
	}
	if len(b.Drop) == 0 {
		b.Drop = m.Drop
	}
	b.DropSelf = b.DropSelf || m.DropSelf
	if b.Resources == nil {
		b.Resources = stillStored(m.Resources)
	}
	if b.Fresh == nil {
		b.Fresh = stillStored(m.Fresh)
	}
	if len(b.ResourceWeights) == 0 {
		b.ResourceWeights = m.ResourceWeights
		maps.DeleteFunc(b.ResourceWeights, func(name string, _ float64) bool { return catalog.Collection(name) == nil })
	}
	if b.FreshTerms == nil {
		b.FreshTerms = m.FreshTerms
	}
}
