package freshness

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"secondpass/internal/column"
	"secondpass/internal/feature"
	"secondpass/internal/store"
	"secondpass/internal/window"
)

// This file chooses F, the fresh terms of Bambia, Boughanem and Faiz.

var (
	freshTerms  = feature.Declare("fresh.terms", "20", "fresh terms kept", feature.Count)
	freshDocs   = feature.Declare("fresh.docs", "100", "best documents in the window that they are taken from", feature.Count)
	freshBefore = feature.Declare("fresh.before", "48h", "how long before the topic's time the window opens", feature.Span)
	freshAfter  = feature.Declare("fresh.after", "0", "how long after it the window closes", feature.Span)
	freshMatch  = feature.Declare("fresh.match", "0.5", "share of the query's words that a fresh source's post must have", feature.Fraction)
	freshSource = feature.Declare("fresh.source", "auto", "auto takes the fresh sources if there are any; run takes the run's own candidates", feature.OneOf("auto", "run"))
)

// Needs is what the fresh terms depend on.
var Needs = feature.Needs{Fresh: true}

// postMu smooths the search of a fresh source, whose posts are short whatever the target's documents are.
const postMu = 100

func freshSources(t *feature.Topic) []*store.Collection {
	if freshSource.Of(t) == "run" {
		if len(t.Sources.Fresh) > 0 {
			t.Note("the fresh sources are ignored, since fresh.source is run")
		}
		return nil
	}
	return t.Sources.Fresh
}

// Terms returns F, each term with its share of their occurrences.
func Terms(ctx context.Context, t *feature.Topic) ([]store.Term, error) {
	return feature.TermModel(t, "fresh", Needs, func() ([]store.Term, error) {
		if words := t.Sources.FreshWords; words != nil {
			var given []store.Term
			for _, token := range feature.Analyze(t.Analyzer, strings.Join(words, "\n")) {
				given = append(given, store.Term{Text: token.Term, Weight: column.Indicator(token.Term != "")})
			}
			return feature.Mix([]float64{1}, given), nil
		}
		documents, err := freshDocuments(ctx, t)
		if err != nil {
			return nil, err
		}
		return feature.FrequentTerms(ctx, t, documents, freshTerms.Of(t))
	})
}

// freshDocuments returns the best documents dated inside the window.
var freshDocuments = feature.Once(func(ctx context.Context, t *feature.Topic) (documents []store.Document, err error) {
	sources := freshSources(t)
	if len(sources) == 0 && !feature.HasDates(t) {
		return nil, nil
	}
	if len(sources) == 0 {
		documents = t.Best(freshDocs.Of(t), inWindow(t, t.Query.Time))
	}
	for _, source := range sources {
		posts, err := freshPosts(ctx, t, source)
		if err != nil {
			return nil, err
		}
		documents = append(documents, posts...)
		t.Evidence = append(t.Evidence, posts...)
	}
	if len(documents) == 0 {
		t.Note("no document is dated inside the fresh window, so there are no fresh terms; see fresh.before and --now")
	}
	return documents, nil
})

func inWindow(t *feature.Topic, now time.Time) func(*store.Document) bool {
	from, to := now.Add(-freshBefore.Of(t)), now.Add(freshAfter.Of(t))
	return func(d *store.Document) bool {
		return !d.Time.IsZero() && !d.Time.Before(from) && !d.Time.After(to) && !t.Drops(d)
	}
}

// freshPosts searches a source for posts with enough of the query's words. A
// hashtag that joins adjacent words counts as each of them.
func freshPosts(ctx context.Context, t *feature.Topic, source *store.Collection) ([]store.Document, error) {
	feature.CheckStemmer(t, source)
	search := store.Search{Mu: postMu, Synonyms: hashtagForms(t), Limit: freshDocs.Of(t)}
	for _, term := range t.Query.Content {
		search.Units = append(search.Units, window.Unit{Expr: window.Expr{Term: term.Text}, Weight: term.Weight})
	}
	search.MinTerms = int(math.Ceil(freshMatch.Of(t) * float64(len(search.Units))))
	now := t.Query.Time
	if now.IsZero() {
		t.Note("neither the topic nor its candidates have a time, so the fresh window ends at its newest post; give one with --now")
		search.Accept = func(d *store.Document) bool {
			now = feature.Newest([]store.Document{{Time: now}, *d})
			return false
		}
		if _, err := t.Sources.Search(ctx, source, search); err != nil {
			return nil, err
		}
	}
	undated, inside := 0, inWindow(t, now)
	search.Accept = func(d *store.Document) bool {
		undated += int(column.Indicator(d.Time.IsZero()))
		return inside(d)
	}
	posts, err := t.Sources.Search(ctx, source, search)
	if len(posts) == 0 && undated > 0 {
		t.Note("the posts of %s have no dates; %s", source.Name, feature.HowToDate)
	}
	return posts, err
}

// hashtagForms maps each query term to the terms of the hashtags that could hold
// it: its word run together with up to four adjacent ones.
func hashtagForms(t *feature.Topic) map[string][]string {
	const longest = 5
	words := strings.FieldsFunc(t.Query.Text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	forms := map[string][]string{}
	for first := range words {
		for end := first + 2; end <= min(len(words), first+longest); end++ {
			joined := feature.Analyze(t.Analyzer, strings.Join(words[first:end], ""))
			if len(joined) != 1 {
				continue
			}
			for _, token := range feature.Analyze(t.Analyzer, strings.Join(words[first:end], " ")) {
				if !slices.Contains(forms[token.Term], joined[0].Term) {
					forms[token.Term] = append(forms[token.Term], joined[0].Term)
				}
			}
		}
	}
	return forms
}
