package bridge

import (
	"cmp"
	"context"
	"io"

	"secondpass/bridge/internal/query"
	"secondpass/internal/feature"
	"secondpass/internal/rank"
	"secondpass/internal/store"
	"secondpass/internal/window"
)

// Expansion says which queries to write for a second retrieval.
type Expansion struct {
	// Method is sdm, rm3, context, fresh or burst.
	Method string
	// Syntax is indri for an IndriRunQuery parameter file, lucene for lines of
	// "topic TAB query" in the classic syntax, solr or opensearch for lines of
	// "topic TAB request", or json for one object a line.
	Syntax string
	// Field is what those requests search: by default the field that ImportServer read.
	Field string
	// Analyzed writes index terms as they are, for a parser that does not analyse
	// them. Otherwise each becomes a word that the analyzer turns into that term,
	// except where the terms are the engine's: in Indri with its own analyzer, and in the field that ImportServer read.
	Analyzed bool
}

// Expand writes one weighted query for each topic.
func (db *DB) Expand(ctx context.Context, job Job, e Expansion, w io.Writer) error {
	expansion, err := rank.Expansion(e.Method)
	if err != nil {
		return err
	}
	writer, err := query.NewWriter(w, e.Syntax)
	if err != nil {
		return &UsageError{Message: err.Error()}
	}
	if e.Field != "" && !query.NeedsField(e.Syntax) {
		return &UsageError{Message: "--field is for the syntaxes solr and opensearch"}
	}
	model, err := job.model()
	if err != nil {
		return err
	}
	err = look(ctx, db, job, stage[query.Query]{label: "expanding", needs: []feature.Needs{expansion.Needs},
		withoutQuery: "no query is written", recompute: true, emit: writer.Write,
		work: func(ctx context.Context, t *task) (query.Query, error) {
			if !t.hasQuery() {
				return query.Query{}, errSkip
			}
			t.Use(model)
			return t.expand(ctx, e)
		}})
	if err != nil {
		return err
	}
	return writer.Close()
}

func (t *task) expand(ctx context.Context, e Expansion) (query.Query, error) {
	clauses, err := t.Expand(ctx, e.Method)
	if err != nil {
		return query.Query{}, err
	}
	q, err := t.emptyQuery(ctx, e)
	if err != nil {
		return q, err
	}
	for _, clause := range clauses {
		kept := query.Clause{Weight: clause.Weight}
		for _, unit := range clause.Units {
			if ok, err := t.spell(ctx, &q, unit.Expr); err != nil {
				return q, err
			} else if ok && query.CanWrite(e.Syntax, &q, unit.Expr) {
				kept.Units = append(kept.Units, unit)
			} else {
				t.Note("some terms were left out, since no word was found that the engine would read as them; see --analyzed")
			}
		}
		if len(kept.Units) > 0 {
			q.Clauses = append(q.Clauses, kept)
		}
	}
	if len(q.Clauses) == 0 {
		t.Note("the query has no indexed term, so none is written")
		return q, errSkip
	}
	return q, nil
}

// emptyQuery settles how the terms are to be written.
func (t *task) emptyQuery(ctx context.Context, e Expansion) (q query.Query, err error) {
	target := t.session.Catalog().Target()
	q = query.Query{Topic: t.ID(), Text: t.query.Text, Method: e.Method, Words: map[string]string{}, Analyzed: e.Analyzed}
	switch imported := store.ServerField(target); {
	case query.NeedsField(e.Syntax) && e.Field == "" && imported == "":
		err = &UsageError{Message: "say which field to search with --field"}
	case query.NeedsField(e.Syntax):
		q.Field = cmp.Or(e.Field, imported)
		q.Analyzed = q.Analyzed || q.Field == imported
	case e.Syntax == "indri" && target.Analyzer.Name == "indri":
		q.Analyzed = true
		q.Unsure, err = t.leaveToIndri(ctx, q.Words)
	}
	return q, err
}

// leaveToIndri finds the query's terms that Indri's vocabulary lacks, and adds their words for it to stem.
func (t *task) leaveToIndri(ctx context.Context, words map[string]string) (map[string]bool, error) {
	unseen, err := t.UnseenWords(ctx)
	terms := map[string]bool{}
	for _, token := range unseen {
		terms[token.Term], words[token.Term] = true, token.Word
		t.Note("the word %q has no stem in the engine's vocabulary, so it is written for Indri to stem", token.Word)
	}
	return terms, err
}

// spell adds a word for each of e's terms to q, and reports whether all have one.
func (t *task) spell(ctx context.Context, q *query.Query, e window.Expr) (ok bool, err error) {
	for _, term := range e.Terms() {
		switch _, tried := q.Words[term]; {
		case tried:
		case q.Analyzed:
			q.Words[term] = term
		default:
			q.Words[term], err = t.Spell(ctx, term)
		}
		if err != nil || q.Words[term] == "" {
			return false, err
		}
	}
	return true, nil
}

// Count is an expression for Indri's dumpindex to count.
type Count struct {
	// Command is xcount, which SDM needs, or dxcount, which Dice needs.
	Command    string
	Expression string
}

// MissingCounts lists, once each, the expressions whose counts in the whole
// index would make SDM and Dice exact when only some documents are imported.
func (db *DB) MissingCounts(ctx context.Context, job Job, emit func(Count) error) error {
	model, err := job.model()
	if err != nil {
		return err
	}
	seen := map[Count]bool{}
	return look(ctx, db, job, stage[[]Count]{label: "listing counts", needs: []feature.Needs{{Fresh: true}},
		withoutQuery: "nothing is listed", recompute: true, unsaved: true,
		work: func(ctx context.Context, t *task) (counts []Count, err error) {
			t.Use(model)
			uncounted, err := t.Uncounted(ctx)
			t.Notes = nil // the notes would only say to run this
			for _, u := range uncounted {
				if expression, ok := query.IndriExpression(u.Expr); ok && u.InDocuments {
					counts = append(counts, Count{"dxcount", expression})
				} else if ok {
					counts = append(counts, Count{"xcount", expression})
				}
			}
			return counts, err
		},
		emit: func(counts []Count) error {
			for _, count := range counts {
				if !seen[count] {
					seen[count] = true
					if err := emit(count); err != nil {
						return err
					}
				}
			}
			return nil
		}})
}
