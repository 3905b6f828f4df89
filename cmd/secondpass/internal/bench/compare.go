package bench

import (
	"context"
	"fmt"
	"io"

	"secondpass/importers"
	"secondpass/internal/output"
)

// Files names the inputs of a job.
type Files struct{ Runs, Topics, Docs []string }

// Compare times the import and two rerankings of files, beside Lucene unless
// that is nil, and then the latency of a server.
func (b *Bench) Compare(ctx context.Context, files Files, lucene *Lucene) ([]output.Table, error) {
	if len(files.Runs) > 1 || lucene != nil {
		joined := b.path("run.txt")
		if err := create(joined, func(w io.Writer) error { return joinRuns(ctx, w, files.Runs) }); err != nil {
			return nil, err
		}
		files.Runs = []string{joined}
	}
	requests, err := readRequests(ctx, files)
	if err != nil {
		return nil, err
	}
	batch, err := b.compareBatches(ctx, files, lucene)
	if err != nil {
		return nil, err
	}
	// The last reranking left the topics beside the documents, and topics may date them.
	latency, err := b.serving(ctx, b.path(scratchFile), requests, traffic{clients: 1, requests: min(10*len(requests), 1000)})
	return []output.Table{batch, latency}, err
}

func (b *Bench) compareBatches(ctx context.Context, files Files, lucene *Lucene) (table output.Table, err error) {
	ours := []*step{
		b.importing("docs", files.Docs...),
		b.reranking("rerank by kl", files, "--weights", "kl=-1", "--set", "mu=100"),
		b.reranking("rerank by auto", files),
	}
	if lucene == nil {
		return b.costs(ctx, ours...)
	}
	index, rescore, err := b.baseline(ctx, *lucene, files)
	if err != nil {
		return table, err
	}
	if err := b.measure(ctx, index, ours[0], rescore, ours[1], ours[2]); err != nil {
		return table, err
	}
	table.Header = []string{"work", "seconds", "Lucene's", "ratio", "peak MB", "Lucene's"}
	for i, baseline := range []*step{index, rescore, rescore} {
		we, they := ours[i].cost(), baseline.cost()
		table.Rows = append(table.Rows, []string{ours[i].label,
			seconds(we.time), seconds(they.time), ratio(we.time, they.time), megabytes(we.peak), megabytes(they.peak)})
	}
	return table, nil
}

// costs measures the steps, and gives a row to each.
func (b *Bench) costs(ctx context.Context, steps ...*step) (table output.Table, err error) {
	if err := b.measure(ctx, steps...); err != nil {
		return table, err
	}
	table.Header = []string{"work", "seconds", "peak MB"}
	for _, s := range steps {
		table.Rows = append(table.Rows, []string{s.label, seconds(s.cost().time), megabytes(s.cost().peak)})
	}
	return table, nil
}

// joinRuns writes runs of any format as one TREC run.
func joinRuns(ctx context.Context, w io.Writer, paths []string) error {
	sources := map[string]string{}
	for _, path := range paths {
		for ranking, err := range importers.Run(ctx, path, importers.Options{}) {
			if err != nil {
				return err
			}
			if first, seen := sources[ranking.Topic]; seen {
				return fmt.Errorf("topic %s is in both %s and %s; give runs of different topics", ranking.Topic, first, path)
			}
			sources[ranking.Topic] = path
			for i, hit := range ranking.Hits {
				fmt.Fprintln(w, ranking.Topic, "Q0", hit.Doc, i+1, hit.Score, "engine")
			}
		}
	}
	return nil
}
