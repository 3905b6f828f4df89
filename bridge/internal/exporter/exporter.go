// Package exporter reads a Lucene index with the user's own jars. It runs a
// small Java program from source, and decodes what that streams back.
package exporter

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"secondpass/internal/record"
)

// Options say what to export. Only Index and Classpath are required.
type Options struct {
	// Index is a folder, or the folders of its shards, listed as in Classpath.
	Index string
	// Classpath is a list of jars, folders of jars and patterns such as lib/*.
	Classpath string
	// Java is the program to run: by default $JAVA_HOME's, or else the one on PATH.
	Java string

	Field       string // the indexed text; "contents" by default
	IDField     string // "id" by default, or else "_id"
	TextField   string // the stored text; by default Field, or else what "raw" or "_source" has of it
	DateField   string
	VectorField string

	// Only limits the documents to these ids, unless it is nil.
	Only []string
	// OnlyHits limits the documents to those that the search or Only names.
	OnlyHits bool

	// Topics are analysed with AnalyzerClass, which is EnglishAnalyzer by default.
	Topics        []record.Topic
	AnalyzerClass string

	// Search is "bm25" or "dirichlet" to search the topics.
	Search string
	Hits   int     // for each topic; 1000 by default
	K1, B  float64 // 0.9 and 0.4 if both are zero
	Mu     float64 // 1000 by default

	Warn func(string)

	batchTokens int // inverted in one pass; by default, what Java's heap allows
}

// Sink receives an export: every statistic (the totals, the vocabulary's size,
// then the terms), then the topics, the rankings and the documents. A function
// may be nil. An error from one stops the export, which returns it.
type Sink struct {
	Statistic func(record.Statistic) error
	Topic     func(record.Topic) error    // with Analyzed
	Ranking   func(record.Ranking) error  // only for topics with a hit
	Document  func(record.Document) error // with Analyzed, which has the true length
}

// Export streams an index into sink. It never writes to the index.
func Export(ctx context.Context, o Options, sink Sink) error {
	o.setDefaults()
	if err := o.validate(); err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "secondpass-lucene-")
	if err != nil {
		return fmt.Errorf("making a folder for the Lucene exporter: %w", err)
	}
	defer os.RemoveAll(folder)

	running, stop := context.WithCancel(ctx)
	defer stop()
	cmd, err := javaCommand(running, o, folder)
	if err != nil {
		return err
	}
	var stderr headBuffer
	cmd.Stdin, cmd.Stderr = bytes.NewReader(encodeRequest(o)), &stderr
	cmd.WaitDelay = time.Second
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("starting Java: %w", err))
	}

	err = (&receiver{options: o, sink: sink}).receive(running, stdout)
	if !errors.Is(err, errCutShort) {
		stop() // Java has nothing more to say
	}
	exit := cmd.Wait()
	if errors.Is(err, errCutShort) {
		return cmp.Or(ctx.Err(), explainFailure(cmd.Path, stderr.String(), exit))
	}
	return err
}

func (o *Options) setDefaults() {
	o.Field = cmp.Or(o.Field, "contents")
	o.IDField = cmp.Or(o.IDField, "id")
	o.AnalyzerClass = cmp.Or(o.AnalyzerClass, "org.apache.lucene.analysis.en.EnglishAnalyzer")
	o.Hits = cmp.Or(o.Hits, 1000)
	o.Mu = cmp.Or(o.Mu, 1000)
	if o.K1 == 0 && o.B == 0 {
		o.K1, o.B = 0.9, 0.4
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
}

func (o *Options) validate() error {
	within := func(x, most float64) bool { return 0 <= x && x <= most }
	switch {
	case o.Search != "" && o.Search != "bm25" && o.Search != "dirichlet":
		return fmt.Errorf("unknown search %q: choose bm25 or dirichlet", o.Search)
	case o.Search != "" && len(o.Topics) == 0:
		return errors.New("a search needs topics")
	case o.OnlyHits && o.Search == "" && o.Only == nil:
		return errors.New("exporting only the hits needs a search or a run")
	case !within(float64(o.Hits), math.MaxInt32):
		return fmt.Errorf("cannot search for %d hits", o.Hits)
	case !within(o.K1, math.MaxFloat32) || !within(o.B, 1) || !within(o.Mu, math.MaxFloat32):
		return fmt.Errorf("k1 (%g) and mu (%g) must be finite and not negative, and b (%g) from 0 to 1", o.K1, o.Mu, o.B)
	}
	return checkFolders(o.shards())
}

func (o *Options) shards() []string {
	if _, err := os.Stat(o.Index); err == nil || o.Index == "" {
		return []string{o.Index}
	}
	return filepath.SplitList(o.Index)
}

// checkFolders comes first, since Lucene would create a missing one.
func checkFolders(paths []string) error {
	var folders []os.FileInfo
	for _, path := range paths {
		info, err := os.Stat(path)
		switch {
		case err != nil:
			return fmt.Errorf("opening the Lucene index: %w", err)
		case !info.IsDir():
			return fmt.Errorf("%s is a file, but a Lucene index is a folder", path)
		case slices.ContainsFunc(folders, func(earlier os.FileInfo) bool { return os.SameFile(earlier, info) }):
			return fmt.Errorf("the shard %s is given twice, which would double its counts", path)
		}
		folders = append(folders, info)
	}
	return nil
}
