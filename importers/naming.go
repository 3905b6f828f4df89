package importers

import (
	"cmp"
	"slices"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/operators"
	"secondpass/internal/record"
)

// topicNamer gives ids to the topics that a file knows only by their text. A known
// topic keeps its id, and any other is its words with _ between them.
type topicNamer struct {
	known   func() ([]Topic, error)
	ids     map[string]bool
	byWords map[string][]string

	lastText, lastID string
	invented         string // the first id made up for want of any known topic
}

// name takes an id too.
func (n *topicNamer) name(f *input.File, line int, text string) (string, error) {
	if text == n.lastText {
		return n.lastID, nil
	}
	matches, err := n.withText(text)
	if err != nil {
		return "", err
	}
	id := strings.Join(strings.Fields(text), "_")
	switch {
	case n.ids[text]:
		id = text
	case len(matches) > 1:
		id = matches[0]
		f.Warnf(line, "topics %s and %s both have the text %.60q, and the first is taken; to choose, add a column of topic ids", id, matches[1], text)
	case len(matches) == 1:
		id = matches[0]
	case id != text && len(n.ids) > 0:
		f.Warnf(line, "no topic has the text %.60q, so it is called %.60s, and others likewise", text, id)
	case id != text:
		n.invented = cmp.Or(n.invented, id)
	}
	n.lastText, n.lastID = text, id
	return id, nil
}

// withText returns the ids of the known topics that have a text.
func (n *topicNamer) withText(text string) ([]string, error) {
	err := n.load()
	if ids := n.byWords[record.QueryKey(text)]; ids != nil || len(n.byWords) == 0 {
		return ids, err
	}
	return n.byWords[record.QueryKey(operators.Read(text).Words)], err
}

func (n *topicNamer) load() error {
	if n.known == nil || n.ids != nil {
		return nil
	}
	const mostAlike = 16
	topics, err := n.known()
	n.ids, n.byWords = map[string]bool{}, map[string][]string{}
	for _, topic := range topics {
		if key := record.QueryKey(topic.Text); key != "" && len(n.byWords[key]) < mostAlike && !slices.Contains(n.byWords[key], topic.ID) {
			n.byWords[key] = append(n.byWords[key], topic.ID)
		}
		n.ids[topic.ID] = true
	}
	return err
}
