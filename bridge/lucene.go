package bridge

import (
	"cmp"
	"context"

	"secondpass/bridge/internal/exporter"
	"secondpass/bridge/internal/source"
	"secondpass/internal/analysis"
	"secondpass/internal/store"
)

// LuceneIndex says what to take from an index of Lucene 8, 9 or 10. Only Dir and
// Classpath are required. The index is only read.
type LuceneIndex struct {
	// Dir is the index's folder, or those of all its shards, listed as in Classpath.
	Dir string
	// Classpath lists jars, or folders of them, no older than the index.
	Classpath string
	// Java is by default $JAVA_HOME's, or the one on PATH.
	Java string

	// Field is the indexed text, by default "contents". IDField is by default "id" or "_id".
	// TextField is the stored text, by default Field, or what "raw" or "_source" has of it.
	Field, IDField, TextField, DateField string
	// VectorField names a field of float or byte vectors, which Lucene has from 9 on.
	VectorField string
	// AnalyzerClass analyses the topics. For a Search it is by default the
	// class that equals the collection's analyzer.
	AnalyzerClass string

	// Search, if bm25 or dirichlet, searches the topics to make a first run of
	// Hits candidates (1000) with K1 and B (0.9, 0.4) or Mu (1000).
	Search    string
	Hits      int
	K1, B, Mu float64
	// WholeIndex takes every document even if there is a run. Otherwise a run,
	// given or searched for, limits them to its candidates.
	WholeIndex bool
}

// ImportLucene stores an index's statistics and documents with their own terms,
// together with the files of in, all or none. A run that Search makes is stored
// under in.RunName, by default "lucene".
func (db *DB) ImportLucene(ctx context.Context, index LuceneIndex, in Inputs) error {
	if index.Search != "" && in.Run != "" {
		return &UsageError{Message: "give a run or have Lucene search for one, not both"}
	}
	if index.AnalyzerClass != "" && in.Analyzer.Name == "" {
		in.Analyzer.Name = analysis.LikeLucene(index.AnalyzerClass)
		if in.Analyzer.Name == "" {
			db.warn("no built-in analyzer equals " + index.AnalyzerClass + "; give the nearest with --analyzer, for expand, serve and topics imported later")
		}
	}
	in.lucene, in.Collection = &index, cmp.Or(in.Collection, store.Target)
	return db.Import(ctx, in)
}

func (db *DB) luceneIndex(in *Inputs) source.Source {
	index := in.lucene
	if index == nil {
		return nil
	}
	lucene := source.Lucene{Collection: in.Collection, Voice: source.Voice{Warn: db.warn, Progress: db.progress}}
	lucene.Export = exporter.Options{Index: index.Dir, Classpath: index.Classpath, Java: index.Java,
		Field: index.Field, IDField: index.IDField, TextField: index.TextField, DateField: index.DateField, VectorField: index.VectorField,
		AnalyzerClass: index.AnalyzerClass,
		Search:        index.Search, Hits: index.Hits, K1: index.K1, B: index.B, Mu: index.Mu, OnlyHits: index.Search != "" && !index.WholeIndex}
	if in.Run != "" && !index.WholeIndex {
		lucene.CandidatesOf = in.runName()
	}
	return lucene
}
