package importers

// Word lists are plain lines. Since a word may be a hashtag, a comment is a #
// that starts a line and stands alone or before another.
//
//	a stop list     words; Snowball's "| comment" and Indri's <stopper> are also read
//	pairs           word TAB value
//	fresh terms     words, or topic TAB words

import (
	"context"
	"errors"
	"fmt"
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
		err := wordLines(f, func(line string) (err error) {
			topic, words, found := strings.Cut(line, "\t")
			if topic = strings.TrimSpace(topic); !found || input.IsBlank(words) && !strings.ContainsAny(topic, "0123456789") {
				topic, words = "", line
			} else if held.records == 0 && slices.Contains(topicIDKeys, input.Key(topic)) {
				return nil // a header
			}
			terms[topic], err = appendWords(terms[topic], words, &held)
			return errors.Join(err, held.spend(len(topic)))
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

var (
	pairWordKeys = []string{"word", "term", "token", "surface", "abbreviation", "abbrev", "abbr", "short", "slang", "key", "from", "internalid", "docid", "id"}
	pairLayout   = input.Layout{Spaced: true, Unnamed: func([]string) []string { return []string{"word", "value"} }}
)

// Pairs reads a table of two columns, such as words and their stems. It may have a header.
func Pairs(ctx context.Context, path string, o Options) (map[string]string, error) {
	pairs := map[string]string{}
	var held budget
	k := kind{detect: func(*input.File) string { return "" }, expected: "lines of `word TAB value`"}
	o.Format = ""
	err := k.read(ctx, path, o, func(f *input.File, _ string) error {
		return f.Rows("", pairLayout, func(row *input.Row) error {
			if len(row.Fields) != 2 || row.Fields[0].Value == "" || row.Fields[1].Value == "" {
				return errors.New("expected `word TAB value`; mend or remove the line")
			}
			word, value := row.Fields[0].Value, row.Fields[1].Value
			if earlier, repeated := pairs[word]; repeated && earlier != value {
				return fmt.Errorf("%.40q is given as both %.40q and %.40q; remove one", word, earlier, value)
			}
			if held.records > 0 || !isPairHeader(word, value) {
				pairs[strings.Clone(word)] = strings.Clone(value)
			}
			return held.spend(len(word) + len(value))
		})
	})
	if err != nil {
		return nil, err
	}
	return pairs, nil
}

// isPairHeader tells "word stem" from "word word", which is the stem of "word".
func isPairHeader(word, value string) bool {
	return slices.Contains(pairWordKeys, input.Key(word)) && !strings.HasPrefix(input.Key(value), input.Key(word)[:2])
}
