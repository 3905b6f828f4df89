package importers

// A text may be nested, and may be HTML. The Washington Post's articles are both:
//
//	"contents": [{"type": "sanitized_html", "mime": "text/html", "content": "The <b>gates</b> lifted."},
//	             {"type": "image", "imageURL": "…", "fullcaption": "Spillway"}]

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

var (
	// A block says what type it is, and has its words under one of proseKeys.
	blockTypeKeys = []string{"type", "mime", "mimetype", "blocktype", "nodetype"}
	proseKeys     = []string{"content", "contents", "text", "body", "value", "html", "data", "items", "children", "blocks", "paragraph", "paragraphs",
		"title", "heading", "header", "fullcaption", "caption", "fulltext"}
	// labelBlocks are about an article, and no part of it.
	labelBlocks = []string{"date", "byline", "authorinfo", "kicker"}
	labelKey    = regexp.MustCompile(`(?i:^(?:sub)?type$|^(?:mime|format|lang|language|style|class|role|href|src|id|url)$|[-_](?:id|url|type)$)|[a-z](?:I[Dd]|U(?:RL|rl)|Type)$`)

	htmlStart  = regexp.MustCompile(`(?i)^<(?:!doctype html|html|head|body|article|section|div|p|h[1-6]|ul|ol|table|blockquote|span)(?:\s[^<>]*)?>`)
	htmlInside = regexp.MustCompile(`(?i)<a href=|<br ?/?>|</(?:a|p|b|i|em|strong|span|div|li|h[1-6])>`)
)

// fieldText returns the words of a field, which may be nil.
func fieldText(field *input.Field) string {
	if field == nil {
		return ""
	}
	return readProse(field).text
}

func readProse(field *input.Field) page {
	switch text := field.Value; {
	case field.Kind == input.Nested:
		var words strings.Builder
		writeProse(&words, gjson.Parse(text), within{})
		return page{text: strings.TrimSpace(words.String())}
	case field.Key == "html" || strings.HasPrefix(text, "<") && htmlStart.MatchString(text) && strings.Contains(text, "</"):
		return parsePage(text)
	}
	return page{text: field.Value}
}

// within says what a nested value is part of.
type within struct{ block, html bool }

func writeProse(words *strings.Builder, value gjson.Result, in within) {
	switch text := value.Str; {
	case value.IsObject():
		writeObject(words, value, in)
	case value.IsArray():
		for _, element := range value.ForEach {
			writeProse(words, element, in)
		}
	case value.Type != gjson.String || looksLikeURL(text):
	case in.html || strings.Contains(text, "<") && htmlInside.MatchString(text):
		words.WriteString(parsePage(text).text + "\n")
	default:
		words.WriteString(text + "\n")
	}
}

func writeObject(words *strings.Builder, object gjson.Result, in within) {
	var types []string
	hasProse := false
	for name, value := range object.ForEach {
		key := input.Key(name.Str)
		hasProse = hasProse || slices.Contains(proseKeys, key)
		if slices.Contains(blockTypeKeys, key) && value.Type == gjson.String && len(types) < len(blockTypeKeys) {
			types = append(types, input.Key(value.Str))
		}
	}
	if slices.ContainsFunc(types, func(t string) bool { return slices.Contains(labelBlocks, t) }) {
		return
	}
	in = within{block: hasProse && (in.block || len(types) > 0), html: strings.Contains(strings.Join(types, " "), "html")}
	for name, value := range object.ForEach {
		if in.block && slices.Contains(proseKeys, input.Key(name.Str)) || !in.block && !labelKey.MatchString(name.Str) {
			writeProse(words, value, in)
		}
	}
}
