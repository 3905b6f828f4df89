package store

import (
	"context"
	"errors"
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
// id; two texts under one id in the same stream are an error.
func (tx *Tx) AddDocuments(ctx context.Context, collection string, documents iter.Seq2[record.Document, error]) error {
	c, err := tx.collection(collection)
	if err != nil {
		return err
	}
	if c.Documents == 0 {
		err := tx.update(ctx, sqlite.Args{"c": c.no, "digest": c.analysisDigest()}, "UPDATE collection SET analyzed_with = :digest WHERE no = :c")
		if err != nil {
			return err
		}
		c = tx.catalog.Collection(collection)
	}
	last, err := tx.conn.Int(ctx, "SELECT max(no) FROM document", nil)
	if err != nil {
		return err
	}
	loader := &documentLoader{tx: tx, collection: c, index: newIndexer(tx, c), first: last + 1, next: last + 1}
	// Where terms depend on the collection as a whole, they must wait until it is all here.
	loader.deferred = c.Analyzer.UsesWordCounts() || c.analyzedWith != c.analysisDigest()

	batches := parallel.Batches(documents, batchBytes, documentSize)
	if err := tx.analyzeBatches(ctx, c, batches, loader.deferred, func(rows []documentRow) error { return loader.store(ctx, rows) }); err != nil {
		return err
	}
	if loader.replaced > 0 {
		tx.warn("%d stored documents of collection %s were replaced", loader.replaced, c.Name)
	}
	return loader.index.finish(ctx)
}

func documentSize(d *record.Document) int {
	const overhead = 200
	size := overhead + len(d.Title) + len(d.Text)
	if d.Analyzed != nil {
		size += 8 * len(d.Analyzed.Tokens)
	}
	return size
}

// analyzeBatches turns documents into rows on every core, keeping their order.
func (tx *Tx) analyzeBatches(ctx context.Context, c *Collection, batches iter.Seq2[[]record.Document, error],
	deferred bool, emit func([]documentRow) error,
) error {
	var workers []func(context.Context, []record.Document) ([]documentRow, error)
	for range tx.store.Workers() {
		var analyzer *analysis.Analyzer
		if !deferred {
			var err error
			if analyzer, err = tx.newAnalyzer(ctx, c); err != nil {
				return err
			}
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
	tx          *Tx
	collection  *Collection
	index       *indexer
	deferred    bool
	first, next int64 // document numbers
	replaced    int
}

func (l *documentLoader) store(ctx context.Context, rows []documentRow) error {
	if l.next+int64(len(rows)) > math.MaxInt32 {
		return fmt.Errorf("a database holds at most %d documents", math.MaxInt32)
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
		       url_terms, terms, lang, fields, url, title, text FROM new_document`)
	if err != nil {
		return err
	}
	added, err := l.tx.conn.Int(ctx, "SELECT changes()", nil)
	if err != nil {
		return err
	}
	if int(added) < len(rows) {
		if rows, err = l.reconcile(ctx, rows); err != nil {
			return err
		}
	}
	if len(rows) > 0 {
		work := l.tx.work(l.collection)
		work.changed, work.reanalyze = true, work.reanalyze || l.deferred
	}
	return l.index.add(ctx, rows)
}

// reconcile deals with the rows whose ids were taken, and returns the others.
func (l *documentLoader) reconcile(ctx context.Context, rows []documentRow) ([]documentRow, error) {
	taken := make([]bool, len(rows))
	var differing []int64
	var conflict error
	err := l.tx.conn.Each(ctx, `SELECT new.no, old.no,
			(old.title, old.text, old.engine_terms) = (new.title, new.text, new.engine_terms)
				AND (NOT new.engine_terms OR (old.terms, old.length) = (new.terms, new.length)),
			(old.time, old.lang, old.fields, old.url) IS (new.time, new.lang, new.fields, new.url)
		FROM new_document new CROSS JOIN document old ON old.collection = :c AND old.id = new.id
		WHERE old.no <> new.no`, sqlite.Args{"c": l.collection.no}, func(row sqlite.Row) {
		i, sameText, sameRest := row.Int(0)-rows[0].no, row.Bool(2), row.Bool(3)
		taken[i] = true
		if !sameText && row.Int(1) >= l.first && conflict == nil {
			conflict = fmt.Errorf("%s: document %s came earlier with another text; give each document its own id", rows[i].Origin, rows[i].ID)
		}
		if !sameText || !sameRest {
			differing = append(differing, i)
		}
	})
	if err := errors.Join(err, conflict); err != nil {
		return nil, err
	}
	if err := l.replace(ctx, project(differing, func(i *int64) documentRow { return rows[*i] })); err != nil {
		return nil, err
	}
	var fresh []documentRow
	for i, row := range rows {
		if !taken[i] {
			fresh = append(fresh, row)
		}
	}
	return fresh, nil
}

// replace overwrites stored documents. That is rare, so Settle simply builds the
// collection's index again.
func (l *documentLoader) replace(ctx context.Context, rows []documentRow) error {
	if len(rows) == 0 {
		return nil
	}
	l.replaced += len(rows)
	l.tx.work(l.collection).reanalyze = true
	if err := l.tx.loadDocumentRows(rows); err != nil {
		return err
	}
	return l.tx.conn.Exec(ctx, sqlite.Args{"c": l.collection.no}, `UPDATE document SET
		time = CAST(new.time AS INTEGER), length = new.length, signals = new.signals, engine_terms = new.engine_terms,
		terms = new.terms, lang = new.lang, fields = new.fields, url = new.url, title = new.title, text = new.text
		FROM new_document new WHERE document.collection = :c AND document.id = new.id`)
}
