package importers

// Topics may be lines with no tab:
//
//	1 staff cuts
//	wt09-1:staff cuts                      the Web and Terabyte tracks
//	20001:4:staff cuts                     the Million Query track, with a priority
//	enwiki:Green%20turtle/Habitat          TREC CAR, whose ids are their text

import (
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"secondpass/internal/input"
)

var (
	numberedLine    = regexp.MustCompile(`^ *([\w.-]*\d)(?:[.:]? +|:|$)(.*)`)
	prioritisedLine = regexp.MustCompile(`^(\d+):[1-4]:(.*)`)
	headingLine     = regexp.MustCompile(`^((?:enwiki|tqa2?):(\S+))$`)
)

func isNumberedLines(f *input.File) bool {
	lines := dataLines(f)
	return len(lines) > 0 && (numberedLine.MatchString(lines[0]) || headingLine.MatchString(lines[0])) &&
		!slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(strings.TrimSpace(line), "\t") })
}

func (r *topicReader) readLines() error {
	pattern := numberedLine
	for _, narrower := range []*regexp.Regexp{prioritisedLine, headingLine} {
		if !slices.ContainsFunc(dataLines(r.file), func(line string) bool { return !narrower.MatchString(line) }) {
			pattern = narrower
		}
	}
	return r.file.Lines(func(line string) error {
		if input.IsBlank(line) || input.IsComment(line) {
			return nil
		}
		m := pattern.FindStringSubmatch(strings.ReplaceAll(line, "\t", " "))
		if m == nil {
			return errors.New("the line does not start with a topic number as the first ones do; write `id TAB text`")
		}
		text := m[2]
		if heading, err := url.PathUnescape(strings.ReplaceAll(text, "/", " ")); pattern == headingLine && err == nil {
			text = strings.ToValidUTF8(heading, " ")
		}
		return r.add(draftTopic{Topic: Topic{ID: m[1], Text: text}, line: r.file.Line()})
	})
}
