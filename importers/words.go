package importers

// Word lists are plain lines. Since a word may be a hashtag, a comment is a #
// that starts a line and stands alone or before another.
//
//	a stop list     words; Snowball's "| comment" and Indri's <stopper> are also read
//	fresh terms     words, or topic TAB words

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"secondpass/internal/input"
)

// Words reads a stop list.
func Words(ctx context.Context, path string, o Options) (words []string, err error) {
	err = o.read(ctx, path, func(f *input.File) error {
		if isMarkup(f) && input.IndexTag(f.Head(), "word") >= 0 {
			markup, err := f.Text()
			if err == nil {
				words, err = stopperWords(markup)
			}
			return err
		}
		var held budget
		return wordLines(f, func(line string) (err error) {
			line, _, _ = strings.Cut(line, "|")
			words, err = appendWords(words, line, &held)
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	return words, nil
}

// FreshTerms reads words by topic. Those under the key "" are for every topic.
func FreshTerms(ctx context.Context, path string, o Options) (map[string][]string, error) {
	terms := map[string][]string{}
	var held budget
	err := o.read(ctx, path, func(f *input.File) error {
		lines := dataLines(f)
		isCSV := len(lines) > 1 && !slices.ContainsFunc(lines[1:], func(line string) bool { return !numberedCSV.MatchString(line) })
		err := wordLines(f, func(line string) (err error) {
			topic, words := cutTopic(line, isCSV)
			if held.records == 0 && slices.Contains(topicIDKeys, input.Key(topic)) {
				return nil // a header
			}
			if topic != "" {
				if err := cmp.Or(checkID("topic", topic), held.spend(len(topic))); err != nil {
					return err
				}
			}
			terms[strings.Clone(topic)], err = appendWords(terms[topic], words, &held)
			return err
		})
		if err == nil && len(terms) == 0 {
			return errEmpty
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return terms, nil
}

var numberedCSV = regexp.MustCompile(`^"?[A-Z]*\d+"?[,;]`)

func cutTopic(line string, isCSV bool) (topic, words string) {
	end := strings.IndexByte(line, '\t')
	if isCSV {
		end = strings.IndexAny(line, ",;")
	}
	if end < 0 || input.IsBlank(line[end+1:]) && !strings.ContainsAny(line, "0123456789") {
		return "", line
	}
	return strings.Trim(line[:end], `" `), line[end+1:]
}

func wordLines(f *input.File, use func(line string) error) error {
	return f.Lines(func(line string) error {
		if input.IsBlank(line) || input.IsComment(line) && strings.IndexAny(line+" ", " \t") == 1 || strings.HasPrefix(line, "##") {
			return nil
		}
		return use(line)
	})
}

func appendWords(words []string, line string, held *budget) ([]string, error) {
	for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' }) {
		if err := held.spend(len(word)); err != nil {
			return nil, err
		}
		if word = strings.Trim(word, `"`); word != "" {
			words = append(words, strings.Clone(word))
		}
	}
	return words, nil
}
