package bench

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"secondpass/importers"
	"secondpass/internal/output"
	"secondpass/internal/record"
)

// Anserini searches with BM25, and again with RM3's expansion.
type Anserini struct {
	Classpath string // its fat jar
	Java      string // by default that of JAVA_HOME or PATH
}

// defaultDepth is that of a run which Anserini has to make.
const defaultDepth = 100

func (Anserini) name() string { return "Anserini" }

// prepare writes the documents and the run's topics as Anserini reads them. It makes the run if there is none.
func (a Anserini) prepare(ctx context.Context, b *Bench, files *Files) (index, search *step, err error) {
	java, err := findJava(a.Java)
	if err != nil {
		return nil, nil, fmt.Errorf("--anserini needs Java 21 or later; name it with --java: %w", err)
	}
	folder, docs, topics := b.indexOf(a), b.path("anserini-docs"), b.path("anserini-topics.tsv")
	depth, err := writeTopics(ctx, topics, *files)
	if err != nil {
		return nil, nil, err
	}
	command := func(class string, args ...string) []string {
		return b.javaCommand(java, classpathOf(a.Classpath), class, append(args, "-index", folder, "-threads", strconv.Itoa(b.Cores))...)
	}
	searching := func(run string, args ...string) []string {
		return command("io.anserini.search.SearchCollection",
			append(args, "-bm25", "-topics", topics, "-topicReader", "TsvString", "-hits", strconv.Itoa(depth), "-output", run)...)
	}
	index = &step{
		label:   "Anserini indexing",
		command: command("io.anserini.index.IndexCollection", "-collection", "JsonCollection", "-input", docs, "-storePositions", "-storeDocvectors", "-storeRaw"),
		product: folder,
	}
	search = &step{label: "Anserini searching", command: searching(b.path("anserini.txt"), "-rm3"), product: b.path("anserini.txt")}
	if err := writeJSON(ctx, docs, b.Cores, files.Docs); err != nil || len(files.Runs) > 0 {
		return index, search, err
	}
	files.Runs = []string{b.path("run.txt")}
	for _, s := range []*step{index, {label: "Anserini's first stage", command: searching(files.Runs[0]), product: files.Runs[0]}} {
		if _, err := s.run(ctx); err != nil {
			return nil, nil, err
		}
	}
	return index, search, nil
}

// writeTopics writes those of the run, or all if there is none, and returns how deep to search.
func writeTopics(ctx context.Context, path string, files Files) (depth int, err error) {
	topics, err := readTopics(ctx, files.Topics)
	if err != nil {
		return 0, err
	}
	ids := slices.SortedFunc(maps.Keys(topics), record.CompareTopics)
	depth = defaultDepth
	if len(files.Runs) > 0 {
		var ranked []string
		depth = 0
		for ranking, err := range importers.Run(ctx, files.Runs[0], importers.Options{}) {
			if err != nil {
				return 0, err
			}
			ranked, depth = append(ranked, ranking.Topic), max(depth, len(ranking.Hits))
		}
		matches := record.MatchTopics(ids, ranked)
		ids = slices.DeleteFunc(ids, func(id string) bool { return matches[id] == "" })
	}
	return depth, create(path, func(w io.Writer) error {
		for _, id := range ids {
			if text := topics[id].Text; text != "" {
				fmt.Fprintf(w, "%s\t%s\n", id, text)
			}
		}
		return nil
	})
}

// writeJSON shares the documents among several files, since Anserini gives each to one thread.
func writeJSON(ctx context.Context, folder string, shares int, paths []string) error {
	if err := os.Mkdir(folder, 0o700); err != nil {
		return err
	}
	for share := range shares {
		err := create(filepath.Join(folder, fmt.Sprint(share, ".jsonl")), func(w io.Writer) error {
			return eachDocument(ctx, paths, func(n int, doc record.Document) error {
				if n%shares != share {
					return nil
				}
				return output.WriteJSON(w, map[string]string{"id": doc.ID, "contents": doc.Content()})
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}
