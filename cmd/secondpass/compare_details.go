package main

import (
	"maps"
	"path/filepath"
	"slices"

	"secondpass/bridge"
	"secondpass/internal/record"
	"secondpass/internal/report"
)

// addDetails fills a report with what --db knows of the topics and documents.
func (in *invocation) addDetails(page *report.Page, baseline string) error {
	settings, err := pairs("set", in.list("set"))
	if err != nil {
		return err
	}
	return in.withDB(bridge.Options{ReadOnly: true}, func(db *bridge.DB) error {
		job := bridge.Job{Run: in.String("run"), Settings: settings}
		if job.Run == "" {
			info, err := db.Info(in.ctx)
			if err != nil {
				return err
			}
			if slices.ContainsFunc(info.Runs, func(r bridge.RunInfo) bool { return r.Name == filepath.Base(baseline) }) {
				job.Run = filepath.Base(baseline)
			}
		}
		var collection string
		insights := map[string]bridge.Insight{}
		err := db.Inspect(in.ctx, job, func(insight bridge.Insight) error {
			insights[insight.Timeline.Topic] = insight
			collection = insight.Collection
			return nil
		})
		if err != nil {
			return err
		}
		for topic, stored := range record.MatchTopics(slices.Collect(maps.Keys(page.Details)), slices.Collect(maps.Keys(insights))) {
			describe(page.Details[topic], insights[stored])
		}
		page.Texts, err = db.TextsOf(in.ctx, collection, page.Documents())
		return err
	})
}

// describe shows the terms of the ranker, or if none is known those of the methods.
func describe(detail *report.Detail, insight bridge.Insight) {
	detail.Ranker = insight.Ranker
	detail.SetTimeline(insight.Timeline, insight.Words)
	models := insight.Models
	if insight.Ranker == "" {
		models = []bridge.TermModel{{Feature: "fresh", Terms: insight.Fresh}, {Feature: "context", Terms: insight.Context}}
	}
	for _, model := range models {
		detail.AddTerms(model.Feature, model.Terms, insight.Words)
	}
}
