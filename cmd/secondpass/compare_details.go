package main

import (
	"maps"
	"path/filepath"
	"slices"
	"time"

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
		insights := map[string]bridge.Insight{}
		err := db.Inspect(in.ctx, job, func(insight bridge.Insight) error {
			insights[insight.Timeline.Topic] = insight
			return nil
		})
		if err != nil {
			return err
		}
		for topic, stored := range record.MatchTopics(slices.Collect(maps.Keys(page.Details)), slices.Collect(maps.Keys(insights))) {
			fillDetail(page.Details[topic], insights[stored])
		}
		page.Texts, err = db.Texts(in.ctx, page.Documents())
		return err
	})
}

func fillDetail(detail *report.Detail, insight bridge.Insight) {
	t := insight.Timeline
	detail.Query, detail.Time, detail.Fresh = t.Query, t.Time, reportTerms(insight.Fresh)
	detail.Context = []report.Resource{{Terms: reportTerms(insight.Context)}}
	if len(t.Histogram.Counts) == 0 {
		return
	}
	detail.Type = t.Type
	detail.Timeline = report.Timeline{Start: t.Histogram.Start, Width: time.Duration(t.Histogram.BinSeconds) * time.Second, Counts: t.Histogram.Counts}
	for _, b := range t.Bursts {
		detail.Timeline.Bursts = append(detail.Timeline.Bursts, report.Burst{Start: b.Start, End: b.End, Count: b.Count, Terms: b.Terms})
	}
}

func reportTerms(terms []bridge.Term) (converted []report.Term) {
	for _, term := range terms {
		converted = append(converted, report.Term(term))
	}
	return converted
}
