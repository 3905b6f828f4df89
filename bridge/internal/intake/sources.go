package intake

import (
	"context"

	"secondpass/internal/store"
)

// takeSources stores a job's resources and fresh sources. Their names are the
// user's, so one that an import made is never replaced, only set aside for this job.
func (j *jobIntake) takeSources(ctx context.Context) error {
	var names []string
	byName := map[string][]*opened{}
	for _, in := range j.sources {
		if err := j.tx.Declare(ctx, in.Collection, in.Role); err != nil {
			return err
		}
		if err := j.addRun(ctx, in, in.Collection, ""); err != nil {
			return err
		}
		if byName[in.Collection] == nil {
			names = append(names, in.Collection)
		}
		byName[in.Collection] = append(byName[in.Collection], in)
	}
	for _, name := range names {
		if err := j.takeSource(ctx, name, byName[name]); err != nil {
			return err
		}
	}
	return nil
}

func (j *jobIntake) takeSource(ctx context.Context, name string, inputs []*opened) (err error) {
	if source := j.tx.Catalog().Collection(name); source.Documents == 0 && !store.Imported(source) {
		if err := j.tx.Follow(ctx, name, j.Focus.Collection); err != nil {
			return err
		}
	}
	c := &change{content: j.contentOf(inputs...), base: j.tx.Catalog().Collection(name)}
	c.analyzer, err = analyzerOf(c.base.Analyzer, inputs...)
	if err != nil {
		return err
	}
	if err := j.compareContent(ctx, c); err != nil {
		return err
	}
	switch {
	case c.sameDocs && c.novelty == store.Known && c.sameAnalyzer():
	case c.base.Documents == 0 || j.keeps && !store.Imported(c.base) && c.base.Role != store.Target:
		return j.replace(ctx, c)
	default:
		j.try(c, "documents")
	}
	return nil
}
