package store

import (
	"context"
	"fmt"
	"iter"
	"math"

	"secondpass/internal/analysis"
	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// batchBytes is about how much text one step of an import handles.
const batchBytes = 256 << 10

// AddDocuments adds to a collection. A document replaces a stored one with its
// id. Within the stream, the last record of an id wins, but two texts are an error.
func (tx *Tx) AddDocuments(ctx context.Context, collection string, documents iter.Seq2[record.Document, error]) error {
	c, err := tx.Collection(collection)
	if err != nil {
		return err
	}
	if c.Documents == 0 && c.detects {
		var stop func()
		documents, stop, err = tx.guessLanguage(ctx, c, documents)
		defer stop()
		if err != nil {
			return err
		}
	}
	revised := &revisions{}
	defer revised.spool.Close()
	if err := tx.loadDocuments(ctx, collection, documents, revised); err != nil || len(revised.latest) == 0 {
		return err
	}
	if n := revised.ofEarlierImports(); n > 0 {
		tx.warn("%d stored documents of collection %s were replaced", n, collection)
	}
	if err := tx.deleteDocuments(ctx, collection, revised.numbers()); err != nil {
		return err
	}
	return tx.loadDocuments(ctx, collection, revised.documents(), &revisions{})
}

// loadDocuments stores the documents with new ids, and sets aside the others that differ.
func (tx *Tx) loadDocuments(ctx context.Context, collection string, documents iter.Seq2[record.Document, error], revised *revisions) error {
	c, err := tx.Collection(collection)
	if err != nil {
		return err
	}
	if c.Documents == 0 && c.analyzedWith != c.analysisDigest() {
		err := tx.update(ctx, sqlite.Args{"c": c.no, "digest": c.analysisDigest()}, "UPDATE collection SET analyzed_with = :digest WHERE no = :c")
		if err != nil {
			return err
		}
		c = tx.catalog.Collection(collection)
	}
	next, err := tx.nextDocument(ctx)
	if err != nil {
		return err
	}
	revised.firstNew = next
	loader := &documentLoader{tx: tx, collection: c, index: newIndexer(tx, c), revised: revised, next: next}
	defer loader.index.close()
	// Where terms depend on the collection as a whole, they must wait until it is all here.
	deferred := c.Analyzer.UsesWordCounts() || tx.awaitsAnalysis(c)
	batches := parallel.Batches(documents, batchBytes, documentSize)
	if err := tx.analyzeBatches(ctx, c, batches, deferred, func(rows []documentRow) error { return loader.store(ctx, rows) }); err != nil {
		return err
	}
	return loader.index.finish(ctx)
}

func (tx *Tx) nextDocument(ctx context.Context) (int64, error) {
	last, err := tx.conn.Int(ctx, "SELECT max(no) FROM document", nil)
	return last + 1, err
}

func checkRoom(lastNumber int64) error {
	if lastNumber >= math.MaxInt32 {
		return fmt.Errorf("a database holds at most %d documents", math.MaxInt32)
	}
	return nil
}

func documentSize(d *record.Document) int {
	const overhead = 200
	size := overhead + len(d.Title) + len(d.Text) + 4*len(d.Vector)
	if d.Analyzed != nil {
		size += 8 * len(d.Analyzed.Tokens)
	}
	return size
}

// analyzeBatches turns documents into rows on every core, keeping their order.
func (tx *Tx) analyzeBatches(ctx context.Context, c *Collection, batches iter.Seq2[[]record.Document, error],
	deferred bool, emit func([]documentRow) error,
) (err error) {
	var workers []func(context.Context, []record.Document) ([]documentRow, error)
	for range tx.store.Workers() {
		var analyzer *analysis.Analyzer
		if !deferred {
			analyzer, err = tx.newAnalyzer(ctx, c)
		}
		if err != nil {
			return err
		}
		maker := rowMaker{analyzer: analyzer}
		workers = append(workers, func(_ context.Context, batch []record.Document) ([]documentRow, error) {
			return project(batch, maker.row), nil
		})
	}
	return parallel.Map(ctx, batches, workers, emit)
}

// documentLoader writes one stream's rows.
type documentLoader struct {
	tx         *Tx
	collection *Collection
	index      *indexer
	revised    *revisions
	next       int64 // document number
	added      int64
}

func (l *documentLoader) store(ctx context.Context, rows []documentRow) error {
	if err := checkRoom(l.next + int64(len(rows))); err != nil {
		return err
	}
	for i := range rows {
		rows[i].no = l.next
		l.next++
	}
	if err := l.tx.loadDocumentRows(rows); err != nil {
		return err
	}
	err := l.tx.conn.Exec(ctx, sqlite.Args{"c": l.collection.no}, `INSERT OR IGNORE INTO document
		SELECT no, :c, id, CAST(time AS INTEGER), CAST(id_time AS INTEGER), length, signals, engine_terms,
		       url_terms, terms, lang, fields, url, title, text, nullif(vector, x''), nullif(margins, '') FROM new_document`)
	if err != nil {
		return err
	}
	inserted, err := l.tx.conn.Int(ctx, "SELECT changes()", nil)
	if err != nil {
		return err
	}
	var known []documentRow
	if int(inserted) < len(rows) {
		rows, known, err = l.reconcile(ctx, rows)
		if err != nil {
			return err
		}
	}
	if err := l.tx.addOrigins(ctx, append(known, rows...)); err != nil || len(rows) == 0 {
		return err
	}
	if err := l.noteAdded(ctx, rows); err != nil {
		return err
	}
	return l.index.add(ctx, rows)
}

// reconcile sorts out the rows whose ids were taken. It returns the new rows, and
// those that are stored as they are, under their stored numbers.
func (l *documentLoader) reconcile(ctx context.Context, rows []documentRow) (fresh, known []documentRow, err error) {
	counterparts, err := l.tx.counterparts(ctx, l.collection, rows)
	if err != nil {
		return nil, nil, err
	}
	for i, row := range rows {
		stored := counterparts[i]
		if stored.no == row.no {
			fresh = append(fresh, row)
			continue
		}
		if err := l.revised.meet(row, stored); err != nil {
			return nil, nil, err
		}
		if stored.same {
			row.no = stored.no
			known = append(known, row)
		}
	}
	return fresh, known, nil
}

// noteAdded leaves Settle what it needs to know of new rows.
func (l *documentLoader) noteAdded(ctx context.Context, rows []documentRow) error {
	work := l.tx.work(l.collection)
	work.changed = true
	l.added += int64(len(rows))
	work.detect = work.detect || mayChangeLanguage(l.collection.Documents, l.added)
	if !l.collection.Analyzer.UsesWordCounts() || l.tx.awaitsAnalysis(l.collection) {
		return nil
	}
	// Past this share, starting afresh is quicker than mending.
	if l.added > l.collection.Documents/2 {
		work.reanalyze = true
		return nil
	}
	if work.unanalyzed == 0 || rows[0].no < work.unanalyzed {
		work.unanalyzed = rows[0].no
	}
	return l.tx.recountWords(ctx, l.collection, project(rows, func(r *documentRow) record.Document { return *r.Document }), +1)
}
