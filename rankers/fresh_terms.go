package rankers

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"secondpass/internal/window"
	"secondpass/sql"
)

// This file chooses F, the fresh terms of Bambia, Boughanem and Faiz.

var (
	freshTerms  = declare("fresh.terms", "20", "fresh terms kept", count)
	freshDocs   = declare("fresh.docs", "100", "best documents in the window that they are taken from", count)
	freshBefore = declare("fresh.before", "48h", "how long before the topic's time the window opens", span)
	freshAfter  = declare("fresh.after", "0", "how long after it the window closes", span)
	freshMatch  = declare("fresh.match", "0.5", "share of the query's words that a fresh source's post must have", fraction)
	freshSource = declare("fresh.source", "auto", "auto takes the fresh sources if there are any; run takes the run's own candidates", oneOf("auto", "run"))
)

// postMu smooths the search of a fresh source, whose posts are short whatever the target's documents are.
const postMu = 100

func (t *Topic) freshSources() []*sql.Collection {
	if freshSource.of(t) == "run" {
		return nil
	}
	return t.plan.fresh
}

func freshDependency(t *Topic) dependency {
	d := dependsOn(sql.Fresh, t.freshSources())
	if words := t.givenFreshWords(); words != nil {
		d.recipe += fmt.Sprintf(" fresh-terms=%q", words)
	}
	return d
}

// givenFreshWords returns nil if the user gave none for this topic.
func (t *Topic) givenFreshWords() []string {
	given := t.plan.options.FreshTerms
	id, matched := t.plan.freshTermsID[t.ID()]
	if !matched {
		id = t.ID()
	}
	return slices.Concat(given[id], given[""])
}

// FreshTerms returns F, each term with its share of their occurrences.
func (t *Topic) FreshTerms(ctx context.Context) ([]sql.Term, error) {
	return t.termModel("fresh", freshDependency(t), func() ([]sql.Term, error) {
		if words := t.givenFreshWords(); words != nil {
			var given []sql.Term
			for _, token := range t.analyze(strings.Join(words, "\n")) {
				given = append(given, sql.Term{Text: token.Term, Weight: indicator(token.Term != "")})
			}
			return mix([]float64{1}, given), nil
		}
		documents, err := t.freshDocuments(ctx)
		if err != nil {
			return nil, err
		}
		return t.frequentTerms(ctx, documents, freshTerms.of(t))
	})
}

// freshDocuments returns the best documents dated inside the window.
func (t *Topic) freshDocuments(ctx context.Context) ([]sql.Document, error) {
	return remember(t, "fresh documents", func() (documents []sql.Document, err error) {
		sources := t.freshSources()
		if len(sources) == 0 && !t.hasDates() {
			return nil, nil
		}
		if len(sources) == 0 {
			documents = t.best(freshDocs.of(t), t.inWindow(t.now))
		}
		for _, source := range sources {
			posts, err := t.freshPosts(ctx, source)
			if err != nil {
				return nil, err
			}
			documents, t.evidence = append(documents, posts...), append(t.evidence, posts...)
		}
		if len(documents) == 0 {
			t.Note("no document is dated inside the fresh window, so there are no fresh terms; see fresh.before and --now")
		}
		return documents, nil
	})
}

func (t *Topic) inWindow(now time.Time) func(*sql.Document) bool {
	from, to := now.Add(-freshBefore.of(t)), now.Add(freshAfter.of(t))
	return func(d *sql.Document) bool {
		return !d.Time.IsZero() && !d.Time.Before(from) && !d.Time.After(to) && t.dropReason(d) == ""
	}
}

// freshPosts searches a source for posts with enough of the query's words. A
// hashtag that joins adjacent words counts as each of them.
func (t *Topic) freshPosts(ctx context.Context, source *sql.Collection) ([]sql.Document, error) {
	t.checkStemmer(source)
	search := sql.Search{Mu: postMu, Synonyms: t.hashtagForms(), Limit: freshDocs.of(t)}
	for _, term := range t.contentQuery() {
		search.Units = append(search.Units, window.Unit{Expr: window.Expr{Term: term.Text}, Weight: term.Weight})
	}
	search.MinTerms = int(math.Ceil(freshMatch.of(t) * float64(len(search.Units))))
	now := t.now
	if now.IsZero() {
		t.Note("neither the topic nor its candidates have a time, so the fresh window ends at its newest post; give one with --now")
		search.Accept = func(d *sql.Document) bool {
			now = newest([]sql.Document{{Time: now}, *d})
			return false
		}
		if _, err := t.session.Search(ctx, source, search); err != nil {
			return nil, err
		}
	}
	undated, inWindow := 0, t.inWindow(now)
	search.Accept = func(d *sql.Document) bool {
		undated += int(indicator(d.Time.IsZero()))
		return inWindow(d)
	}
	posts, err := t.session.Search(ctx, source, search)
	if len(posts) == 0 && undated > 0 {
		t.Note("the posts of %s have no dates; %s", source.Name, howToDate)
	}
	return posts, err
}

// hashtagForms maps each query term to the terms of the hashtags that could hold
// it: its word run together with up to four adjacent ones.
func (t *Topic) hashtagForms() map[string][]string {
	const longest = 5
	words := strings.FieldsFunc(t.input.Query.Text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	forms := map[string][]string{}
	for first := range words {
		for end := first + 2; end <= min(len(words), first+longest); end++ {
			joined := t.analyze(strings.Join(words[first:end], ""))
			if len(joined) != 1 {
				continue
			}
			for _, token := range t.analyze(strings.Join(words[first:end], " ")) {
				if !slices.Contains(forms[token.Term], joined[0].Term) {
					forms[token.Term] = append(forms[token.Term], joined[0].Term)
				}
			}
		}
	}
	return forms
}
