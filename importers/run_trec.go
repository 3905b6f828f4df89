package importers

// A TREC run has a line for each candidate, with spaces or tabs between:
//
//	topic Q0 doc rank score tag
//
// As in trec_eval, the second column and any after the sixth are ignored.
// IndriRunQuery adds comments, and reports a query that failed in two lines:
//
//	# EXCEPTION in query 5: IndriRunQuery.cpp(410): …
//		../src/QueryEnvironment.cpp(890): Couldn't understand this query: …

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"secondpass/internal/input"
)

func (r *runReader) readTREC() error {
	return r.lines(nil, func(words []string) error {
		if len(words) < 6 {
			return shortRunLine(words)
		}
		// A space in the id would push the score into the place of the tag.
		if len(words) > 6 {
			if _, err := strconv.ParseFloat(words[5], 64); err == nil {
				return fmt.Errorf("the line has more than 6 columns, so the document id %.80q seems to hold a space; rename it", words[2]+" "+words[3])
			}
		}
		return r.parse(candidate{topic: words[0], doc: words[2], tag: words[5], line: r.file.Line()}, words[3], words[4])
	})
}

func shortRunLine(words []string) error {
	remedy := "mend or remove it, or give the file a header that names its columns"
	if len(words) == 4 {
		remedy = "if this file is qrels, give it as such; otherwise " + remedy
	}
	return fmt.Errorf("the line has %d columns, not the 6 of `topic Q0 doc rank score tag`; %s", len(words), remedy)
}

var indriException = regexp.MustCompile(`^# EXCEPTION in query (\S+?):(?:\s|$)`)

// lines calls use with the words of each data line, and comment, if it is not
// nil, with each comment.
func (r *runReader) lines(comment func(string), use func(words []string) error) error {
	words := make([]string, 0, 7)
	inException := false
	return r.file.Lines(func(line string) error {
		if inException = inException && strings.HasPrefix(line, "\t"); inException {
			return nil
		}
		if input.IsComment(line) {
			inException = r.noteException(line)
			if comment != nil {
				comment(line)
			}
			return nil
		}
		if words = input.SplitWords(words[:0], line, cap(words)); len(words) == 0 {
			return nil
		}
		return use(words)
	})
}

// maxFailures bounds the warnings about failed queries.
const maxFailures = 10_000

func (r *runReader) noteException(line string) bool {
	m := indriException.FindStringSubmatch(line)
	if m != nil && len(r.failed) < maxFailures {
		topic := strings.Clone(m[1][:min(len(m[1]), maxID)])
		r.failed = append(r.failed, topic)
		r.options.warnf("%s: Indri failed on topic %s, so the run lacks it; a comma or other punctuation in the query is the usual cause",
			r.file.Origin(r.file.Line()), topic)
	}
	return m != nil
}
