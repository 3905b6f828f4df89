package bridge

import (
	"fmt"
	"maps"
	"slices"

	"secondpass/internal/feature"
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
	return inputs
}

// warnOfIgnored also names the settings that no topic has read, unless stored
// features may have stood in for reading them.
func (b *bound) warnOfIgnored(ranker *picker, p *pass) {
	ignored := b.asGiven.ignored(ranker.needs(), p.run.Name)
	for _, name := range slices.Sorted(maps.Keys(b.Settings)) {
		if !p.total.settingsRead[name] && !p.total.recalled {
			ignored = append(ignored, "the setting "+name)
		}
	}
	for _, input := range ignored {
		b.db.warn("the ranker " + ranker.name() + " ignores " + input)
	}
}
