package analysis

import (
	"net/url"
	"strings"
	"unicode/utf8"
)

// The path of a link to one of these hosts is a code, even if it looks like a word.
var shorteners = newWordSet(strings.Fields(`4sq.com adf.ly amzn.to bbc.in bit.ly buff.ly cot.ag dlvr.it
	fb.me ff.im flic.kr goo.gl ht.ly huff.to ift.tt instagr.am is.gd j.mp lnkd.in migre.me nyti.ms ow.ly
	pic.twitter.com ping.fm post.ly reut.rs su.pr t.co tiny.cc tiny.ly tinyurl.com tl.gd tmi.me tumblr.com
	twitpic.com twurl.nl wp.me yfrog.com yhoo.it youtu.be`))

var urlFurniture = lazyList("url")

const (
	longestExtension = len(".shtml")
	longestURLWord   = 24
)

// URLWords returns the meaningful words of a URL's path, in lower case and
// separated by spaces. Short-link codes, ids, numbers, the file's extension and
// words such as "index" are left out.
func URLWords(link string) string {
	host, path := splitURL(link)
	if path == "" || shorteners.has(host) {
		return ""
	}
	if dot := strings.LastIndexByte(path, '.'); dot >= 0 && len(path)-dot <= longestExtension &&
		span(path[dot+1:], isAlnum) == len(path)-dot-1 {
		path = path[:dot]
	}
	if unescaped, err := url.PathUnescape(path); err == nil && utf8.ValidString(unescaped) {
		path = unescaped
	}
	var words strings.Builder
	words.Grow(len(path))
	for word := range strings.FieldsFuncSeq(path, func(r rune) bool { return !isWordRune(r) }) {
		if !looksLikeWord(word) {
			continue
		}
		if word = strings.ToLower(word); urlFurniture().has(word) {
			continue
		}
		if words.Len() > 0 {
			words.WriteByte(' ')
		}
		words.WriteString(word)
	}
	return words.String()
}

// splitURL is far quicker than url.Parse, and accepts what people type.
func splitURL(link string) (host, path string) {
	link = link[:span(link, func(c byte) bool { return c != '?' && c != '#' })]
	if _, rest, ok := strings.Cut(link, "://"); ok {
		link = rest
	}
	host, path, _ = strings.Cut(link, "/")
	return strings.TrimPrefix(strings.ToLower(host), "www."), path
}

// looksLikeWord tells "egypt", "Egypt" and "NASA" from "eY4Pab" and "xkqzt".
func looksLikeWord(s string) bool {
	const longestAcronym = 4
	if len(s) < 2 || len(s) > longestURLWord && span(s, isAlnum) == len(s) {
		return false
	}
	capitals := 0
	for i := range len(s) {
		if isDigit(s[i]) {
			return false
		}
		if i > 0 && isUpper(s[i]) {
			capitals++
		}
	}
	if capitals > 0 && (capitals < len(s)-1 || !isUpper(s[0])) {
		return false
	}
	return len(s) <= longestAcronym || span(s, isLetter) < len(s) || strings.ContainsAny(s, "aeiouyAEIOUY")
}

// linkStart returns where a link begins in a run of text without spaces, or -1.
func linkStart(field string) int {
	if len(field) < len("t.co/x") {
		return -1
	}
	if end := strings.Index(field, "://"); end > 0 {
		for _, scheme := range [...]string{"https", "http", "ftp"} {
			if start := end - len(scheme); start >= 0 && hasPrefixFold(field[start:], scheme) {
				return start
			}
		}
	}
	start := span(field, func(c byte) bool { return !isAlnum(c) })
	if hasPrefixFold(field[start:], "www.") {
		return start
	}
	if host, path, _ := strings.Cut(field[start:], "/"); path != "" && shorteners.has(host) {
		return start
	}
	return -1
}

// cutLink splits a run of text without spaces into the link that ends it, less
// the sentence's punctuation, and what comes before.
func cutLink(field string) (before, link string) {
	start := linkStart(field)
	if start < 0 {
		return field, ""
	}
	return field[:start], strings.TrimRight(field[start:], `.,;:!?'")]>…”’`)
}
