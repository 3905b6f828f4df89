package store

import (
	"context"
	"encoding/json"
	"errors"
	"iter"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// Document is what features need of a document.
type Document struct {
	ID      string
	Found   bool      // false if only the id is known
	Time    time.Time // zero if unknown
	Length  int
	Signals analysis.Signals

	no              int64
	terms, urlTerms string
	supplied        *record.Document // set if it is not from the store
}

// Terms yields the document's terms with their positions.
func (d *Document) Terms() iter.Seq2[int32, string] { return postings.Terms(d.terms) }

// URLTerms yields the terms of its link's path.
func (d *Document) URLTerms() iter.Seq2[int32, string] { return postings.Terms(d.urlTerms) }

// Positions returns how many a document has, those of its stopwords included.
func Positions(d *Document) int { return postings.Positions(d.terms) }

const documentColumns = "place, no, coalesce(time, iif(:tweet_times, id_time, NULL)), length, signals, terms, url_terms"

func (d *Document) scan(row sqlite.Row) {
	d.Found, d.no, d.Time, d.Length = true, row.Int(1), fromMillis(row.Float(2)), int(row.Int(3))
	d.Signals, d.terms, d.urlTerms = unpackSignals(int(row.Int(4))), row.Text(5), row.Text(6)
}

// Documents looks up the documents of hits, in their order.
func (s *Session) Documents(ctx context.Context, c *Collection, hits []record.Hit) ([]Document, error) {
	documents := project(hits, func(h *record.Hit) Document { return Document{ID: h.Doc} })
	if err := s.load("wanted", sqlite.Serial(len(hits)), textsOf(hits, func(h *record.Hit) string { return h.Doc })); err != nil {
		return nil, err
	}
	err := s.conn.Each(ctx, "SELECT "+documentColumns+" FROM wanted CROSS JOIN document ON collection = :c AND id = key",
		sqlite.Args{"c": c.no, "tweet_times": flag(s.catalog.TweetTimes)}, func(row sqlite.Row) { documents[row.Int(0)].scan(row) })
	return documents, err
}

func (s *Session) documentsByNumber(ctx context.Context, numbers []int32) ([]Document, error) {
	documents := make([]Document, len(numbers))
	if err := s.load("wanted", sqlite.Serial(len(numbers)), sqlite.Ints(numbers)); err != nil {
		return nil, err
	}
	err := s.conn.Each(ctx, "SELECT "+documentColumns+", id FROM wanted CROSS JOIN document ON no = key",
		sqlite.Args{"tweet_times": flag(s.catalog.TweetTimes)}, func(row sqlite.Row) {
			documents[row.Int(0)].scan(row)
			documents[row.Int(0)].ID = row.Text(len(row) - 1)
		})
	return documents, err
}

// Analyze treats a document exactly as an import into c would, without storing it.
func (s *Session) Analyze(ctx context.Context, c *Collection, d *record.Document) (Document, error) {
	if err := ctx.Err(); err != nil {
		return Document{}, err
	}
	analyzer, err := s.Analyzer(ctx, c)
	if err != nil {
		return Document{}, err
	}
	s.maker.analyzer = analyzer
	row := s.maker.row(d)
	when := d.Time
	if when.IsZero() && s.catalog.TweetTimes {
		when = row.idTime
	}
	return Document{ID: d.ID, Found: true, Time: fromMillis(millis(when)), Length: row.length,
		Signals: unpackSignals(packSignals(row.signals)), terms: row.terms, urlTerms: row.urlTerms, supplied: d}, nil
}

// Contents returns the title, text, URL and fields of documents.
func (s *Session) Contents(ctx context.Context, documents []Document) ([]record.Document, error) {
	contents := project(documents, func(d *Document) record.Document {
		if d.supplied != nil {
			return *d.supplied
		}
		return record.Document{ID: d.ID, Time: d.Time}
	})
	if err := s.load("wanted", sqlite.Serial(len(documents)), int64sOf(documents, func(d *Document) int64 { return d.no })); err != nil {
		return nil, err
	}
	var damage error
	err := s.conn.Each(ctx, "SELECT place, title, text, url, fields, lang FROM wanted CROSS JOIN document ON no = key", nil, func(row sqlite.Row) {
		d := &contents[row.Int(0)]
		d.Title, d.Text, d.URL, d.Lang = row.Text(1), row.Text(2), row.Text(3), row.Text(5)
		if fields := row.Text(4); fields != "" {
			damage = errors.Join(damage, json.Unmarshal([]byte(fields), &d.Fields))
		}
	})
	return contents, errors.Join(err, damage)
}

// postingLists reads terms from a collection's inverted index.
func (s *Session) postingLists(ctx context.Context, c *Collection, terms []string, into map[string]*postings.List) error {
	for _, term := range terms {
		if into[term] != nil {
			continue
		}
		list := &postings.List{}
		var damage error
		err := s.conn.Each(ctx, "SELECT block FROM posting_block WHERE collection = :c AND term = :term ORDER BY no",
			sqlite.Args{"c": c.no, "term": term}, func(row sqlite.Row) { damage = errors.Join(damage, list.Append(row.Bytes(0))) })
		if err := errors.Join(err, damage); err != nil {
			return err
		}
		into[term] = list
	}
	return nil
}
