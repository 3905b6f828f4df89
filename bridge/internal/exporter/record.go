package exporter

// Anserini's field raw, and OpenSearch's _source, hold the record that a document was
// made from. That is JSON, or in Anserini also a TREC document, a page or plain text.

import (
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

// usualTexts are the members of the records that Anserini reads, in the order that it joins them.
var usualTexts = [][]string{{"contents"}, {"title", "text"}, {"title", "body"}, {"title", "full_text"}, {"title", "abstract"}, {"title", "segment"}, {"passage"}}

// textOfRecord takes the first of fields that a JSON record has.
func textOfRecord(record string, fields ...string) string {
	switch trimmed := strings.TrimSpace(record); {
	case strings.HasPrefix(trimmed, "{") && gjson.Valid(trimmed):
		return textOfJSON(gjson.Parse(trimmed), fields)
	case strings.HasPrefix(trimmed, "<") && strings.HasSuffix(trimmed, ">"):
		return textOfMarkup(trimmed)
	case strings.ContainsRune(record, 0):
		return "" // a _source in a binary format
	}
	return record
}

func textOfJSON(record gjson.Result, fields []string) string {
	for _, field := range fields {
		// A field such as body.english is another view of body.
		for path := field; path != ""; path = path[:max(strings.LastIndex(path, "."), 0)] {
			if text := joined(record, path); text != "" {
				return text
			}
		}
	}
	for _, members := range usualTexts {
		if joined(record, members[len(members)-1]) != "" {
			return joined(record, members...)
		}
	}
	return joined(record, "title")
}

// joined puts each string at the paths on a line. A path with dots may be one key, or several.
func joined(record gjson.Result, paths ...string) string {
	var lines []string
	for _, path := range paths {
		values := record.Get(gjson.Escape(path))
		if !values.Exists() {
			values = record.Get(strings.ReplaceAll(gjson.Escape(path), `\.`, "."))
		}
		for _, value := range values.Array() {
			if value.Str != "" {
				lines = append(lines, value.Str)
			}
		}
	}
	return strings.Join(lines, "\n")
}

func textOfMarkup(markup string) string {
	var text strings.Builder
	inID := false
	for piece := range input.Pieces(markup) {
		switch {
		case piece.Tag == "docno":
			inID = true
		case !inID:
			text.WriteString(piece.Plain())
		case piece.Tag == "/docno":
			inID = false
		}
	}
	return strings.TrimSpace(text.String())
}
