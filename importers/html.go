package importers

import (
	"cmp"
	"strings"

	"golang.org/x/net/html"

	"secondpass/internal/input"
)

// page is what a reader sees of HTML.
type page struct{ title, keywords, text string }

func parsePage(source string) page {
	var p page
	var text strings.Builder
	within := "" // the tag just opened
	for z := html.NewTokenizer(strings.NewReader(source)); ; {
		switch token := z.Next(); {
		case token == html.ErrorToken:
			p.text = input.OneLine(text.String())
			return p
		case token == html.TextToken && within == "title" && p.title == "":
			p.title = input.OneLine(string(z.Text()))
		case token == html.TextToken && within != "script" && within != "style":
			text.Write(z.Text())
		case token == html.StartTagToken, token == html.SelfClosingTagToken, token == html.EndTagToken:
			name, _ := z.TagName()
			within = string(name)
			text.WriteString(input.Gap(within))
			if token != html.StartTagToken || within != "script" && within != "style" && within != "title" {
				z.NextIsNotRawText() // or the tags inside <noscript> would be words
			}
			if within == "meta" {
				p.keywords = cmp.Or(p.keywords, metaKeywords(z))
			}
			if token != html.StartTagToken {
				within = ""
			}
		}
	}
}

func metaKeywords(z *html.Tokenizer) string {
	var name, content string
	for more := true; more; {
		var key, value []byte
		switch key, value, more = z.TagAttr(); string(key) {
		case "name":
			name = string(value)
		case "content":
			content = string(value)
		}
	}
	if !strings.EqualFold(name, "keywords") {
		return ""
	}
	return input.OneLine(content)
}
