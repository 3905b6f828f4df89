package importers

import (
	"context"
	"regexp"
	"slices"

	"secondpass/internal/input"
)

// RunHolds reports whether a run's file also has the text of its queries, and of its
// documents, so that Topics and Documents can read it. It looks at the first hits, since a
// few may lack either, and leaves any error for Run to report.
func RunHolds(ctx context.Context, path string, o Options) (topics, documents bool) {
	o.Warn, o.Progress, o.KnownTopics = nil, nil, nil
	const enough = 10_000
	seen := 0
	r := newRunReader(ctx, path, o)
	k := r.kind()
	_ = k.readAll(ctx, path, o, func(f *input.File, format string) error {
		if slices.Contains(k.formats, format) {
			return errStopped
		}
		return r.pairs.read(f, format, r.layout(), func(p pair) error {
			query := p.row
			if r.pairs.answer != nil {
				query = r.pairs.answer.query
			}
			if r.pairs.byTopic {
				return errStopped
			}
			topics = topics || query != nil && hasQueryText(query, o)
			documents = documents || p.row != nil && hasDocumentText(p, o)
			seen++
			if topics && documents || seen == enough {
				return errStopped
			}
			return nil
		})
	})
	return topics, documents
}

var likeTopicID = regexp.MustCompile(`^(?:q|[A-Z]*)[-_]?[\d.]+$`)

func hasQueryText(row *input.Row, o Options) bool {
	if part := topicParts(o.TopicField)[0]; part.name != "" && part.usual == nil {
		return part.find(row) != nil
	}
	text := row.Get(pairQueryKeys)
	mayBeID := row.Find(pairTopicIDKeys) == nil && likeTopicID.MatchString(text)
	return text != "" && !mayBeID
}

func hasDocumentText(p pair, o Options) bool {
	text := newDocumentColumns(o).texts[0]
	if found := text.find(p.row) != nil; found || text.name != "" {
		return found
	}
	whole := p.row.Get(wholeDocumentKeys)
	isInAnswer := p.place > 0
	return whole != "" && whole != p.doc || isInAnswer && p.row.Find(titleKeys) != nil
}
