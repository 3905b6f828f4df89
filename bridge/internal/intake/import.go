package intake

import (
	"context"
	"fmt"
	"iter"

	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Import adds inputs to what is stored. It goes step by step, since Indri's plain
// runs are read by the order of the topics, and documents are analysed by the
// statistics' vocabulary.
func Import(ctx context.Context, tx *store.Tx, inputs []Input, voice Voice) error {
	it := open(ctx, tx, inputs, voice)
	defer it.close()
	for _, step := range []func(context.Context, *opened) error{it.importCollection, it.importTopics, it.importEngineOutput, it.importDocuments} {
		for _, in := range it.inputs {
			if err := step(ctx, in); err != nil {
				return err
			}
		}
	}
	for _, in := range it.inputs {
		if in.For == "" {
			continue
		}
		if _, err := tx.Catalog().Run(in.For); err != nil {
			return err
		}
	}
	if err := tx.Settle(ctx); err != nil {
		return err
	}
	warned := map[string]bool{}
	for _, in := range it.inputs {
		if name := in.collection(); len(in.Documents)+len(in.Statistics) > 0 && !warned[name] {
			warned[name] = true
			WarnIfUnranked(tx.Catalog(), name, voice.Warn)
			WarnOfStatistics(tx.Catalog().Collection(name), voice.Warn)
		}
	}
	return it.warnOfJudgements(ctx)
}

// WarnIfUnranked says when the default collection is not where the runs are.
func WarnIfUnranked(catalog *store.Catalog, collection string, warn func(string)) {
	runs := store.RunsFor(store.ToRerank, catalog.Runs)
	if collection == store.Target && len(runs) > 0 && len(catalog.RunsOver(collection)) == 0 {
		warn(fmt.Sprintf("no stored run ranks the collection %s; the run %s ranks %s, which --collection names", collection, runs[0].Name, runs[0].Collection))
	}
}

// WarnOfStatistics passes on a collection's caveats.
func WarnOfStatistics(c *store.Collection, warn func(string)) {
	for _, caveat := range c.Statistics.Caveats {
		if c.Name != store.Target {
			caveat = "collection " + c.Name + ": " + caveat
		}
		warn(caveat)
	}
}

func (it *intake) importCollection(ctx context.Context, in *opened) error {
	name := in.collection()
	if err := it.tx.Declare(ctx, name, in.Role); err != nil {
		return err
	}
	if in.TweetTimes {
		if err := it.tx.UseTweetTimes(ctx); err != nil {
			return err
		}
	}
	if in.Analyzer == nil && len(in.Documents)+len(in.Statistics) == 0 && name == store.Target {
		return nil
	}
	if err := it.tx.MarkImported(ctx, name); err != nil {
		return err
	}
	config, err := analyzerOf(it.tx.Catalog().Collection(name).Analyzer, in)
	if err != nil || in.Analyzer == nil {
		return err
	}
	return it.tx.SetAnalyzer(ctx, name, config)
}

func (it *intake) importTopics(_ context.Context, in *opened) error {
	return it.readTopics(in, it.tx.For(store.Recipient{Run: in.For}))
}

func (it *intake) importEngineOutput(ctx context.Context, in *opened) error {
	if err := it.addStatistics(ctx, in.collection(), it.statisticsOf(in)); err != nil {
		return err
	}
	for _, stream := range in.QueryTerms {
		for topic, err := range counted(it, "analysed topic", stream) {
			if err != nil {
				return err
			}
			if err := it.tx.SetQueryTerms(ctx, in.collection(), topic); err != nil {
				return err
			}
		}
	}
	if err := it.importRun(ctx, in); err != nil {
		return err
	}
	return it.readJudgements(in, it.tx.For(store.Recipient{Run: in.For}))
}

// importRun puts a run that names no collection and brings no documents where its candidates are.
func (it *intake) importRun(ctx context.Context, in *opened) error {
	if len(in.Run) == 0 {
		return nil
	}
	if in.Collection != "" || len(in.Documents) > 0 {
		return it.addRun(ctx, in, in.collection(), "")
	}
	if err := it.addRun(ctx, in, it.homeOf(in.RunName), ""); err != nil || !it.tx.Renewed(in.RunName) {
		return err
	}
	run, err := it.tx.Catalog().Run(in.RunName)
	if err != nil {
		return err
	}
	best, err := it.bestCover(ctx, run)
	if err != nil || best.Name == run.Collection {
		return err
	}
	return it.tx.Refocus(ctx, run, store.Focus{Collection: best.Name})
}

// addStatistics leaves the store as it is if they are known.
func (it *intake) addStatistics(ctx context.Context, collection string, parts []iter.Seq2[record.Statistic, error]) error {
	c := it.tx.Catalog().Collection(collection)
	hasSome, err := it.tx.HasStatistics(ctx, c)
	if err != nil || len(parts) == 0 {
		return err
	}
	given := &content{statistics: parts}
	defer given.close()
	if hasSome {
		if err := given.makeReplayable(); err != nil {
			return err
		}
		novelty, err := given.compareStatistics(ctx, it.tx, c)
		if err != nil || novelty == store.Known {
			return err
		}
	}
	return given.addStatistics(ctx, it.tx, collection)
}

func (it *intake) importDocuments(ctx context.Context, in *opened) error {
	if len(in.Documents) == 0 {
		return nil
	}
	return it.tx.AddDocuments(ctx, in.collection(), it.documentsOf(in))
}
