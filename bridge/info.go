package bridge

import (
	"context"
	"fmt"
	"slices"

	"secondpass/internal/record"
	"secondpass/internal/store"
)

// Info says what a database holds, and what it lacks.
type Info struct {
	Collections []CollectionInfo `json:"collections"`
	Runs        []RunInfo        `json:"runs"`
	Topics      int64            `json:"topics"`
	DatedTopics int64            `json:"dated_topics"`
	Judgements  int64            `json:"judgements"`
	// Missing holds one sentence for each gap, with its remedy.
	Missing []string `json:"missing"`
	// Encoders lists those whose results are stored.
	Encoders []EncoderInfo `json:"encoders,omitempty"`
}

// EncoderInfo describes what an encoder or a cross-encoder has made.
type EncoderInfo struct {
	Name       string `json:"name"`
	Digest     string `json:"digest"`
	Dimensions int64  `json:"dimensions"`
	Vectors    int64  `json:"vectors"`
}

// CollectionInfo describes one collection.
type CollectionInfo struct {
	Name     string `json:"name"`
	Role     string `json:"role"`
	Analyzer string `json:"analyzer"`
	// Documents and Dated count what was imported.
	Documents int64 `json:"documents"`
	Dated     int64 `json:"dated"`
	// Statistics is where the rest comes from: engine or documents.
	Statistics     string `json:"statistics"`
	TotalDocuments int64  `json:"total_documents"`
	TotalTokens    int64  `json:"total_tokens"`
	Terms          int64  `json:"terms"`
	Expressions    int64  `json:"expressions"`
}

// RunInfo describes one run.
type RunInfo struct {
	Name       string `json:"name"`
	Collection string `json:"collection"`
	Topics     int    `json:"topics"`
	Judged     int    `json:"judged_topics"`
	Candidates int    `json:"candidates"`
	// Features names those that are stored.
	Features []string `json:"features"`
	// Ranker names the one that last reranked it, if any did.
	Ranker string `json:"ranker,omitempty"`
}

// Info goes through the whole database.
func (db *DB) Info(ctx context.Context) (info Info, err error) {
	err = db.store.ReadOne(ctx, func(s *store.Session) error {
		counts, err := s.Counts(ctx)
		if err != nil {
			return err
		}
		info = Info{Topics: counts.Topics, DatedTopics: counts.DatedTopics, Judgements: counts.Judgements, Runs: []RunInfo{}, Missing: []string{}}
		for _, c := range s.Catalog().Collections {
			info.addCollection(c, counts, s.Catalog().Exported)
		}
		for _, run := range s.Catalog().Runs {
			if err := info.addRun(ctx, s, run, counts); err != nil {
				return err
			}
		}
		encoded, err := s.Encoders(ctx)
		if err != nil {
			return err
		}
		for _, e := range encoded {
			info.Encoders = append(info.Encoders, EncoderInfo{e.Name, e.Digest, e.Dimensions, e.Vectors})
		}
		if !s.Catalog().Exported {
			info.lacks(len(store.RunsFor(store.ToRerank, s.Catalog().Runs)) == 0, "no run: secondpass import run")
			info.lacks(info.Topics == 0, "no topics: secondpass import topics")
			info.lacks(info.Judgements == 0, "no judgements, which train and the before/after table need: secondpass import qrels")
		}
		return nil
	})
	return info, err
}

func (info *Info) lacks(condition bool, format string, args ...any) {
	if condition {
		info.Missing = append(info.Missing, fmt.Sprintf(format, args...))
	}
}

func (info *Info) addCollection(c *store.Collection, counts store.Counts, exported bool) {
	described := CollectionInfo{Name: c.Name, Role: c.Role, Analyzer: store.DescribeAnalyzer(c.Analyzer), Documents: c.Documents,
		Dated: counts.Dated[c.Name], Statistics: "documents", TotalDocuments: c.Statistics.Documents, TotalTokens: c.Statistics.Tokens,
		Terms: counts.Terms[c.Name], Expressions: counts.Expressions[c.Name]}
	if c.Statistics.FromEngine {
		described.Statistics = "engine"
	}
	info.Collections = append(info.Collections, described)
	info.lacks(c.Documents == 0 && !exported, "collection %s has no documents: secondpass import docs", c.Name)
	info.lacks(c.Role != store.Resource && described.Dated < c.Documents,
		"%d documents of collection %s have no date, which the time features need: see --time-field and --tweet-times", c.Documents-described.Dated, c.Name)
	info.lacks(c.Role == store.Target && c.Documents > 0 && !c.Statistics.FromEngine,
		"collection %s has no statistics from the engine, so they are counted from the imported documents: secondpass import stats", c.Name)
	for _, caveat := range c.Statistics.Caveats {
		info.lacks(true, "collection %s: %s", c.Name, caveat)
	}
}

func (info *Info) addRun(ctx context.Context, s *store.Session, run store.Run, counts store.Counts) error {
	rankings, err := s.Rankings(ctx, run)
	if err != nil {
		return err
	}
	described := RunInfo{Name: run.Name, Collection: run.Collection, Topics: len(rankings), Features: append([]string{}, counts.Features[run.Name]...)}
	for _, r := range rankings {
		described.Candidates += r.Size
		if r.QrelsID != "" {
			described.Judged++
		}
	}
	last, err := methodOf(ctx, s, run)
	if err != nil {
		return err
	}
	if last != nil {
		described.Ranker = last.Ranker
	}
	info.Runs = append(info.Runs, described)
	textless := store.TopicsOf(slices.DeleteFunc(slices.Clone(rankings), func(r store.Ranking) bool { return r.QueryID != "" }))
	info.lacks(len(textless) > 0 && counts.Topics > 0, "run %s has topics with no query text: %s", run.Name, record.SampleIDs(textless))
	cover, err := s.Coverage(ctx, s.Catalog().Collection(run.Collection), store.WithQuery(rankings), 0, 1)
	info.lacks(cover.Missing > 0 && len(store.RunsFor(store.ToRerank, []store.Run{run})) > 0,
		"run %s has %d candidates with no document, such as %s", run.Name, cover.Missing, record.SampleIDs(cover.Examples))
	return err
}
