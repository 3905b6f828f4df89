package engine

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/internal/remote"
	"secondpass/internal/scratch"
)

// Job is all that an import asks of an engine.
type Job struct {
	Engine  Engine
	Options Options
	Searches
	Topics []record.Topic
	// AlsoCount has terms to count beside those of the topics and their candidates.
	AlsoCount []string
	// HasCounts says that an engine's counts are stored already.
	HasCounts bool
	// Workers is how many requests may be open.
	Workers  int
	Progress func(label string, done, total int64)
}

// Harvest keeps on disk what a Job gave. Close it.
type Harvest struct {
	Statistics scratch.Spool[record.Statistic]
	Queries    scratch.Spool[record.Topic]
	Run        scratch.Spool[record.Ranking]
	Documents  scratch.Spool[record.Document]
}

// Close discards it.
func (h *Harvest) Close() {
	h.Statistics.Close()
	h.Queries.Close()
	h.Run.Close()
	h.Documents.Close()
}

// gathering is a Job under way.
type gathering struct {
	Job
	*Harvest
	candidates []Hit
	// terms are those to count. It is nil if the engine will not tell its terms.
	terms  map[string]bool
	warned map[string]bool
}

// The sizes of a request.
const (
	documentsAtOnce = 250
	textBytesAtOnce = 256 << 10
	termsAtOnce     = 2000
)

// Gather runs a job.
func (h *Harvest) Gather(ctx context.Context, job Job) error {
	g := &gathering{Job: job, Harvest: h, warned: map[string]bool{}}
	for _, step := range []func(context.Context) error{g.takeTotals, g.search, g.takeQueries, g.takeDocuments, g.takeCounts} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// each hands the results of work to emit in order, and shows the progress.
func each[In, Out any](ctx context.Context, g *gathering, label string, items []In, work func(context.Context, In) (Out, error), emit func(Out) error) error {
	done := int64(0)
	g.Progress(label, done, int64(len(items)))
	workers := slices.Repeat([]func(context.Context, In) (Out, error){work}, g.Workers)
	return parallel.Map(ctx, parallel.Items(items), workers, func(out Out) error {
		done++
		g.Progress(label, done, int64(len(items)))
		return emit(out)
	})
}

func (g *gathering) warnOnce(kind, format string, args ...any) {
	if !g.warned[kind] {
		g.warned[kind] = true
		g.Options.Warn(fmt.Sprintf(format, args...))
	}
}

// takeTotals also tries the other routes to the terms, which a login or an index may not allow.
func (g *gathering) takeTotals(ctx context.Context) error {
	totals, err := g.Engine.Totals(ctx)
	if err == nil {
		_, err = g.Engine.Count(ctx, []string{"any"})
	}
	if err == nil {
		_, err = g.Engine.Analyze(ctx, []string{"any"})
	}
	if remote.IsRefusal(err) {
		counts := "estimates from the candidates"
		if g.HasCounts {
			counts = "those of an earlier import, which may not fit"
		}
		g.Options.Warn(fmt.Sprintf("the server does not tell its terms and counts (%v). The terms are therefore secondpass's own, "+
			"and df, cf and the totals are all %s", err, counts))
		return nil
	}
	if err != nil {
		return err
	}
	g.terms = map[string]bool{}
	return g.Statistics.AddAll(parallel.Items([]record.Statistic{totals, {Kind: record.TermsInUseOnly, Key: g.Options.Field}}))
}

func (g *gathering) note(tokens []record.Token) {
	for _, token := range tokens {
		g.terms[token.Term] = true
	}
}

func (g *gathering) takeQueries(ctx context.Context) error {
	if g.terms == nil {
		return nil
	}
	analyze := func(ctx context.Context, topic record.Topic) (record.Topic, error) {
		tokens, err := g.Engine.AnalyzeQuery(ctx, topic.Text)
		topic.Analyzed = record.AnalyzedOf(tokens)
		return topic, err
	}
	return each(ctx, g, "analysing the topics", g.Topics, analyze, func(topic record.Topic) error {
		g.note(topic.Analyzed.Tokens)
		return g.Queries.Add(topic)
	})
}

func (g *gathering) takeDocuments(ctx context.Context) error {
	var lacking gaps
	err := each(ctx, g, "reading the candidates", slices.Collect(slices.Chunk(g.candidates, documentsAtOnce)), g.fetch, func(documents []record.Document) error {
		for _, d := range documents {
			lacking.count(&d)
			if d.Analyzed != nil {
				g.note(d.Analyzed.Tokens)
			}
		}
		return g.Documents.AddAll(parallel.Items(documents))
	})
	if err != nil {
		return err
	}
	return g.report(lacking)
}

// gaps counts the documents that lack each thing.
type gaps struct{ text, date, vector int }

func (g *gaps) count(d *record.Document) {
	if strings.TrimSpace(d.Text) == "" {
		g.text++
	}
	if d.Time.IsZero() {
		g.date++
	}
	if d.Vector == nil {
		g.vector++
	}
}

func (g *gathering) report(lacking gaps) error {
	o, found := g.Options, g.Documents.Len()
	if lacking.text == found {
		return fmt.Errorf("it keeps no text of the field %q for any candidate; name the fields that it is stored in with --text-field", o.Field)
	}
	warn := func(count int, what string) {
		if count > 0 {
			o.Warn(fmt.Sprintf("%d of %d candidates %s", count, len(g.candidates), what))
		}
	}
	warn(len(g.candidates)-found, "were not returned when their text was asked for, and may have been deleted")
	warn(lacking.text, "have no stored text")
	if o.DateField != "" && o.DateField != NoDates {
		warn(lacking.date, "have no date in the field "+o.DateField)
	}
	if o.VectorField != "" {
		warn(lacking.vector, "have no vector in the field "+o.VectorField)
	}
	return nil
}

// fetch asks for fewer documents at once where that many are too much for the server.
func (g *gathering) fetch(ctx context.Context, hits []Hit) ([]record.Document, error) {
	documents, err := g.Engine.Fetch(ctx, hits)
	if (errors.Is(err, remote.ErrTooLarge) || errors.Is(err, errSmallWindow)) && len(hits) > 1 {
		head, err := g.fetch(ctx, hits[:len(hits)/2])
		if err != nil {
			return nil, err
		}
		tail, err := g.fetch(ctx, hits[len(hits)/2:])
		return append(head, tail...), err
	}
	if err != nil || g.terms == nil {
		return documents, err
	}
	return documents, g.analyze(ctx, documents)
}

func (g *gathering) analyze(ctx context.Context, documents []record.Document) error {
	for len(documents) > 0 {
		all, err := g.Engine.Analyze(ctx, firstTexts(documents))
		if err != nil {
			return err
		}
		for i, tokens := range all {
			documents[i].Analyzed = record.AnalyzedOf(tokens)
		}
		documents = documents[len(all):]
	}
	return nil
}

// firstTexts returns as many as go in one request.
func firstTexts(documents []record.Document) (texts []string) {
	for size := 0; len(texts) < len(documents) && size < textBytesAtOnce; {
		text := documents[len(texts)].Text
		texts = append(texts, text)
		size += len(text)
	}
	return texts
}

func (g *gathering) takeCounts(ctx context.Context) error {
	if g.terms == nil {
		return nil
	}
	for _, term := range g.AlsoCount {
		g.terms[term] = true
	}
	batches := slices.Collect(slices.Chunk(slices.Sorted(maps.Keys(g.terms)), termsAtOnce))
	return each(ctx, g, "counting the terms", batches, g.Engine.Count, func(counts []record.Statistic) error {
		return g.Statistics.AddAll(parallel.Items(counts))
	})
}
