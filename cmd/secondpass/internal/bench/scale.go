package bench

import (
	"context"
	"fmt"
	"io"

	"secondpass/internal/output"
	"secondpass/internal/record"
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
	{"lengths", "ten times the documents' length, and ten times the queries'", (*Bench).lengths},
	{"vocabulary", "statistics of 10 million terms", (*Bench).vocabulary},
	{"load", "10,000 requests to serve from 16 clients", (*Bench).load},
	{"texts", "1,000 requests to serve that each bring 100 texts of 500 words", (*Bench).texts},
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

func (b *Bench) growth(ctx context.Context, s size) (output.Table, error) {
	small := s.corpus(85_000, postWords, 110)
	large := small
	large.Docs, large.Topics = 10*small.Docs, 10*small.Topics
	rows, err := b.tenfold(ctx, small, large, b.job)
	return output.Table{Header: tenfoldHeader, Rows: rows}, err
}

func (b *Bench) lengths(ctx context.Context, s size) (output.Table, error) {
	table := output.Table{Header: tenfoldHeader}
	small := s.corpus(1000, 1000, 200)
	small.Depth, small.QueryWords = min(requestCandidates, small.Docs), 50
	longDocs, longQueries := small, small
	longDocs.Words *= 10
	longQueries.QueryWords *= 10
	for i, large := range []Corpus{longDocs, longQueries} {
		what := []string{fmt.Sprintf("documents of %d words", small.Words), fmt.Sprintf("queries of %d words", small.QueryWords)}[i]
		rows, err := b.tenfold(ctx, small, large, func(c Corpus) ([]*step, error) {
			files, err := b.stored(ctx, c)
			return []*step{b.reranking("auto, "+what, files), b.reranking("sdm, "+what, files, "--ranker", "sdm")}, err
		})
		if err != nil {
			return table, err
		}
		table.Rows = append(table.Rows, rows...)
	}
	return table, nil
}

var tenfoldHeader = []string{"work", "seconds", "at ten times", "ratio", "peak MB", "at ten times"}

// tenfold measures a job on two corpora, and gives a row to each of its steps.
func (b *Bench) tenfold(ctx context.Context, small, large Corpus, job func(Corpus) ([]*step, error)) (rows [][]string, err error) {
	var jobs [2][]*step
	for i, corpus := range []Corpus{small, large} {
		jobs[i], err = job(corpus)
		if err != nil {
			return nil, err
		}
		if err := b.measure(ctx, jobs[i]...); err != nil {
			return nil, err
		}
	}
	for i, first := range jobs[0] {
		one, ten := first.cost(), jobs[1][i].cost()
		rows = append(rows, []string{first.label, seconds(one.time), seconds(ten.time), ratio(ten.time, one.time), megabytes(one.peak), megabytes(ten.peak)})
	}
	return rows, nil
}

// stored writes a corpus and imports its documents, untimed.
func (b *Bench) stored(ctx context.Context, c Corpus) (Files, error) {
	files, err := b.generate(c)
	if err == nil {
		_, err = b.importing("docs", files.Docs...).run(ctx)
	}
	return files, err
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
	files, err := b.stored(ctx, s.corpus(85_000, postWords, 110))
	if err != nil {
		return table, err
	}
	requests, err := readRequests(ctx, files, nil)
	if err != nil {
		return table, err
	}
	return b.serving(ctx, "serve by auto", b.path(storeFile), requests, traffic{loadClients, s.of(10_000)})
}

func (b *Bench) texts(ctx context.Context, s size) (table output.Table, err error) {
	corpus := s.corpus(5000, 500, 50)
	corpus.Depth = min(requestCandidates, corpus.Docs)
	files, err := b.stored(ctx, corpus)
	if err != nil {
		return table, err
	}
	texts := map[string]string{}
	err = eachDocument(ctx, files.Docs, func(_ int, doc record.Document) error {
		texts[doc.ID] = doc.Text
		return nil
	})
	if err != nil {
		return table, err
	}
	requests, err := readRequests(ctx, files, texts)
	if err != nil {
		return table, err
	}
	return b.serving(ctx, "serve with texts", b.path(storeFile), requests, traffic{1, s.of(1000)})
}
