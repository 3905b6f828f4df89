package analysis

import (
	"slices"
	"strings"

	"secondpass/internal/record"
)

// describedBytes bounds the work on a long document. Any post is shorter.
const describedBytes = 1024

// Signals are the facts about a post that rankers and cleaning use.
type Signals struct {
	HasURL, Retweet, Reply, English bool
	Hashtags, Mentions              int
}

// Describe takes each signal from the record's own fields if it has them, and
// otherwise from the start of its text.
func Describe(d *record.Document) Signals {
	text := d.Text
	if text == "" {
		text = d.Title
	}
	s, language := describeText(text[:min(len(text), describedBytes)])
	s.HasURL = s.HasURL || d.URL != ""
	if flag, ok := d.Fields[record.FieldRetweet]; ok {
		s.Retweet = flag != 0
	}
	if flag, ok := d.Fields[record.FieldReply]; ok {
		s.Reply = flag != 0
	}
	var tagged bool
	if s.English, tagged = isEnglishTag(d.Lang); !tagged {
		s.English = language.isEnglish()
	}
	return s
}

func describeText(text string) (s Signals, language languageEvidence) {
	beforePrevious, previous := "", ""
	for field := range strings.FieldsSeq(text) {
		if previous == "#" || previous == "@" { // tokenised text parts the sign from the name
			s.countTag(previous[0], field)
		}
		// "so true RT name: ..." quotes a post, but "please RT" only asks for one.
		if isRetweetMark(field) && previous == "" || isRetweetMark(previous) && !isPlea(beforePrevious) {
			s.Retweet = true
		}
		if span(field, isAlnum) == len(field) {
			language.add(field)
		} else {
			s.addField(field, &language)
		}
		beforePrevious, previous = previous, field
	}
	text = strings.TrimSpace(text)
	s.Reply = s.Mentions > 0 && text[0] == '@'
	return s, language
}

func (s *Signals) addField(field string, language *languageEvidence) {
	field, link := cutLink(field)
	s.HasURL = s.HasURL || link != ""
	for field != "" {
		var plain, tag string
		plain, tag, field = cutTag(field)
		language.add(strings.TrimFunc(plain, func(r rune) bool { return !isWordRune(r) }))
		if tag != "" {
			s.countTag(tag[0], tag[1:])
		}
	}
}

func (s *Signals) countTag(sign byte, name string) {
	switch {
	case span(name, isDigit) == len(name): // "# 1", "@ 5"
	case sign == '#':
		s.Hashtags++
	default:
		s.Mentions++
	}
}

func isPlea(field string) bool {
	return slices.Contains([]string{"please", "pls", "plz"}, strings.ToLower(field))
}

func isRetweetMark(field string) bool {
	if len(field) > 0 && (field[0] == '(' || field[0] == '"') {
		field = field[1:]
	}
	field = strings.TrimSuffix(field, ":")
	return field == "RT" || field == "rt" || field == "Rt"
}
