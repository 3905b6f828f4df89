package rank

import (
	"maps"
	"slices"

	"secondpass/internal/analysis"
)

var dropRules = map[string]func(signals analysis.Signals, empty bool) bool{
	"retweets":    func(s analysis.Signals, _ bool) bool { return s.Retweet },
	"non-english": func(s analysis.Signals, _ bool) bool { return !s.English },
	"empty":       func(_ analysis.Signals, empty bool) bool { return empty },
}

// Dropper picks out the kinds of post that a user has asked to be rid of.
type Dropper struct{ kinds []string }

// NewDropper takes the kinds as Options.Drop does.
func NewDropper(kinds []string) (*Dropper, error) {
	for _, kind := range kinds {
		if dropRules[kind] == nil {
			return nil, unknown("kind of post to drop", kind, slices.Sorted(maps.Keys(dropRules)))
		}
	}
	return &Dropper{slices.Compact(slices.Sorted(slices.Values(kinds)))}, nil
}

// Reason returns the kind for which a post is dropped, or "" if it is kept.
func (d *Dropper) Reason(signals analysis.Signals, empty bool) string {
	for _, kind := range d.kinds {
		if dropRules[kind](signals, empty) {
			return kind
		}
	}
	return ""
}

// DropSelf says whether the candidate that has its topic's id is removed. Call it before opening a topic.
func (p *Plan) DropSelf(drop bool) { p.dropsSelf = drop }
