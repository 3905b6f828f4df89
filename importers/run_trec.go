package importers

// A TREC run has a line for each candidate, with spaces or tabs between:
//
//	topic Q0 doc rank score tag
//
// As in trec_eval, the second column and any after the sixth are ignored. A file
// may lack the Q0 or the tag throughout, and NTCIR's opens with a <SYSDESC> line.
// IndriRunQuery adds comments, and reports a query that failed in two lines:
//
//	# EXCEPTION in query 5: IndriRunQuery.cpp(410): …
//		../src/QueryEnvironment.cpp(890): Couldn't understand this query: …

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"secondpass/internal/input"
)

func (r *runReader) readTREC() error {
	columns := runColumns(dataLines(r.file))
	doc, rank, tag := slices.Index(columns, "doc"), slices.Index(columns, "rank"), slices.Index(columns, "tag")
	return r.lines(nil, func(words []string) error {
		if len(words) < len(columns) || len(words) > len(columns) && len(columns) < len(trecColumns) {
			return oddRunLine(words, columns)
		}
		// A space in the id would push the score into the place of the tag.
		if len(words) > len(trecColumns) && isNumber(words[tag]) {
			return fmt.Errorf("the line has more than 6 columns, so the document id %.80q seems to hold a space; rename it", words[2]+" "+words[3])
		}
		c := candidate{topic: words[0], doc: words[doc], line: r.file.Line()}
		if tag > 0 {
			c.tag = words[tag]
		}
		return r.parse(c, words[rank], words[rank+1])
	})
}

var trecColumns = []string{"topic", "Q0", "doc", "rank", "score", "tag"}

// runColumns leaves out Q0, the tag or both only if every line shows that, so
// that a line which was cut short is not read as another layout.
func runColumns(lines []string) []string {
	s := newSample(lines)
	noQ0 := hasRanksThenScores(s)
	switch {
	case s.width() == 4 && noQ0:
		return []string{"topic", "doc", "rank", "score"}
	case s.width() == 5 && noQ0 && !s.any(4, isNumber):
		return []string{"topic", "doc", "rank", "score", "tag"}
	case s.width() == 5 && s.isFiller(1) && s.all(3, input.IsDigits) && s.all(4, isNumber) && s.variesOrHasFraction(4):
		return trecColumns[:5]
	}
	return trecColumns
}

// hasRanksThenScores tells `topic doc rank score` from qrels, and from the score before the rank.
func hasRanksThenScores(s sample) bool {
	isFirstRank := func(cell string) bool { return cell == "0" || cell == "1" }
	isLikeScore := func(cell string) bool { return !input.IsDigits(cell) }
	return !s.isFiller(1) && s.all(2, input.IsDigits) && s.all(3, isNumber) && (s.any(2, isFirstRank) || s.any(3, isLikeScore))
}

func oddRunLine(words, columns []string) error {
	remedy := "mend or remove it, or give the file a header that names its columns"
	if len(words) == 4 {
		remedy = "if this file is qrels, give it as such; otherwise " + remedy
	}
	return fmt.Errorf("the line has %d columns, not the %d of `%s`; %s", len(words), len(columns), strings.Join(columns, " "), remedy)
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
		if isRemark(line) {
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
