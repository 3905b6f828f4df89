package intake

import (
	"context"
	"errors"
	"slices"

	"secondpass/internal/store"
)

// takeSources stores a job's resources and fresh sources. Their names are the
// user's, so one that an import or another run brought is only set aside for this job.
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
	c.chosen = !c.sameAnalyzer()
	if err := c.compare(ctx, j.tx); err != nil {
		return err
	}
	shared, err := j.tx.BroughtByOthers(ctx, j.run, c.base)
	if err != nil {
		return err
	}
	switch {
	case c.sameContent() && c.sameAnalyzer():
	case c.base.Documents == 0:
		err = j.replace(ctx, c)
	case j.keeps && !shared && !store.Imported(c.base) && c.base.Role != store.Target:
		err = errors.Join(j.replace(ctx, c), dropSearch(ctx, j.tx, name, inputs))
	default:
		j.try(c)
		j.Trials = append(j.Trials, func(ctx context.Context, tx *store.Tx) error { return dropSearch(ctx, tx, name, inputs) })
		return nil
	}
	if err != nil {
		return err
	}
	return j.tx.Bring(ctx, j.run, c.base)
}

// dropSearch deletes the engine's run over a resource's earlier documents, unless inputs bring it.
func dropSearch(ctx context.Context, tx *store.Tx, resource string, inputs []*opened) error {
	searches := store.RunsFor(store.AsResource, tx.Catalog().RunsOver(resource))
	if len(searches) == 0 || slices.ContainsFunc(inputs, func(in *opened) bool { return len(in.Run) > 0 }) {
		return nil
	}
	return tx.RemoveRun(ctx, searches[0].Name)
}
