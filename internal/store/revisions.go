package store

import (
	"context"
	"crypto/sha256"
	"fmt"
	"iter"
	"maps"
	"slices"

	"secondpass/internal/record"
	"secondpass/internal/scratch"
	"secondpass/internal/store/sqlite"
)

// counterpart is the stored document with a row's id.
type counterpart struct {
	no             int64 // 0 if there is none
	sameText, same bool
}

// counterparts takes rows with consecutive numbers, as loadDocumentRows has loaded them.
func (tx *Tx) counterparts(ctx context.Context, c *Collection, rows []documentRow) ([]counterpart, error) {
	found := make([]counterpart, len(rows))
	err := tx.conn.Each(ctx, `SELECT new.no, old.no,
			(old.title, old.text, old.engine_terms) = (new.title, new.text, new.engine_terms)
				AND (NOT new.engine_terms OR (old.terms, old.length) = (new.terms, new.length)),
			(old.time, old.lang, old.fields, old.url, old.vector, old.margins)
				IS (new.time, new.lang, new.fields, new.url, nullif(new.vector, x''), nullif(new.margins, ''))
		FROM new_document new CROSS JOIN document old ON old.collection = :c AND old.id = new.id`,
		sqlite.Args{"c": c.no}, func(row sqlite.Row) {
			found[row.Int(0)-rows[0].no] = counterpart{no: row.Int(1), sameText: row.Bool(2), same: row.Bool(2) && row.Bool(3)}
		})
	return found, err
}

// revisions holds the documents of one stream that differ from stored ones. They
// wait for its end, since a later record may take a change back.
type revisions struct {
	firstNew int64  // documents from this number on came in the stream
	met      []bool // by number: the earlier ones that it has named
	latest   map[int64]revision
	spool    scratch.Spool[record.Document]
}

type revision struct {
	place int // in the spool
	text  [sha256.Size]byte
}

func (r *revisions) meet(row documentRow, stored counterpart) error {
	if r.met == nil {
		r.met, r.latest = make([]bool, r.firstNew), map[int64]revision{}
	}
	agrees := stored.sameText
	if earlier, revised := r.latest[stored.no]; revised {
		agrees = earlier.text == digestText(row)
	}
	if !agrees && (stored.no >= r.firstNew || r.met[stored.no]) {
		return fmt.Errorf("%s: document %s came earlier with another text; give each document its own id", row.Origin, row.ID)
	}
	if stored.no < r.firstNew {
		r.met[stored.no] = true
	}
	if stored.same {
		delete(r.latest, stored.no)
		return nil
	}
	r.latest[stored.no] = revision{r.spool.Len(), digestText(row)}
	return r.spool.Add(*row.Document)
}

func digestText(row documentRow) [sha256.Size]byte {
	text := fmt.Appendf(nil, "%d %s%s", len(row.Title), row.Title, row.Text)
	if row.Analyzed != nil {
		text = fmt.Appendf(text, "\x00%d %s", row.length, row.terms)
	}
	return sha256.Sum256(text)
}

// numbers returns those of the stored documents that are to be replaced.
func (r *revisions) numbers() []int64 { return slices.Sorted(maps.Keys(r.latest)) }

func (r *revisions) ofEarlierImports() int {
	n, _ := slices.BinarySearch(r.numbers(), r.firstNew)
	return n
}

// documents yields the last record of each.
func (r *revisions) documents() iter.Seq2[record.Document, error] {
	last := make([]bool, r.spool.Len())
	for _, revision := range r.latest {
		last[revision.place] = true
	}
	return func(yield func(record.Document, error) bool) {
		place := 0
		for d, err := range r.spool.All() {
			if (last[place] || err != nil) && !yield(d, err) {
				return
			}
			place++
		}
	}
}
