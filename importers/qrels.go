package importers

// Judgements come as TREC's four columns, or the same without the second:
//
//	topic iteration doc grade
//
// They may also be a table with a header, such as BEIR's
//
//	query-id TAB corpus-id TAB score
//
// or JSON records, nested JSON or Arrow.

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var (
	gradeKeys = []string{"relevance", "rel", "grade", "label", "judgement", "judgment", "relevancy", "relevant", "rating", "score"}

	qrelsLayout = input.Layout{
		Required: [][]string{topicKeys, docKeys},
		Spaced:   true,
		Unnamed: func(cells []string) []string {
			return map[int][]string{3: {"topic", "doc", "grade"}, 4: {"topic", "iteration", "doc", "grade"}}[len(cells)]
		},
	}
	qrelsKind = kind{
		flag:    "--qrels-format",
		formats: []string{"trec", "beir"},
		detect: func(f *input.File) string {
			if f.RowFormat(qrelsLayout) != "" || isDelimited(usualWords(dataLines(f))) {
				return ""
			}
			return "trec"
		},
		expected: "lines of `topic 0 doc grade`, JSON, or a table whose header has topic, doc and relevance",
	}
)

// Qrels reads judgements, and returns them by topic and document. Identical rows
// are merged, and conflicting ones are an error.
func Qrels(ctx context.Context, path string, o Options) (judgements []Judgement, err error) {
	err = qrelsKind.read(ctx, path, o, func(f *input.File, format string) error {
		r := qrelsReader{file: f, topics: map[string]*[]judged{}}
		if err := r.read(format); err != nil {
			return err
		}
		judgements, err = r.merged()
		return err
	})
	return judgements, err
}

type qrelsReader struct {
	file   *input.File
	topics map[string]*[]judged
	held   budget
}

type judged struct {
	doc         string
	grade, line int
}

func (r *qrelsReader) read(format string) error {
	switch {
	case format == "trec":
		return r.readTREC()
	case isNested(r.file):
		return readNested(r.file, r.add)
	}
	return r.file.Rows(format, qrelsLayout, func(row *input.Row) error {
		topic, doc, err := rowIDs(row)
		if err != nil {
			return err
		}
		grade, err := required(row, gradeKeys)
		if err != nil {
			return err
		}
		return r.add(topic, doc, grade, row.Line)
	})
}

func (r *qrelsReader) readTREC() error {
	columns := []string{"topic", "0", "doc", "grade"}
	if usual := usualWords(dataLines(r.file)); len(usual) == 3 && usual[1] != "0" && usual[1] != "Q0" {
		columns = slices.Delete(columns, 1, 2)
	}
	words := make([]string, 0, 8)
	return r.file.Lines(func(line string) error {
		words = input.SplitWords(words[:0], line, cap(words))
		switch n := len(words); {
		case n == 0 || input.IsComment(line):
			return nil
		case n == len(columns):
			return r.add(words[0], words[n-2], words[n-1], r.file.Line())
		case n == 6:
			return fmt.Errorf("the line has 6 columns, as a run has, not those of `%s`; check which file is which", strings.Join(columns, " "))
		default:
			return fmt.Errorf("the line has %d columns, not those of `%s`; mend it, and see that no id holds a space", n, strings.Join(columns, " "))
		}
	})
}

func (r *qrelsReader) add(topic, doc, grade string, line int) error {
	if err := checkIDs(topic, doc); err != nil {
		return err
	}
	n, err := input.ParseWhole(grade)
	if err != nil || n < math.MinInt32 || n > math.MaxInt32 {
		return fmt.Errorf("the grade %.40q is not a whole number; scale the grades to whole numbers", grade)
	}
	rows := r.topics[topic]
	if rows == nil {
		rows = new([]judged)
		r.topics[strings.Clone(topic)] = rows
	}
	*rows = append(*rows, judged{strings.Clone(doc), int(n), line})
	return cmp.Or(checkTopicCount(len(r.topics)), r.held.spend(len(topic)+len(doc)))
}

func (r *qrelsReader) merged() ([]Judgement, error) {
	if r.held.records == 0 {
		return nil, errEmpty
	}
	judgements := make([]Judgement, 0, r.held.records)
	for _, topic := range slices.SortedFunc(maps.Keys(r.topics), record.CompareTopics) {
		rows := *r.topics[topic]
		slices.SortFunc(rows, func(a, b judged) int { return cmp.Or(strings.Compare(a.doc, b.doc), a.line-b.line) })
		for i, row := range rows {
			if i == 0 || rows[i-1].doc != row.doc {
				judgements = append(judgements, Judgement{Topic: topic, Doc: row.doc, Grade: row.grade})
			} else if earlier := rows[i-1]; earlier.grade != row.grade {
				return nil, r.file.At(row.line, fmt.Errorf("document %s of topic %s has grade %d on line %d and grade %d on line %d; remove one",
					row.doc, topic, earlier.grade, earlier.line, row.grade, row.line))
			}
		}
	}
	return judgements, nil
}
