package importers

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"secondpass/internal/indri"
	"secondpass/internal/input"
	"secondpass/internal/operators"
)

var (
	descriptionKeys = []string{"description", "desc", "topicdescription"}
	narrativeKeys   = []string{"narrative", "narr", "topicnarrative"}
	// substituteKeys stand in for the title of a topic that has none.
	substituteKeys = slices.Concat(descriptionKeys, []string{"summary", "need", "en"}, narrativeKeys)
)

// topicPart is one way in which a topic states its need.
type topicPart struct {
	column
	found bool
}

func topicParts(names string) (parts []*topicPart) {
	for name := range strings.SplitSeq(names, ",") {
		var usual []string
		switch strings.ToLower(strings.TrimSpace(name)) {
		case "", "title", "query":
			usual = queryKeys
		case "desc", "description":
			usual = append(slices.Clone(descriptionKeys), "question")
		case "narr", "narrative":
			usual = narrativeKeys
		}
		parts = append(parts, &topicPart{column: newColumn("--topic-field", name, usual)})
	}
	return parts
}

// textOf joins the parts of a row's topic.
func (r *topicReader) textOf(row *input.Row) string {
	var texts []string
	for _, part := range r.parts {
		field := queryOf(row)
		if part.name != "" {
			field = cmp.Or(part.find(row), row.Find(part.usual))
		} else if other := row.Find(substituteKeys); field == nil && other != nil {
			r.file.Warnf(row.Line, "topics that have no title or query take their %q; --topic-field chooses another part", other.Name)
			field = other
		}
		part.found = part.found || field != nil
		texts = append(texts, fieldText(field))
	}
	return strings.Join(texts, " ")
}

// queryOf knows that beside a question's answers, a title or a text is that of their source.
func queryOf(row *input.Row) *input.Field {
	if row.Find([]string{"context", "answers", "answer"}) != nil {
		return cmp.Or(row.Find(pairQueryKeys), row.Find(queryKeys))
	}
	return row.Find(queryKeys)
}

func (r *topicReader) checkText() error {
	if r.names == "" {
		if !slices.ContainsFunc(r.topics, hasText) {
			return errors.New("no topic has any text; write `id TAB text`")
		}
		return nil
	}
	for _, part := range r.parts {
		if part.usual == nil && !part.found {
			return fmt.Errorf("no topic has the --topic-field %q; the first has %s", part.name, r.names)
		}
	}
	if !slices.ContainsFunc(r.topics, hasText) {
		return fmt.Errorf("no topic has any text; the first has %s: if one of them holds the query, name it with --topic-field", r.names)
	}
	return nil
}

func hasText(t Topic) bool { return t.Text != "" }

// takeWords leaves the words of a query that was written for an engine.
func (r *topicReader) takeWords(d *draftTopic) {
	if r.options.PlainTopics {
		return
	}
	if reading := operators.Read(d.Text); reading.Evidence == operators.Certain {
		r.strip(&d.Topic, reading, d.line)
	} else if indri.HasOperators(d.Text) {
		r.takeIndriWords(d)
	}
}

func (r *topicReader) strip(t *Topic, reading operators.Reading, line int) {
	r.file.Warnf(line, "queries that hold %s give only their words, as topic %.40s gives %.80q; --plain-topics keeps the text whole", reading.Held, t.ID, reading.Words)
	t.Text = reading.Words
	r.stripped++
}

// settleDoubts takes what people may type too for Lucene's syntax if most of the topics have some.
func (r *topicReader) settleDoubts() {
	doubtful := map[int]operators.Reading{}
	for i, topic := range r.topics {
		if reading := operators.Read(topic.Text); reading.Evidence != operators.None && topic.Structured == "" {
			doubtful[i] = reading
		}
	}
	isSyntax := 2*(len(doubtful)+r.stripped) > len(r.topics)
	for _, i := range slices.Sorted(maps.Keys(doubtful)) {
		topic, reading := &r.topics[i], doubtful[i]
		if line := r.places[topic.ID].line; isSyntax {
			r.strip(topic, reading, line)
		} else if reading.Evidence == operators.Likely {
			r.file.Warnf(line, "topic %.40s seems to hold %s, but most do not, so they are taken for words", topic.ID, reading.Held)
		}
	}
}

func (r *topicReader) takeIndriWords(d *draftTopic) {
	query, err := indri.Parse(d.Text)
	if err != nil {
		r.file.Warnf(d.line, "topic %.40s seems to be an Indri query, but %v; its operators are taken for words", d.ID, err)
		return
	}
	d.Structured, d.Text = d.Text, query.Words()
}

// sharedLabel is what a template, or a prompt for an encoder, puts before every query.
var sharedLabel = regexp.MustCompile(`^(?:Instruct: .*? Query: ?|(?i:(?:search_)?query|question|topic|title|description|narrative) ?: ?)`)

func dropSharedLabel(topics []Topic) {
	if slices.ContainsFunc(topics, func(t Topic) bool { return hasText(t) && !sharedLabel.MatchString(t.Text) }) {
		return
	}
	for i := range topics {
		topics[i].Text = sharedLabel.ReplaceAllString(topics[i].Text, "")
	}
}
