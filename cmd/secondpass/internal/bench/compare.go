package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"secondpass/importers"
	"secondpass/internal/output"
	"secondpass/internal/record"
)

// Files names the inputs of a job.
type Files struct{ Runs, Topics, Docs []string }

// A Peer does the work that ours is set against.
type Peer interface {
	name() string
	// prepare does what is not timed, and returns the steps that are.
	prepare(ctx context.Context, b *Bench, files *Files) (index, rank *step, err error)
}

// Compare times the import and three rerankings of files, beside each of peers, and then the
// latency of a server. Anserini makes the run if files has none.
func (b *Bench) Compare(ctx context.Context, files Files, peers ...Peer) (tables []output.Table, err error) {
	if len(files.Runs) > 1 || len(files.Runs) == 1 && len(peers) > 0 {
		joined := b.path("run.txt")
		if err := create(joined, func(w io.Writer) error { return joinRuns(ctx, w, files.Runs) }); err != nil {
			return nil, err
		}
		files.Runs = []string{joined}
	}
	var theirs []*step
	for _, peer := range peers {
		index, rank, err := peer.prepare(ctx, b, &files)
		if err != nil {
			return nil, err
		}
		theirs = append(theirs, index, rank)
	}
	requests, err := readRequests(ctx, files, nil)
	if err != nil {
		return nil, err
	}
	ours := []*step{
		b.importing("docs", files.Docs...),
		b.reranking("rerank by kl", files, "--weights", "kl=-1", "--set", "mu=100"),
		b.reranking("rerank by auto", files),
		b.reranking("rerank by sdm", files, "--ranker", "sdm"),
	}
	if err := b.measure(ctx, slices.Concat(theirs, ours)...); err != nil {
		return nil, err
	}
	for i, peer := range peers {
		tables = append(tables, beside(ours, peer.name(), theirs[2*i], theirs[2*i+1]))
	}
	if len(peers) == 0 {
		tables = append(tables, costsOf(ours))
	}
	// The last reranking left the topics beside the documents, and topics may date them.
	latency, err := b.serving(ctx, "serve by auto", b.path(scratchFile), requests, traffic{clients: 1, requests: min(10*len(requests), 1000)})
	if err != nil {
		return nil, err
	}
	sizes, err := b.sizes(peers)
	return append(tables, latency, sizes), err
}

// beside sets our import, which comes first, against a peer's indexing, and the rest against its ranking.
func beside(ours []*step, peer string, index, rank *step) output.Table {
	theirs := peer + "'s"
	table := output.Table{Header: []string{"work", "seconds", theirs, "ratio", "peak MB", theirs, "CPU seconds", theirs}}
	they := index.cost()
	for _, s := range ours {
		we := s.cost()
		table.Rows = append(table.Rows, []string{s.label, seconds(we.time), seconds(they.time), ratio(we.time, they.time),
			megabytes(we.peak), megabytes(they.peak), seconds(we.cpu), seconds(they.cpu)})
		they = rank.cost()
	}
	return table
}

// sizes compares what holds the documents.
func (b *Bench) sizes(peers []Peer) (output.Table, error) {
	size, err := sizeOf(b.path(storeFile))
	table := output.Table{Header: []string{"on disk", "MB"}, Rows: [][]string{{"the database", megabytes(size)}}}
	for _, peer := range peers {
		size, peerErr := sizeOf(b.indexOf(peer))
		table.Rows = append(table.Rows, []string{peer.name() + "'s index", megabytes(size)})
		err = errors.Join(err, peerErr)
	}
	return table, err
}

func (b *Bench) indexOf(peer Peer) string { return b.path(peer.name() + "-index") }

func sizeOf(path string) (size int64, _ error) {
	err := filepath.Walk(path, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			size += info.Size()
		}
		return err
	})
	return size, err
}

// costs measures the steps, and gives a row to each.
func (b *Bench) costs(ctx context.Context, steps ...*step) (output.Table, error) {
	if err := b.measure(ctx, steps...); err != nil {
		return output.Table{}, err
	}
	return costsOf(steps), nil
}

func costsOf(steps []*step) output.Table {
	table := output.Table{Header: []string{"work", "seconds", "peak MB", "CPU seconds"}}
	for _, s := range steps {
		cost := s.cost()
		table.Rows = append(table.Rows, []string{s.label, seconds(cost.time), megabytes(cost.peak), seconds(cost.cpu)})
	}
	return table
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

// eachDocument numbers them from 0.
func eachDocument(ctx context.Context, paths []string, use func(n int, doc record.Document) error) error {
	n := 0
	for _, path := range paths {
		for doc, err := range importers.Documents(ctx, path, importers.Options{}) {
			if err == nil {
				err = use(n, doc)
			}
			if err != nil {
				return err
			}
			n++
		}
	}
	return nil
}
