package intake

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"

	"secondpass/internal/analysis"
	"secondpass/internal/store"
)

// This file finds or makes the collection that a job ranks. It starts from a base:
// the one that is named, or else the run's. What the job is given replaces the
// base's documents, statistics or analyzer, and the base supplies the rest.

// change is how the wanted collection differs from the base.
type change struct {
	*content
	base     *store.Collection
	analyzer analysis.Config
	sameDocs bool
	novelty  store.Novelty
	// unrelated says that the base came with another experiment, and supplies nothing.
	unrelated bool
}

func (c *change) sameAnalyzer() bool { return store.SameAnalyzer(c.analyzer, c.base.Analyzer) }

func (j *jobIntake) takeCollection(ctx context.Context) error {
	c := &change{content: j.contentOf(j.ranked...)}
	if err := j.compare(ctx, c); err != nil {
		return err
	}
	name, err := j.place(ctx, c)
	if err != nil {
		return err
	}
	asked, err := j.tx.AsksTweetTimes(ctx, j.run)
	given := slices.ContainsFunc(j.inputs, func(in *opened) bool { return in.TweetTimes })
	j.Focus = store.Focus{Collection: name, TweetTimes: given || asked && !c.unrelated}
	left := j.tx.Catalog().Collection(j.run.Collection)
	if err != nil || !j.keeps && left.Documents > 0 {
		return err
	}
	if err := j.tx.Refocus(ctx, j.run, j.Focus); err != nil {
		return err
	}
	// What only this run's jobs brought would have been replaced anyway.
	if j.job.Collection != "" || c.documents == nil || !j.isAbandoned(left.Name) {
		return nil
	}
	return j.tx.RemoveCollection(ctx, left.Name)
}

func (j *jobIntake) isAbandoned(name string) bool {
	catalog := j.tx.Catalog()
	return name != store.Target && !store.Imported(catalog.Collection(name)) && len(catalog.RunsOver(name)) == 0
}

func (j *jobIntake) findBase(ctx context.Context, given *content) (*store.Collection, error) {
	name := j.job.Collection
	switch {
	case name != "" && given.documents != nil && j.tx.Catalog().Collection(name) == nil:
		if err := j.tx.Declare(ctx, name, store.Target); err != nil {
			return nil, err
		}
	case name == "" && given.documents == nil && j.tx.Renewed(j.Run):
		return j.bestCover(ctx)
	case name == "":
		name = j.run.Collection
	}
	return j.tx.Collection(name)
}

// bestCover returns the collection that has the most of a new run's candidates.
func (j *jobIntake) bestCover(ctx context.Context) (*store.Collection, error) {
	const depth = 100
	best := j.tx.Catalog().Collection(j.run.Collection)
	others := j.othersToRank(best)
	rankings, err := j.tx.Rankings(ctx, j.run)
	if err != nil || len(others) == 0 {
		return best, err
	}
	fewestMissing := math.MaxInt
	for _, c := range append([]*store.Collection{best}, others...) {
		cover, err := j.tx.Coverage(ctx, c, rankings, depth, 1)
		if err != nil {
			return nil, err
		}
		if cover.Missing < fewestMissing {
			best, fewestMissing = c, cover.Missing
		}
	}
	j.warnf("the run %s ranks the collection %s, which has the most of its candidates; name another with --collection", j.Run, best.Name)
	return best, nil
}

func (j *jobIntake) othersToRank(than *store.Collection) []*store.Collection {
	return slices.DeleteFunc(slices.Clone(j.tx.Catalog().Collections), func(c *store.Collection) bool {
		return c.Role != store.Target || c.Name == than.Name || c.Documents == 0
	})
}

// compare fills in a change.
func (j *jobIntake) compare(ctx context.Context, c *change) (err error) {
	c.base, err = j.findBase(ctx, c.content)
	if err != nil {
		return err
	}
	if err := j.compareContent(ctx, c); err != nil {
		return err
	}
	if !c.sameDocs && c.base.Documents > 0 && !store.Imported(c.base) && j.tx.Renewed(j.Run) && j.job.Collection == "" {
		related, err := c.isNewerCopyOf(ctx, j.tx, c.base)
		if err != nil {
			return err
		}
		c.unrelated = !related
	}
	c.analyzer = c.base.Analyzer
	if c.unrelated {
		c.analyzer = store.DefaultAnalyzer()
	}
	c.analyzer, err = analyzerOf(c.analyzer, j.ranked...)
	if slices.ContainsFunc(j.ranked, func(in *opened) bool { return in.Analyzer != nil }) {
		j.Analyzer = &c.analyzer
	}
	return err
}

func (j *jobIntake) compareContent(ctx context.Context, c *change) error {
	hasStatistics, err := j.tx.HasStatistics(ctx, c.base)
	if err != nil {
		return err
	}
	// With nothing to compare with, the streams can go straight in.
	if c.base.Documents == 0 && (!hasStatistics || c.statistics == nil) {
		c.sameDocs = c.documents == nil
		if c.statistics != nil {
			c.novelty = store.Additional
		}
		return nil
	}
	if err := c.makeReplayable(); err != nil {
		return err
	}
	c.sameDocs, err = c.heldBy(ctx, j.tx, c.base)
	if err == nil {
		c.novelty, err = c.compareStatistics(ctx, j.tx, c.base)
	}
	return err
}

// place returns the name of the collection that the job is to rank.
func (j *jobIntake) place(ctx context.Context, c *change) (string, error) {
	base := c.base
	// An analyzer belongs to the documents that a new run brings. Any other is only tried.
	analyzerStays := c.sameAnalyzer() || c.documents != nil && j.tx.Renewed(j.Run)
	losesImports := store.Imported(base) && (!c.sameDocs && base.Documents > 0 || c.novelty == store.OtherIndex || !c.sameAnalyzer())
	shared := base.Documents > 0 && slices.ContainsFunc(store.RunsFor(store.ToRerank, j.tx.Catalog().RunsOver(base.Name)),
		func(r store.Run) bool { return r.Name != j.Run })
	switch {
	case c.sameDocs && c.novelty == store.Known && (c.sameAnalyzer() || !analyzerStays):
		j.tryAnalyzer(c)
		return base.Name, nil
	case !j.keeps && base.Documents > 0:
		j.try(c, "--docs and --stats")
		return base.Name, nil
	}
	if twin, err := j.findTwin(ctx, c); err != nil || twin != "" {
		return twin, err
	}
	if shared || losesImports {
		return j.fork(ctx, c)
	}
	return base.Name, j.replace(ctx, c)
}

func (j *jobIntake) tryAnalyzer(c *change) {
	if c.sameAnalyzer() {
		return
	}
	j.warnf("this job analyses with %s, and collection %s keeps %s; 'secondpass import analyzer' changes that for good",
		store.DescribeAnalyzer(c.analyzer), c.base.Name, store.DescribeAnalyzer(c.base.Analyzer))
	j.Trials = append(j.Trials, func(ctx context.Context, tx *store.Tx) error { return tx.SetAnalyzer(ctx, c.base.Name, c.analyzer) })
}

func (j *jobIntake) try(c *change, what string) {
	j.warnf("this job uses the %s that it was given, and collection %s keeps what it has; 'secondpass import' adds to it", what, c.base.Name)
	j.Unkept = append(j.Unkept, c.base.Name)
	j.Trials = append(j.Trials, func(ctx context.Context, tx *store.Tx) error {
		_, err := c.apply(ctx, tx, c.base.Name)
		return err
	})
}

// findTwin returns the name of another collection that is just what is wanted, or "".
func (j *jobIntake) findTwin(ctx context.Context, c *change) (string, error) {
	if c.documents == nil || c.base.Documents == 0 || j.job.Collection != "" {
		return "", nil
	}
	for _, other := range j.othersToRank(c.base) {
		if !store.SameAnalyzer(other.Analyzer, c.analyzer) {
			continue
		}
		same, err := j.hasWantedStatistics(ctx, c, other)
		if err == nil && same {
			same, err = c.heldBy(ctx, j.tx, other)
		}
		if err != nil || same {
			return other.Name, err
		}
	}
	return "", nil
}

func (j *jobIntake) hasWantedStatistics(ctx context.Context, c *change, other *store.Collection) (bool, error) {
	switch {
	case c.statistics != nil:
		novelty, err := c.compareStatistics(ctx, j.tx, other)
		return novelty == store.Known, err
	case c.unrelated:
		has, err := j.tx.HasStatistics(ctx, other)
		return !has, err
	}
	return j.tx.SameStatistics(ctx, c.base, other)
}

// replace changes the base, which no other run would miss.
func (j *jobIntake) replace(ctx context.Context, c *change) error {
	if c.unrelated {
		j.warnf("collection %s now holds the given documents, in place of the %d that an earlier job brought", c.base.Name, c.base.Documents)
		if err := j.tx.Empty(ctx, c.base.Name); err != nil {
			return err
		}
	}
	removed, err := c.apply(ctx, j.tx, c.base.Name)
	if removed > 0 {
		j.warnf("%d documents that an earlier job brought were not given, and are removed from collection %s; 'secondpass import docs' adds without removing",
			removed, c.base.Name)
	}
	return err
}

// fork leaves the base as it is.
func (j *jobIntake) fork(ctx context.Context, c *change) (string, error) {
	name := freeName(j.tx.Catalog(), c.base.Name)
	if err := j.tx.Declare(ctx, name, store.Target); err != nil {
		return "", err
	}
	j.warnf("the given documents, statistics or analyzer are not those of collection %s, so the run %s gets the collection %s", c.base.Name, j.Run, name)
	fork := j.tx.Catalog().Collection(name)
	if !c.unrelated && c.novelty != store.OtherIndex {
		if err := j.tx.CopyStatistics(ctx, c.base, fork); err != nil {
			return "", err
		}
	}
	c.sameDocs = c.documents == nil
	if _, err := c.apply(ctx, j.tx, name); err != nil || c.documents != nil {
		return name, err
	}
	return name, j.tx.CopyDocuments(ctx, c.base, fork)
}

func freeName(catalog *store.Catalog, base string) string {
	stem := numberedEnd.ReplaceAllString(base, "")
	for n := 2; ; n++ {
		if name := fmt.Sprintf("%s-%d", stem, n); catalog.Collection(name) == nil {
			return name
		}
	}
}

var numberedEnd = regexp.MustCompile(`-\d{1,3}$`)

// apply makes a collection what is wanted, and returns how many documents that removes.
func (c *change) apply(ctx context.Context, tx *store.Tx, name string) (int, error) {
	// A source that follows another collection's analyzer must go on following it.
	if !c.sameAnalyzer() || c.unrelated || name != c.base.Name {
		if err := tx.SetAnalyzer(ctx, name, c.analyzer); err != nil {
			return 0, err
		}
	}
	if c.novelty == store.OtherIndex {
		if err := tx.RemoveStatistics(ctx, name); err != nil {
			return 0, err
		}
	}
	if c.novelty != store.Known || c.unrelated {
		if err := c.addStatistics(ctx, tx, name); err != nil {
			return 0, err
		}
	}
	if c.sameDocs {
		return 0, nil
	}
	return tx.ReplaceDocuments(ctx, name, c.documents)
}
