package intake

import (
	"cmp"
	"context"
	"slices"

	"secondpass/internal/analysis"
	"secondpass/internal/store"
)

// Job is what a job was given.
type Job struct {
	Inputs []Input
	// Run and Collection may be empty.
	Run, Collection string
	// FirstRun names the run of the first input, which stands in for Run if it is over the ranked collection.
	FirstRun string
	// Replaces lets the inputs take the place of what the run remembers. Otherwise
	// they only fill its gaps, and the rest holds for this job alone.
	Replaces bool
}

// Outcome says what a job works on, once what could be kept is stored.
type Outcome struct {
	Run   string
	Focus store.Focus
	// Given wins over what is stored. Its maps are nil where nothing was given.
	store.Given
	// Trials are the changes that must be made to a copy of the store.
	Trials []Trial
	// Analyzer is what the job was asked to analyse with, or nil.
	Analyzer *analysis.Config
	// TriesDocuments says that a trial changes what the ranked collection holds.
	TriesDocuments bool
	// Marks are of the run and the collections that the job was given, as it left them.
	Marks store.Marks

	contents []*content
}

// Trial is a change that holds for one job.
type Trial func(context.Context, *store.Tx) error

// Close discards what the trials would read.
func (o *Outcome) Close() {
	for _, c := range o.contents {
		c.close()
	}
}

// jobIntake is a Job being taken in.
type jobIntake struct {
	*intake
	*Outcome
	job             Job
	ranked, sources []*opened
	run             store.Run
	isNew           bool // no run had its name
	keeps           bool // the run remembers what it is given
}

// Take stores what can be kept of a job's inputs, and fills in o, which must be
// closed even if it fails.
func (o *Outcome) Take(ctx context.Context, tx *store.Tx, job Job, voice Voice) error {
	j := &jobIntake{intake: open(ctx, tx, job.Inputs, voice), Outcome: o, job: job}
	defer j.close()
	j.sortInputs()
	for _, step := range []func(context.Context) error{j.takeTopics, j.takeRuns, j.link, j.takeCollection, j.takeSources, tx.Settle, j.focus, j.mark} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (j *jobIntake) sortInputs() {
	for _, in := range j.inputs {
		known := j.tx.Catalog().Collection(in.Collection)
		toRank := in.Role == store.Target || in.Role == "" && known != nil && known.Role == store.Target
		if toRank && in.Collection != store.Target {
			j.job.Collection = cmp.Or(j.job.Collection, in.Collection)
		}
		isDefault := (in.Collection == "" || in.Collection == store.Target) && (in.Role == "" || toRank)
		if isDefault || in.Collection == j.job.Collection && (in.Role == "" || toRank) {
			j.ranked = append(j.ranked, in)
		} else {
			j.sources = append(j.sources, in)
		}
	}
}

func (j *jobIntake) takeTopics(context.Context) error {
	for _, in := range j.inputs {
		if err := j.readTopics(in, &j.Given); err != nil {
			return err
		}
		if err := j.readJudgements(in, &j.Given); err != nil {
			return err
		}
	}
	return nil
}

// takeRuns stores the job's run and those that only feed its features.
func (j *jobIntake) takeRuns(ctx context.Context) (err error) {
	name, before := j.job.Run, store.RunNames(j.tx.Catalog().Runs)
	for _, in := range j.ranked {
		if len(in.Run) == 0 {
			continue
		}
		if in.RunName == j.job.FirstRun {
			name = cmp.Or(name, in.RunName)
		}
		purpose := store.AsFeature
		if in.RunName == name {
			purpose = store.ToRerank
		}
		if err := j.addRun(ctx, in, j.homeOf(in.RunName), purpose); err != nil {
			return err
		}
	}
	j.run, err = j.tx.Catalog().Run(name)
	j.Run = j.run.Name
	j.isNew = !slices.Contains(before, j.Run)
	j.keeps = j.job.Replaces || j.tx.Renewed(j.Run)
	return err
}

// link has the run remember its topics and judgements.
func (j *jobIntake) link(ctx context.Context) error {
	rankings, err := j.tx.Rankings(ctx, j.run)
	if err != nil {
		return err
	}
	own := j.tx.For(store.Recipient{Run: j.Run, Only: true})
	keepsTopics := j.keeps || j.Topics == nil || len(store.WithQuery(rankings)) == 0
	if keepsTopics {
		own.Topics = j.Topics
	}
	// Judgements of queries that the run does not keep are not its own either.
	judged := slices.ContainsFunc(rankings, func(r store.Ranking) bool { return r.QrelsID != "" })
	if j.keeps || !judged && keepsTopics {
		own.Grades = j.Grades
	}
	return nil
}

// focus completes o.Focus, now that the run has its topics.
func (j *jobIntake) focus(context.Context) error {
	run, err := j.tx.Catalog().Run(j.Run)
	if j.Topics == nil {
		j.Focus.TweetTimes = j.Focus.TweetTimes || store.FocusOf(run).TweetTimes
	}
	for _, topic := range j.Topics {
		j.Focus.TweetTimes = j.Focus.TweetTimes || topic.TweetTimes
	}
	return err
}

func (j *jobIntake) mark(ctx context.Context) (err error) {
	var sources []string
	for _, in := range j.inputs {
		collection := in.Collection
		if slices.Contains(j.ranked, in) {
			collection = j.Focus.Collection
		}
		if len(in.Documents) > 0 {
			sources = append(sources, j.tx.Catalog().Collection(collection).Source())
		}
		if len(in.Run) > 0 {
			sources = append(sources, store.Run{Name: in.RunName}.Source())
		}
	}
	j.Marks, err = j.tx.Marks(ctx, sources)
	return err
}

func (j *jobIntake) contentOf(inputs ...*opened) *content {
	c := &content{documents: j.documentsOf(inputs...), statistics: j.statisticsOf(inputs...)}
	j.contents = append(j.contents, c)
	return c
}
