package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

// Searches says what to send for each topic.
type Searches struct {
	// Template may be nil, for a match of the topic's words in the field.
	Template Request
	// Requests, unless it is nil, has each topic's own search in place of that.
	Requests map[string]Request
	Filters  []any
	Hits     int
}

// ReadTemplate sets Template.
func (s *Searches) ReadTemplate(f *input.File) error {
	text, err := f.Text()
	if err != nil {
		return err
	}
	s.Template, err = parseTemplate(text)
	return err
}

// ReadRequests sets Requests from lines of "topic TAB request".
func (s *Searches) ReadRequests(f *input.File) error {
	s.Requests = map[string]Request{}
	return f.Lines(func(line string) (err error) {
		topic, request, isCut := strings.Cut(strings.TrimSpace(line), "\t")
		switch {
		case topic == "":
			return nil
		case !isCut:
			return errors.New("a line must have a topic, a tab and a request, as expand writes it")
		case s.Requests[topic] != nil:
			return fmt.Errorf("topic %s has a request already", topic)
		}
		s.Requests[topic], err = parseRequest(request)
		return err
	})
}

type found struct {
	topic string
	hits  []Hit
}

func (g *gathering) search(ctx context.Context) error {
	if err := g.chooseTopics(); err != nil {
		return err
	}
	taken := map[string]int{} // places among the candidates
	err := each(ctx, g, "searching", g.Topics, g.searchFor, func(f found) error {
		hits := g.rankable(f.hits)
		if len(hits) == 0 {
			g.Options.Warn(fmt.Sprintf("topic %s matches no document", f.topic))
			return nil
		}
		ranking := record.Ranking{Topic: f.topic, Tag: g.Options.Kind}
		for _, hit := range hits {
			ranking.Hits = append(ranking.Hits, hit.Hit)
			switch place, isTaken := taken[hit.Doc]; {
			case !isTaken:
				taken[hit.Doc] = len(g.candidates)
				g.candidates = append(g.candidates, hit)
			case g.candidates[place].key != hit.key || g.candidates[place].index != hit.index:
				g.warnOnce("shared", "topics found different documents under one id, such as %s, and all get the first one's text; name an --id-field that is unique", hit.Doc)
			}
		}
		record.SortHits(ranking.Hits)
		return g.Run.Add(ranking)
	})
	if err == nil && g.Run.Len() == 0 {
		return errors.New("no topic matches any document; check the field and the filters")
	}
	return err
}

// chooseTopics keeps those that there is a search for.
func (g *gathering) chooseTopics() error {
	unused := maps.Clone(g.Requests)
	g.Topics = slices.DeleteFunc(slices.Clone(g.Topics), func(topic record.Topic) bool {
		delete(unused, topic.ID)
		lacks := strings.TrimSpace(topic.Text) == "" || g.Requests != nil && g.Requests[topic.ID] == nil
		if lacks {
			g.Options.Warn(fmt.Sprintf("topic %s has no query, and is left out", topic.ID))
		}
		return lacks
	})
	if len(unused) > 0 {
		return fmt.Errorf("the requests are for topics that were not given: %s", record.SampleIDs(slices.Sorted(maps.Keys(unused))))
	}
	return nil
}

func (g *gathering) searchFor(ctx context.Context, topic record.Topic) (f found, err error) {
	f.topic = topic.ID
	request, requestErr := g.requestFor(topic)
	filters, err := fill(g.Options.Kind, g.Filters, topic)
	err = cmp.Or(requestErr, err)
	if err == nil {
		f.hits, err = g.Engine.Search(ctx, request, filters, g.Hits)
	}
	if err != nil {
		return f, fmt.Errorf("topic %s: %w", topic.ID, err)
	}
	return f, nil
}

func (g *gathering) requestFor(topic record.Topic) (Request, error) {
	switch {
	case g.Requests != nil:
		return g.Requests[topic.ID], nil
	case g.Template != nil:
		return fill(g.Options.Kind, g.Template, topic)
	}
	return fill(g.Options.Kind, g.Engine.Request(), topic)
}

// rankable gives hits the ids and the scores that a run can hold, and keeps their order.
func (g *gathering) rankable(hits []Hit) (kept []Hit) {
	seen := make(map[string]bool, len(hits))
	ordered := true
	for _, hit := range hits {
		id := record.EscapeID(hit.Doc)
		switch {
		case id == "":
			g.warnOnce("no id", "documents with no value in the id field are left out")
			continue
		case seen[id]:
			g.warnOnce("twice", "several documents have one id, such as %s; a ranking keeps the best of them", id)
			continue
		case id != hit.Doc:
			g.warnOnce("space", "a run cannot hold white space in an id, so %q becomes %s, and others alike", hit.Doc, id)
		}
		ordered = ordered && !math.IsNaN(hit.Score) && (kept == nil || hit.Score <= kept[len(kept)-1].Score)
		seen[id], hit.Doc = true, id
		kept = append(kept, hit)
	}
	if !ordered {
		g.warnOnce("order", "the search does not order its hits by their scores, so each one's score is minus its rank")
		for i := range kept {
			kept[i].Score = -float64(i + 1)
		}
	}
	return kept
}
