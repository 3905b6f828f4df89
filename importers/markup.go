package importers

import (
	"slices"
	"strings"

	"secondpass/internal/input"
)

// maxTags is how many kinds of tag in an element are looked at, each of which takes a pass over it.
const maxTags = 64

// tagsOf lists the distinct tags inside an element, in order.
func tagsOf(element string) (tags []string) {
	for piece := range input.Pieces(element) {
		if piece.Start > 0 && piece.Tag != "" && piece.Tag[0] != '/' && !slices.Contains(tags, piece.Tag) && len(tags) < maxTags {
			tags = append(tags, piece.Tag)
		}
	}
	return tags
}

// ownText returns the text of an element that is in none of the closed elements inside it.
func ownText(element string) string {
	var text strings.Builder
	closed := slices.DeleteFunc(tagsOf(element), func(tag string) bool { return input.IndexTag(element, "/"+tag) < 0 })
	inside := ""
	for piece := range input.Pieces(element) {
		switch {
		case inside != "":
			if piece.Tag == "/"+inside {
				inside = ""
			}
		case piece.Start > 0 && piece.Tag != "" && piece.Tag[0] != '/' && input.Gap(piece.Tag) != "":
			if !slices.Contains(closed, piece.Tag) && !strings.HasSuffix(piece.Text, "/>") {
				return input.OneLine(text.String()) // it runs to the next tag, and so on to the end
			}
			if slices.Contains(closed, piece.Tag) {
				inside = piece.Tag
			}
		default:
			text.WriteString(piece.Plain())
		}
	}
	return input.OneLine(text.String())
}

// inMarkup returns the text of each element that the column's path leads to, or else an attribute.
func (c column) inMarkup(element string) (texts []string) {
	if len(c.path) == 0 {
		return nil
	}
	parents, name := []string{element}, strings.ToLower(c.path[len(c.path)-1])
	for _, step := range c.path[:len(c.path)-1] {
		parents = childrenOf(parents, strings.ToLower(step))
	}
	for _, parent := range parents {
		end := ""
		if input.IndexTag(parent, "/"+name) >= 0 {
			end = "</" + name + ">"
		}
		for _, child := range input.Elements(parent, name) {
			texts = append(texts, input.ElementText(child+end, name))
		}
		if value := input.Attribute(parent, name); value != "" {
			texts = append(texts, value)
		}
	}
	return texts
}

func childrenOf(parents []string, name string) (children []string) {
	for _, parent := range parents {
		for _, child := range input.Elements(parent, name) {
			children = append(children, child)
		}
	}
	return children
}
