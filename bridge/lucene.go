package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"secondpass/bridge/internal/exporter"
	"secondpass/internal/record"
	"secondpass/sql"
)

// LuceneIndex says what to take from an index of Lucene 8, 9 or 10. Only Dir and
// Classpath are required. The index is only read.
type LuceneIndex struct {
	Dir string
	// Classpath lists jars, or folders of them, no older than the index.
	Classpath string
	// Java is by default $JAVA_HOME's, or the one on PATH.
	Java string

	// Field is the indexed text, by default "contents". IDField is by default "id".
	// TextField is the stored text, by default Field or "raw".
	Field, IDField, TextField, DateField string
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

// luceneClasses names the class that equals each of our analyzers.
var luceneClasses = map[string]string{
	"english":    "org.apache.lucene.analysis.en.EnglishAnalyzer",
	"standard":   "org.apache.lucene.analysis.standard.StandardAnalyzer",
	"whitespace": "org.apache.lucene.analysis.core.WhitespaceAnalyzer",
}

// ImportLucene stores an index's statistics and documents with their own terms,
// together with the files of in, all or none. A run that Search makes is stored
// under in.RunName, by default "lucene".
func (db *DB) ImportLucene(ctx context.Context, index LuceneIndex, in Inputs) error {
	if index.Search != "" && in.Run != "" {
		return &UsageError{Message: "give a run or have Lucene search for one, not both"}
	}
	if index.AnalyzerClass != "" && in.Analyzer.Name == "" {
		in.Analyzer.Name = db.analyzerLike(index.AnalyzerClass)
	}
	return db.store.Import(ctx, func(tx *sql.Tx) error {
		if err := db.importAll(ctx, tx, []Inputs{in}); err != nil {
			return err
		}
		options, err := db.exportOptions(ctx, tx, index, &in)
		if err != nil {
			return err
		}
		if err := db.receive(ctx, tx, options, &in); err != nil {
			return err
		}
		if err := tx.Settle(ctx); err != nil {
			return err
		}
		db.warnOfStatistics(tx.Catalog().Collection(in.collection()))
		return nil
	})
}

// analyzerLike names the analyzer for text that Lucene has not analysed, if one fits.
func (db *DB) analyzerLike(class string) string {
	for name, equal := range luceneClasses {
		if class == equal {
			return name
		}
	}
	db.warn("no built-in analyzer equals " + class + "; give the nearest with --analyzer, for expand, serve and topics imported later")
	return ""
}

func (db *DB) exportOptions(ctx context.Context, tx *sql.Tx, index LuceneIndex, in *Inputs) (exporter.Options, error) {
	o := exporter.Options{Index: index.Dir, Classpath: index.Classpath, Java: index.Java, Field: index.Field, IDField: index.IDField,
		TextField: index.TextField, DateField: index.DateField, AnalyzerClass: index.AnalyzerClass, Warn: db.warn,
		Search: index.Search, Hits: index.Hits, K1: index.K1, B: index.B, Mu: index.Mu, OnlyHits: index.Search != "" && !index.WholeIndex}
	ids, err := tx.TopicIDs(ctx)
	if err != nil {
		return o, err
	}
	if index.Search != "" && len(ids) == 0 {
		return o, errors.New("there are no topics to search for; give them with --topics")
	}
	if index.Search != "" && index.AnalyzerClass == "" {
		ours := cmp.Or(tx.Catalog().Collection(in.collection()).Analyzer.Name, "english")
		if o.AnalyzerClass = luceneClasses[ours]; o.AnalyzerClass == "" {
			return o, fmt.Errorf("no Lucene class equals the analyzer %s; name the index's with --analyzer-class", ours)
		}
	}
	// Without its class, the index's analyzer is unknown, and ours is checked against it instead.
	if index.AnalyzerClass != "" || index.Search != "" {
		for _, id := range ids {
			topic, err := tx.Topic(ctx, id)
			if err != nil {
				return o, err
			}
			o.Topics = append(o.Topics, topic)
		}
	}
	if in.Run != "" && !index.WholeIndex {
		o.Only, err = tx.CandidateIDs(ctx, in.runName())
	}
	return o, err
}

// receive runs the exporter as a coroutine, so that each part of its stream can
// be handed to the store as an iterator.
func (db *DB) receive(ctx context.Context, tx *sql.Tx, options exporter.Options, in *Inputs) error {
	next, stop := iter.Pull2(exported(ctx, options))
	defer stop()
	s := &exportStream{db: db, index: options.Index, next: next}
	s.advance()
	if err := tx.AddStatistics(ctx, in.collection(), section[record.Statistic](s, "statistic")); err != nil {
		return err
	}
	for topic, err := range section[record.Topic](s, "analysed topic") {
		if err == nil && in.collection() == sql.Target {
			err = tx.SetTopicTerms(ctx, topic)
		}
		if err != nil {
			return err
		}
	}
	if options.Search != "" {
		name := cmp.Or(in.RunName, "lucene")
		if in.collection() != sql.Target {
			name = cmp.Or(in.RunName, in.collection())
		}
		if err := tx.AddRun(ctx, name, in.collection(), section[record.Ranking](s, "ranked topic")); err != nil {
			return err
		}
	}
	return tx.AddDocuments(ctx, in.collection(), section[record.Document](s, "document"))
}

var errUnwanted = errors.New("the rest of the export is not wanted")

func exported(ctx context.Context, options exporter.Options) iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		err := exporter.Export(ctx, options, exporter.Sink{Statistic: pass[record.Statistic](yield), Topic: pass[record.Topic](yield),
			Ranking: pass[record.Ranking](yield), Document: pass[record.Document](yield)})
		if err != nil && !errors.Is(err, errUnwanted) {
			yield(nil, err)
		}
	}
}

func pass[T any](yield func(any, error) bool) func(T) error {
	return func(item T) error {
		if !yield(item, nil) {
			return errUnwanted
		}
		return nil
	}
}

// exportStream is an export with one item of lookahead.
type exportStream struct {
	db    *DB
	index string
	next  func() (any, error, bool)
	item  any
	err   error
}

func (s *exportStream) advance() { s.item, s.err, _ = s.next() }

// section yields the stream's items for as long as they are of type T.
func section[T any](s *exportStream, thing string) iter.Seq2[T, error] {
	return counting(s.db, thing, s.index, func(yield func(T, error) bool) {
		for n := int64(1); ; n++ {
			item, ok := s.item.(T)
			if !ok && s.err == nil || !yield(item, s.err) || s.err != nil {
				return
			}
			if n%1000 == 0 {
				s.db.progress("reading the "+thing+"s", n, 0)
			}
			s.advance()
		}
	})
}
