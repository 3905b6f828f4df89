package bench

import (
	"context"
	"fmt"
	"io"

	"secondpass/internal/output"
)

// A Scale is a measurement on generated data.
type Scale struct {
	Name, About string
	measure     func(*Bench, context.Context, size) (output.Table, error)
}

// Scales lists them all.
var Scales = []Scale{
	{"growth", "85,000 posts and 110 topics, then ten times both", (*Bench).growth},
	{"large", "7,000 topics by 1,000 candidates over a million posts", (*Bench).large},
	{"long", "50 topics by 1,000 candidates over 10,000 documents of 5,000 words", (*Bench).long},
	{"vocabulary", "statistics of 10 million terms", (*Bench).vocabulary},
	{"load", "10,000 requests to serve from 16 clients", (*Bench).load},
}

// Measure runs s with its counts of documents, topics, terms and requests multiplied by factor.
func (b *Bench) Measure(ctx context.Context, s Scale, factor float64) (output.Table, error) {
	return s.measure(b, ctx, size(factor))
}

const (
	postWords   = 16
	loadClients = 16
)

type size float64

func (s size) of(n int) int { return max(1, int(float64(s)*float64(n)+0.5)) }

func (s size) corpus(docs, words, topics int) Corpus {
	return Corpus{Docs: s.of(docs), Words: words, Topics: s.of(topics), Depth: min(1000, s.of(docs))}
}

func (b *Bench) generate(c Corpus) (Files, error) {
	b.Progress("generating data", 0, 0)
	return c.Write(b.Dir)
}

// job writes a corpus, and returns the steps that import and rerank it.
func (b *Bench) job(c Corpus) ([]*step, error) {
	files, err := b.generate(c)
	store := b.importing("docs", files.Docs...)
	store.label = fmt.Sprintf("import %d documents of %d words", c.Docs, c.Words)
	return []*step{store, b.reranking(fmt.Sprintf("rerank %d topics by %d candidates", c.Topics, c.Depth), files)}, err
}

func (b *Bench) jobCosts(ctx context.Context, c Corpus) (output.Table, error) {
	steps, err := b.job(c)
	if err != nil {
		return output.Table{}, err
	}
	return b.costs(ctx, steps...)
}

func (b *Bench) large(ctx context.Context, s size) (output.Table, error) {
	return b.jobCosts(ctx, s.corpus(1_000_000, postWords, 7000))
}

func (b *Bench) long(ctx context.Context, s size) (output.Table, error) {
	return b.jobCosts(ctx, s.corpus(10_000, 5000, 50))
}

func (b *Bench) growth(ctx context.Context, s size) (table output.Table, err error) {
	small := s.corpus(85_000, postWords, 110)
	large := small
	large.Docs, large.Topics = 10*small.Docs, 10*small.Topics
	var jobs [2][]*step
	for i, corpus := range []Corpus{small, large} {
		if jobs[i], err = b.job(corpus); err != nil {
			return table, err
		}
		if err := b.measure(ctx, jobs[i]...); err != nil {
			return table, err
		}
	}
	table.Header = []string{"work", "seconds", "at ten times", "ratio", "peak MB", "at ten times"}
	for i, first := range jobs[0] {
		one, ten := first.cost(), jobs[1][i].cost()
		table.Rows = append(table.Rows, []string{first.label,
			seconds(one.time), seconds(ten.time), ratio(ten.time, one.time), megabytes(one.peak), megabytes(ten.peak)})
	}
	return table, nil
}

func (b *Bench) vocabulary(ctx context.Context, s size) (output.Table, error) {
	terms, path := s.of(10_000_000), b.path("vocabulary.tsv")
	if err := create(path, func(w io.Writer) error { return writeVocabulary(w, terms) }); err != nil {
		return output.Table{}, err
	}
	store := b.importing("stats", path)
	store.label = fmt.Sprintf("import %d terms", terms)
	return b.costs(ctx, store)
}

func (b *Bench) load(ctx context.Context, s size) (table output.Table, err error) {
	files, err := b.generate(s.corpus(85_000, postWords, 110))
	if err != nil {
		return table, err
	}
	if _, err := execute(ctx, b.importing("docs", files.Docs...).command...); err != nil {
		return table, err
	}
	requests, err := readRequests(ctx, files)
	if err != nil {
		return table, err
	}
	return b.serving(ctx, b.path(storeFile), requests, traffic{loadClients, s.of(10_000)})
}
