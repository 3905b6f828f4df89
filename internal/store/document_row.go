package store

import (
	"math"
	"time"

	"secondpass/internal/analysis"
	"secondpass/internal/postings"
	"secondpass/internal/record"
	"secondpass/internal/store/sqlite"
)

// documentRow is a document with all that the store works out from it alone.
type documentRow struct {
	*record.Document
	no              int64
	idTime          time.Time
	length          int
	signals         analysis.Signals
	terms, urlTerms string
	fields, margins string
}

// rowMaker analyses documents. With no analyzer it leaves their terms for later.
type rowMaker struct {
	analyzer *analysis.Analyzer
	tokens   []record.Token
}

func (m *rowMaker) row(d *record.Document) documentRow {
	row := documentRow{Document: d, signals: analysis.Describe(d)}
	row.idTime, _ = record.TweetTime(d.ID)
	if len(d.Fields) > 0 {
		row.fields = toJSON(finite(d.Fields))
	}
	if d.Margins != (record.Margins{}) {
		row.margins = toJSON(d.Margins)
	}
	switch {
	case d.Analyzed != nil:
		row.terms, row.length = postings.Encode(d.Analyzed.Tokens), d.Analyzed.Length
	case m.analyzer != nil:
		m.tokens = m.analyzer.AppendDocument(m.tokens[:0], d)
		row.terms, row.length = postings.Encode(m.tokens), len(m.tokens)
	}
	if d.URL != "" && m.analyzer != nil {
		m.tokens = m.analyzer.Append(m.tokens[:0], analysis.URLWords(d.URL))
		row.urlTerms = postings.Encode(m.tokens)
	}
	return row
}

// finite drops the values that JSON cannot hold.
func finite(fields map[string]float64) map[string]float64 {
	kept := make(map[string]float64, len(fields))
	for name, value := range fields {
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			kept[name] = value
		}
	}
	return kept
}

func (tx *Tx) loadDocumentRows(rows []documentRow) error {
	type row = documentRow
	return tx.load("new_document",
		int64sOf(rows, func(r *row) int64 { return r.no }),
		textsOf(rows, func(r *row) string { return r.ID }),
		floatsOf(rows, func(r *row) float64 { return millis(r.Time) }),
		floatsOf(rows, func(r *row) float64 { return millis(r.idTime) }),
		intsOf(rows, func(r *row) int { return r.length }),
		intsOf(rows, func(r *row) int { return packSignals(r.signals) }),
		intsOf(rows, func(r *row) int { return flag(r.Analyzed != nil) }),
		textsOf(rows, func(r *row) string { return r.urlTerms }),
		textsOf(rows, func(r *row) string { return r.terms }),
		textsOf(rows, func(r *row) string { return r.Lang }),
		textsOf(rows, func(r *row) string { return r.fields }),
		textsOf(rows, func(r *row) string { return r.URL }),
		textsOf(rows, func(r *row) string { return r.Title }),
		textsOf(rows, func(r *row) string { return r.Text }),
		sqlite.Blobs(project(rows, func(r *row) []byte { return r.Vector.Bytes() })),
		textsOf(rows, func(r *row) string { return r.margins }))
}

// millis returns Unix milliseconds, or NaN, which is stored as NULL, for no time.
func millis(t time.Time) float64 {
	if t.IsZero() {
		return math.NaN()
	}
	return float64(t.UnixMilli())
}

func fromMillis(ms float64) time.Time {
	if math.IsNaN(ms) {
		return time.Time{}
	}
	return time.UnixMilli(int64(ms)).UTC()
}

// The layout of document.signals, which the views repeat.
const (
	hasURLBit = iota
	retweetBit
	replyBit
	englishBit
	hashtagsShift
	mentionsShift = hashtagsShift + 8
	signalMax     = 255
)

func packSignals(s analysis.Signals) int {
	return flag(s.HasURL)<<hasURLBit | flag(s.Retweet)<<retweetBit | flag(s.Reply)<<replyBit | flag(s.English)<<englishBit |
		min(s.Hashtags, signalMax)<<hashtagsShift | min(s.Mentions, signalMax)<<mentionsShift
}

func unpackSignals(packed int) analysis.Signals {
	has := func(bit int) bool { return packed>>bit&1 == 1 }
	return analysis.Signals{HasURL: has(hasURLBit), Retweet: has(retweetBit), Reply: has(replyBit), English: has(englishBit),
		Hashtags: packed >> hashtagsShift & signalMax, Mentions: packed >> mentionsShift & signalMax}
}
