package intake

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"secondpass/internal/analysis"
	"secondpass/internal/rank"
	"secondpass/internal/record"
)

// documentsOf returns the inputs' documents as one stream, or nil if they have none.
func (it *intake) documentsOf(inputs ...*opened) iter.Seq2[record.Document, error] {
	var parts []iter.Seq2[record.Document, error]
	for _, in := range inputs {
		if len(in.Documents) > 0 {
			parts = append(parts, it.kept(in))
		}
	}
	if parts == nil {
		return nil
	}
	return chain(parts)
}

// kept yields the documents of one input that are not to be dropped.
func (it *intake) kept(in *opened) iter.Seq2[record.Document, error] {
	return func(yield func(record.Document, error) bool) {
		dropper, err := rank.NewDropper(in.Drop)
		if err != nil {
			yield(record.Document{}, err)
			return
		}
		dropped := map[string]int{}
		for _, stream := range in.Documents {
			for d, err := range counted(it, "document", stream) {
				d.Origin.File = cmp.Or(d.Origin.File, stream.Name)
				reason := ""
				if len(in.Drop) > 0 && err == nil {
					reason = dropper.Reason(analysis.Describe(&d), isEmpty(&d))
				}
				dropped[reason]++
				if reason == "" && (!yield(d, err) || err != nil) {
					return
				}
			}
		}
		for _, kind := range slices.Compact(slices.Sorted(slices.Values(in.Drop))) {
			it.warnf("dropped %d documents as %s", dropped[kind], kind)
		}
	}
}

// isEmpty reports whether a document has nothing but links, mentions and punctuation.
func isEmpty(d *record.Document) bool {
	for range analysis.PlainWords(strings.ReplaceAll(d.Content(), "#", "")) {
		return false
	}
	return d.Analyzed == nil || d.Analyzed.Length == 0
}
