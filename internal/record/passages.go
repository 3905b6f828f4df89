package record

import (
	"slices"
	"strings"
)

// Fold turns the hits of passages, best first, into hits of their documents, each
// where its best passage was. A document's id is what stands before the last
// separator. With no separator, hits come back as they are.
func Fold(hits []Hit, separator string) []Hit {
	if separator == "" {
		return hits
	}
	var folded []Hit
	seen := make(map[string]bool, len(hits))
	for _, hit := range hits {
		hit.Doc = DocumentOf(hit.Doc, separator)
		if !seen[hit.Doc] {
			seen[hit.Doc] = true
			folded = append(folded, hit)
		}
	}
	return folded
}

// DocumentOf returns the id of the document that a passage is from.
func DocumentOf(passage, separator string) string {
	if i := strings.LastIndex(passage, separator); i > 0 {
		return passage[:i]
	}
	return passage
}

// WithoutSelf returns hits without the one that has the topic's own id.
func WithoutSelf(hits []Hit, topic string) []Hit {
	return slices.DeleteFunc(slices.Clone(hits), func(hit Hit) bool { return hit.Doc == topic })
}

// PassageSeparator returns a usual separator that makes some of passages one of documents, or "".
func PassageSeparator(passages, documents []string) string {
	known := make(map[string]bool, len(documents))
	for _, id := range documents {
		known[id] = true
	}
	for _, separator := range []string{"#", "%p", ".", "-", "_", ":", "/"} {
		if slices.ContainsFunc(passages, func(id string) bool { return !known[id] && known[DocumentOf(id, separator)] }) {
			return separator
		}
	}
	// These two mark passages even where the samples have no document in common.
	for _, separator := range []string{"#", "%p"} {
		has := func(id string) bool { return strings.Contains(id, separator) }
		if slices.ContainsFunc(passages, has) && !slices.ContainsFunc(documents, has) {
			return separator
		}
	}
	return ""
}
