package analysis

import (
	"html"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"secondpass/internal/record"
)

// tweetTokenizer cleans a post one space-separated field at a time, and hands
// what is left to an ordinary tokenizer.
type tweetTokenizer struct {
	words tokenizer

	replaceLinks, dropMentions, splitHashtags, dropEmoticons, expand bool

	pages         map[string]string
	abbreviations abbreviations
	hashtags      hashtagSplitter
}

func newTweetTokenizer(c Config, l Lexicon) *tweetTokenizer {
	t := &tweetTokenizer{
		words:         standardTokenizer{},
		replaceLinks:  c.runs(StepURLs),
		dropMentions:  c.runs(stepMentions),
		splitHashtags: c.runs(stepHashtags),
		dropEmoticons: c.runs(stepEmoticons),
		expand:        c.runs(stepAbbreviations),
		pages:         c.Pages,
		abbreviations: newAbbreviations(c.Abbreviations),
		hashtags:      hashtagSplitter{lexicon: l},
	}
	if !c.runs(stepPunctuation) {
		t.words = whitespaceTokenizer{}
	}
	return t
}

func (t *tweetTokenizer) tokenize(dst []record.Token, text string) []record.Token {
	return t.tokenizePost(dst, text, "")
}

// tokenizePost takes the post's own link as well, which counts once even if the
// text holds it too.
func (t *tweetTokenizer) tokenizePost(dst []record.Token, text, ownLink string) []record.Token {
	start, previous := len(dst), ""
	// Twitter escapes &, < and > in a post's text.
	for field := range strings.FieldsSeq(rejoinHashtags(html.UnescapeString(text))) {
		rest, link := field, ""
		if t.replaceLinks {
			rest, link = cutLink(field)
		}
		if !isEmoticon(previous, rest) {
			dst = t.appendField(dst, rest)
		} else if !t.dropEmoticons {
			dst = append(dst, record.Token{Word: rest})
		}
		if link != "" && link != ownLink {
			dst = t.appendLink(dst, link)
		}
		previous = field
	}
	if t.replaceLinks && ownLink != "" {
		dst = t.appendLink(dst, ownLink)
	}
	if t.dropEmoticons {
		dst = dst[:start+len(slices.DeleteFunc(dst[start:], isEmojiToken))]
	}
	return dst
}

func (t *tweetTokenizer) appendLink(dst []record.Token, link string) []record.Token {
	page := t.pages[link]
	if page == "" {
		bare, _, _ := strings.Cut(link, "#")
		page = t.pages[bare]
	}
	if page == "" {
		page = URLWords(link)
	}
	return t.words.tokenize(dst, page)
}

func (t *tweetTokenizer) appendField(dst []record.Token, field string) []record.Token {
	for field != "" {
		var plain, tag string
		plain, tag, field = cutTag(field)
		dst = t.appendPlain(dst, plain)
		switch {
		case tag == "" || tag[0] == '@' && t.dropMentions:
		case tag[0] == '#' && t.splitHashtags:
			dst = t.words.tokenize(dst, t.hashtags.split(tag[1:]))
		default:
			dst = t.words.tokenize(dst, tag)
		}
	}
	return dst
}

// appendPlain expands an abbreviation before punctuation is lost, for "w/o".
func (t *tweetTokenizer) appendPlain(dst []record.Token, plain string) []record.Token {
	if !t.expand || plain == "" {
		return t.words.tokenize(dst, plain)
	}
	if long, ok := t.abbreviations.expand(plain); ok {
		return t.words.tokenize(dst, long)
	}
	start := len(dst)
	if dst = t.words.tokenize(dst, plain); len(dst) <= start+1 {
		return dst
	}
	words := slices.Clone(dst[start:]) // as in "ppl,pls"
	dst = dst[:start]
	for _, token := range words {
		if long, ok := t.abbreviations.expand(token.Word); ok && len(token.Word) > 1 { // not the R of "R&B"
			dst = t.words.tokenize(dst, long)
		} else {
			dst = append(dst, token)
		}
	}
	return dst
}

// rejoinHashtags mends the "# egypt" of tokenised text.
func rejoinHashtags(text string) string {
	if strings.HasPrefix(text, "# ") {
		text = " " + text
	}
	return strings.ReplaceAll(text, " # ", " #")
}

// cutTag splits a field around its first #hashtag or @mention. The sign must
// not follow a letter or digit, as it does in "C#" and in a mail address.
func cutTag(field string) (before, tag, after string) {
	for i := range len(field) {
		if field[i] != '#' && field[i] != '@' || i > 0 && isAlnum(field[i-1]) {
			continue
		}
		name := field[i+1:]
		if end := strings.IndexFunc(name, func(r rune) bool { return r != '_' && !isWordRune(r) }); end >= 0 {
			name = name[:end]
		}
		if strings.ContainsFunc(name, unicode.IsLetter) {
			end := i + 1 + len(name)
			return field[:i], field[i:end], field[end:]
		}
	}
	return field, "", ""
}

var emoticonPattern = regexp.MustCompile(
	`^(?:>?[:;=][-'^o]?(?:[][()|/\\*$@3]+|[DPpOoSsXxd]+)|[][()D][-']?[:;=]|[xX]D+|</?3+|[-^oO0T>;*]_+[-^oO0T<;*]|[oO]\.[oO]|\^\^|\\[om]/)[.,!]*$`)

// isEmoticon takes the field before as well, since tokenised text spells ":D"
// as ": d".
func isEmoticon(previous, field string) bool {
	if span(field, isLetter) == len(field) && !strings.HasPrefix(field, "xD") && !strings.HasPrefix(field, "XD") {
		return (field == "d" || field == "p") && (previous == ":" || previous == ";" || previous == "=")
	}
	return strings.ContainsAny(field, `:;=<_^\.D`) && emoticonPattern.MatchString(field)
}

func isEmojiToken(t record.Token) bool {
	return !isLetter(t.Word[0]) && strings.ContainsFunc(t.Word, isEmoji) && !strings.ContainsFunc(t.Word, unicode.IsLetter)
}

// PlainWords yields the lower-case words of a post, leaving out hashtags,
// mentions and links. Their counts are what Lexicon.WordCount should return.
func PlainWords(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		var buffer [8]record.Token
		for field := range strings.FieldsSeq(rejoinHashtags(text)) {
			for field, _ = cutLink(field); field != ""; {
				var plain string
				plain, _, field = cutTag(field)
				for _, token := range (standardTokenizer{}).tokenize(buffer[:0], plain) {
					if !isEmojiToken(token) && !yield(strings.ToLower(token.Word)) {
						return
					}
				}
			}
		}
	}
}
