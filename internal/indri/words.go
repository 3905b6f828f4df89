package indri

import (
	"encoding/base64"
	"regexp"
	"slices"
	"strings"
)

// Words returns the query's plain words. Where a #weight restates a query, as
// the dependence model and relevance feedback do, they are the original's.
func (n Node) Words() string {
	return strings.Join(n.words(), " ")
}

var fieldSuffix = regexp.MustCompile(`\.(?:[A-Za-z]{2,}|\([\w,]+\))$`)

func (n Node) words() []string {
	switch {
	case n.Op == Term && n.Quoted:
		return strings.Fields(n.Word)
	case n.Op == Term && strings.HasPrefix(n.Word, "#any:"):
		return nil
	case n.Op == Term:
		return strings.Fields(fieldSuffix.ReplaceAllString(n.Word, ""))
	case len(n.Weights) > 0:
		return n.weightedWords()
	case n.Op == Other && strings.HasPrefix(n.Word, "base64") && len(n.Children) == 1:
		text, _ := base64.StdEncoding.DecodeString(n.Children[0].Word) // what decodes is all there is
		return strings.Fields(strings.ToValidUTF8(string(text), " "))
	}
	var words []string
	for _, child := range n.sought() {
		words = append(words, child.words()...)
	}
	return words
}

// sought returns the children that say what to look for, and not how to filter.
func (n Node) sought() []Node {
	if n.Op != Other {
		return n.Children
	}
	switch n.Word {
	case "not", "prior", "less", "greater", "between", "equals":
		return nil
	case "filreq", "filrej", "scoreif", "scoreifnot":
		return n.Children[min(1, len(n.Children)):]
	}
	if strings.HasPrefix(n.Word, "date") {
		return nil
	}
	return n.Children
}

// weightedWords takes each child's words unless an earlier child had them, and
// leaves out the weighted lists that expand an original query.
func (n Node) weightedWords() []string {
	children := n.Children
	if i := slices.IndexFunc(children, Node.isOriginal); i >= 0 && children[0].Op != Term {
		rest := slices.Concat(children[:i], children[i+1:])
		children = slices.Insert(slices.DeleteFunc(rest, Node.isExpansion), 0, children[i])
	}
	var words []string
	seen := map[string]bool{}
	for _, child := range children {
		fresh := slices.DeleteFunc(child.words(), func(word string) bool { return seen[word] })
		for _, word := range fresh {
			seen[word] = true
		}
		words = append(words, fresh...)
	}
	return words
}

// isOriginal reports whether n is, or holds, a #combine of plain words.
func (n Node) isOriginal() bool {
	return slices.ContainsFunc(n.Children, func(child Node) bool {
		return n.Op == Combine && child.Op == Term && !child.Quoted || child.isOriginal()
	})
}

func (n Node) isExpansion() bool {
	return n.Op == Weight && !n.isOriginal()
}
