package bridge

import (
	"fmt"
	"slices"

	"secondpass/internal/feature"
	"secondpass/internal/rank"
	"secondpass/internal/store"
)

// ignored names the job's inputs that no feature with some needs reads.
func (j *Job) ignored(needs []feature.Needs, run string) (inputs []string) {
	reads := func(it func(feature.Needs) bool) bool {
		return slices.ContainsFunc(needs, func(n feature.Needs) bool { return n.Everything || it(n) })
	}
	add := func(given, read bool, format string, args ...any) {
		if input := fmt.Sprintf(format, args...); given && !read && !slices.Contains(inputs, input) {
			inputs = append(inputs, input)
		}
	}
	named := map[string][]string{store.Resource: j.Resources, store.Fresh: j.Fresh}
	for _, in := range j.Inputs {
		named[in.Role] = append(slices.Clip(named[in.Role]), in.Collection)
		other := in.runName()
		add(other != "" && other != run && in.Collection == "", reads(func(n feature.Needs) bool { return n.Run == other }),
			"the run %s; give it a weight as run:%[1]s", other)
	}
	for _, name := range named[store.Resource] {
		add(true, reads(func(n feature.Needs) bool { return n.Resources || n.Collection == name }), "the resource %s; see the feature kl", name)
	}
	readsFresh := reads(func(n feature.Needs) bool { return n.Fresh })
	for _, name := range named[store.Fresh] {
		add(true, readsFresh || reads(func(n feature.Needs) bool { return n.Collection == name }), "the fresh source %s; see --freshness", name)
	}
	add(len(j.FreshTerms) > 0, readsFresh, "--fresh-terms; see --freshness")
	add(len(j.ResourceWeights) > 0, reads(func(n feature.Needs) bool { return n.Resources }), "--resource-weight; see the feature kl")
	add(!j.Now.IsZero(), readsFresh || reads(func(n feature.Needs) bool { return n.Time }), "--now; see --freshness")
	add(j.Encoder.Source != "", slices.ContainsFunc(needs, func(n feature.Needs) bool { return n.Vectors }), "--encoder; see the feature meaning.query")
	add(j.CrossEncoder.Source != "", slices.ContainsFunc(needs, func(n feature.Needs) bool { return n.Cross }), "--cross-encoder; see the feature meaning.cross")
	return inputs
}

// A reader is a ranker, or a use of one, that may leave some of a job's inputs unread.
type reader struct {
	name  string
	needs func(rank.Has) []feature.Needs
}

func (p *picker) reader() *reader { return &reader{"the ranker " + p.name(), p.needsWith} }

// warnOfIgnored also names the settings that no topic has read, unless stored
// features may have stood in for reading them.
func (b *bound) warnOfIgnored(r *reader, p *pass) {
	has := rank.Has{Resources: len(p.plan.Resources()) > 0, Fresh: len(p.plan.Fresh())+len(b.FreshTerms) > 0, Cross: b.encoders.Cross != nil}
	ignored := b.asGiven.ignored(r.needs(has), p.run.Name)
	for _, name := range p.settings {
		if !p.total.settingsRead[name] && !p.total.recalled {
			ignored = append(ignored, "the setting "+name)
		}
	}
	for _, input := range ignored {
		b.db.warn(r.name + " ignores " + input)
	}
}

// tellOfUnasked names the stored sources that join a ranker which could do without them.
func (b *bound) tellOfUnasked(r *reader, p *pass) {
	required := p.plan.Sources(r.needs(rank.Has{}))
	for _, c := range p.plan.Sources(r.needs(rank.Has{Resources: true, Fresh: true})) {
		given := slices.ContainsFunc(b.Inputs, func(in Inputs) bool { return in.Collection == c.Name })
		named := slices.Contains(b.asGiven.Resources, c.Name) || slices.Contains(b.asGiven.Fresh, c.Name)
		if !given && !named && !slices.Contains(required, c) {
			b.db.tell(r.name + " also uses the stored collection " + c.Name)
		}
	}
}
