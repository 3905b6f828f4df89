package intake

import (
	"context"
	"fmt"
	"regexp"
	"slices"

	"secondpass/internal/analysis"
	"secondpass/internal/store"
)

// takeCollection finds or makes the collection that the job ranks.
func (j *jobIntake) takeCollection(ctx context.Context) error {
	c, err := j.wanted(ctx)
	if err != nil {
		return err
	}
	j.Focus.Collection, err = j.place(ctx, c)
	if err != nil {
		return err
	}
	j.Focus.TweetTimes, err = j.asksTweetTimes(ctx, c)
	if err != nil {
		return err
	}
	hadDocuments := j.tx.Catalog().Collection(j.run.Collection).Documents > 0
	if !j.keeps && hadDocuments {
		return nil
	}
	if err := j.tx.Refocus(ctx, j.run, j.Focus); err != nil {
		return err
	}
	return j.retire(ctx, c)
}

func (j *jobIntake) wanted(ctx context.Context) (c *change, err error) {
	c = &change{content: j.contentOf(j.ranked...)}
	c.base, err = j.findBase(ctx, c.content)
	if err != nil {
		return nil, err
	}
	if err := c.compare(ctx, j.tx); err != nil {
		return nil, err
	}
	otherDocuments := c.overlap == store.Different && !c.updates
	c.unrelated = otherDocuments && j.tx.Renewed(j.Run) && !store.Imported(c.base) && j.job.Collection == ""
	if slices.ContainsFunc(j.ranked, func(in *opened) bool { return in.Analyzer != nil }) {
		j.Analyzer = &c.analyzer
	}
	c.chosen = j.Analyzer != nil || !c.unrelated && !store.Detects(c.base)
	c.analyzer, err = j.analyzerFor(c)
	return c, err
}

// analyzerFor applies the job's flags to the stored analyzer, or if there is none to that of the documents' language.
func (j *jobIntake) analyzerFor(c *change) (analysis.Config, error) {
	noneStored := c.unrelated || c.base.Documents == 0 && store.Detects(c.base)
	switch {
	case !noneStored:
		return analyzerOf(c.base.Analyzer, j.ranked...)
	case j.Analyzer == nil || c.documents == nil:
		return analyzerOf(store.DefaultAnalyzer(), j.ranked...)
	}
	config, err := analyzerOf(analysis.Config{}, j.ranked...)
	if err != nil || config.Name != "" {
		return config, err
	}
	if err := c.makeReplayable(); err != nil {
		return config, err
	}
	guessed, err := store.GuessAnalyzer(c.documents)
	config.Name = guessed.Name
	return config, err
}

// asksTweetTimes goes by the command alone if that brings a new run with its documents.
func (j *jobIntake) asksTweetTimes(ctx context.Context, c *change) (bool, error) {
	given := slices.ContainsFunc(j.inputs, func(in *opened) bool { return in.TweetTimes })
	if given || j.tx.Renewed(j.Run) && c.documents != nil {
		return given, nil
	}
	return j.tx.AsksTweetTimes(ctx, j.run)
}

// place returns the name of the collection that the job is to rank.
func (j *jobIntake) place(ctx context.Context, c *change) (string, error) {
	switch {
	case c.sameContent() && c.sameAnalyzer():
		return c.base.Name, nil
	case c.sameContent() && !j.ownsAnalyzer(c):
		j.tryAnalyzer(c)
		return c.base.Name, nil
	case !j.keeps && c.base.Documents > 0:
		j.TriesDocuments = true
		j.try(c)
		return c.base.Name, nil
	}
	twin, err := j.findTwin(ctx, c)
	switch {
	case err != nil || twin != "":
		return twin, err
	case j.mayReplace(c):
		return c.base.Name, j.replace(ctx, c)
	}
	return j.fork(ctx, c)
}

// ownsAnalyzer reports whether the analyzer belongs to the documents that a new
// run brings. Any other is only tried.
func (j *jobIntake) ownsAnalyzer(c *change) bool {
	return c.documents != nil && (j.isNew || j.job.Replaces && j.tx.Renewed(j.Run))
}

// mayReplace reports whether the base can be changed without anyone missing what it was.
func (j *jobIntake) mayReplace(c *change) bool {
	users := store.RunNames(store.RunsFor(store.ToRerank, j.tx.Catalog().RunsOver(c.base.Name)))
	switch {
	case c.base.Documents > 0 && slices.ContainsFunc(users, func(name string) bool { return name != j.Run }):
		return false
	case c.onlyAdds():
		return true
	case store.Imported(c.base) || !j.job.Replaces && !c.sameAnalyzer():
		return false
	}
	return c.overlap != store.Different || c.updates || j.job.Collection != ""
}

func (j *jobIntake) tryAnalyzer(c *change) {
	j.warnf("this job analyses with %s, and collection %s keeps %s; 'secondpass import analyzer' changes that for good",
		store.DescribeAnalyzer(c.analyzer), c.base.Name, store.DescribeAnalyzer(c.base.Analyzer))
	j.Trials = append(j.Trials, func(ctx context.Context, tx *store.Tx) error { return tx.SetAnalyzer(ctx, c.base.Name, c.analyzer) })
}

func (j *jobIntake) try(c *change) {
	j.warnf("this job uses the files that it was given, and collection %s keeps what it has; 'secondpass import' adds to it", c.base.Name)
	j.Trials = append(j.Trials, func(ctx context.Context, tx *store.Tx) error {
		_, err := c.apply(ctx, tx)
		return err
	})
}

// findTwin returns the name of another collection that is just what is wanted, or "".
func (j *jobIntake) findTwin(ctx context.Context, c *change) (string, error) {
	if c.documents == nil || c.base.Documents == 0 || j.job.Collection != "" {
		return "", nil
	}
	for _, other := range j.othersToRank(c.base) {
		met, err := c.isMetBy(ctx, j.tx, other)
		if err != nil || met {
			return other.Name, err
		}
	}
	return "", nil
}

func (j *jobIntake) replace(ctx context.Context, c *change) error {
	removed, err := c.apply(ctx, j.tx)
	if removed > 0 {
		j.warnf("collection %s is to hold just the given documents, without %d that an earlier job brought; 'secondpass import docs' adds without removing",
			c.base.Name, removed)
	}
	return err
}

func (j *jobIntake) fork(ctx context.Context, c *change) (string, error) {
	name := freeName(j.tx.Catalog(), c.base.Name)
	inherited := ""
	if c.chosen {
		inherited = ", with the analyzer " + store.DescribeAnalyzer(c.analyzer)
	}
	if c.base.Statistics.FromEngine && !c.unrelated && c.novelty != store.OtherIndex {
		inherited += ", with the engine's statistics of " + c.base.Name
	}
	j.warnf("collection %s is not what this job was given, so the run %s gets the collection %s%s", c.base.Name, j.Run, name, inherited)
	return name, c.build(ctx, j.tx, name)
}

// forkName matches the names that forks of the default collection get.
var forkName = regexp.MustCompile(`^` + store.Target + `-\d+$`)

func freeName(catalog *store.Catalog, base string) string {
	if forkName.MatchString(base) {
		base = store.Target
	}
	for n := 2; ; n++ {
		if name := fmt.Sprintf("%s-%d", base, n); catalog.Collection(name) == nil {
			return name
		}
	}
}

// retire deletes the base once its last run has moved to a newer copy of it, which
// takes its name. A collection that a user named stays.
func (j *jobIntake) retire(ctx context.Context, c *change) error {
	old, successor := c.base.Name, j.Focus.Collection
	unnamed := (old == store.Target || forkName.MatchString(old)) && forkName.MatchString(successor)
	if !c.updates || !unnamed || !j.job.Replaces || len(store.RunsFor(store.ToRerank, j.tx.Catalog().RunsOver(old))) > 0 {
		return nil
	}
	j.warnf("no run ranks the older copy of these documents any more, so collection %s replaces it as %s", successor, old)
	j.Focus.Collection = old
	return j.tx.Succeed(ctx, old, successor)
}
