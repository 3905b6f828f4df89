package importers

// Judgements as records have a topic, a document and a grade, as BEIR's do:
//
//	query-id TAB corpus-id TAB score
//
// Quepid's have the query's text for a topic, and no grade where nobody has rated:
//
//	query,docid,rating

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/output"
	"secondpass/internal/record"
)

var subtopicKeys = []string{"subtopic", "subtopicid", "intent", "intentid", "aspect", "iteration"}

// Qrels reads judgements, and returns them by topic and document. Identical rows
// are merged, and conflicting ones are an error, unless they are for different
// subtopics: then the highest grade stands.
func Qrels(ctx context.Context, path string, o Options) (judgements []Judgement, err error) {
	r := &qrelsReader{pairs: newPairReader(path, o, newColumn("--grade-field", o.GradeField, gradeListKeys)), grade: newColumn("--grade-field", o.GradeField, gradeKeys), topics: map[string]*[]judged{}}
	k := kind{
		flag:    "--qrels-format",
		formats: []string{"trec", "beir", "ltr", "prels", "smart"},
		detect:  r.detect,
		expected: "lines of `topic 0 doc grade`, JSON, or a table whose header has topic, doc and relevance " +
			"(--topic-id-field, --doc-id-field and --grade-field name others)",
	}
	err = k.read(ctx, path, o, func(f *input.File, format string) error {
		r.file = f
		if err := r.read(format); err != nil {
			return err
		}
		if err := r.check(); err != nil {
			return err
		}
		judgements, err = r.merged()
		return err
	})
	return judgements, err
}

type qrelsReader struct {
	file  *input.File
	pairs pairReader
	grade column

	topics      map[string]*[]judged
	held        budget
	unrated     int
	anyPositive bool
	hasGrades   bool // under a better name than score
}

type judged struct {
	doc, subtopic string
	grade, line   int
}

// judgement is one as written.
type judgement struct{ topic, subtopic, doc, grade string }

func (r *qrelsReader) layout(f *input.File) input.Layout {
	return r.pairs.layout(func(cells []string) []string {
		lines := dataLines(f)
		if isKeyedByText(lines) {
			return []string{"query", "doc", "grade"}
		}
		columns, _ := qrelsColumns(newSample(lines))
		if len(columns) != len(cells) {
			return nil
		}
		return columns
	})
}

func (r *qrelsReader) detect(f *input.File) string {
	hasHeader := f.RowFormat(r.layout(f)) != ""
	switch lines := dataLines(f); {
	case isLTR(lines):
		return "ltr"
	case hasHeader || isDelimited(usualWords(lines)) || isKeyedByText(lines):
		return ""
	}
	return "trec"
}

func (r *qrelsReader) read(format string) error {
	switch format {
	case "ltr":
		return r.readLTR()
	case "trec":
		return r.readLines()
	case "prels":
		return r.readColumns(prelsColumns)
	case "smart":
		return r.readColumns(smartColumns)
	}
	return r.pairs.read(r.file, format, r.layout(r.file), r.addPair)
}

func (r *qrelsReader) addPair(p pair) (err error) {
	j := judgement{topic: p.topic, doc: p.doc, grade: "1"}
	switch {
	case p.value != nil:
		j.grade = *p.value
	case p.row != nil:
		j.subtopic = p.row.Get(subtopicKeys)
		j.grade, err = r.gradeOf(p.row, p.place > 0)
	default:
		r.file.Warnf(p.line, allRelevant)
	}
	if err != nil {
		return err
	}
	if isMissing(j.grade) {
		r.unrated++
		return nil
	}
	return r.add(j, p.line)
}

func (r *qrelsReader) gradeOf(row *input.Row, isInList bool) (string, error) {
	field := r.grade.evenIfEmpty(r.file, row)
	isRanked := isInList || row.Find(rankKeys) != nil || row.Find(pairQueryKeys) != nil && row.Find(textKeys) != nil
	switch {
	case field == nil && row.Short:
		return "", errors.New("the row has fewer cells than the table has columns; mend or remove it")
	case r.hasGrades && (field == nil || field.Key == "score"): // JSON leaves the key out
		return "", nil
	case field == nil && (len(row.Fields) == 2 || row.Find(smartColumns[2:]) != nil):
		r.file.Warnf(row.Line, allRelevant)
		return "1", nil
	case !isSingle(field):
		return "", r.grade.missing(row)
	case field.Key == "score" && r.grade.name == "" && isRanked:
		return "", errors.New("the record has a score and no grade, as a run has; check which file is which, or name the grade with --grade-field")
	}
	r.hasGrades = r.hasGrades || field.Key != "score"
	return scalar(field), nil
}

const allRelevant = "there are no grades, so every document listed is relevant"

func (r *qrelsReader) add(j judgement, line int) error {
	if err := checkIDs(j.topic, j.doc); err != nil {
		return err
	}
	grade, err := parseGrade(j.grade)
	if err != nil {
		return err
	}
	r.anyPositive = r.anyPositive || grade > 0
	rows := r.topics[j.topic]
	if rows == nil {
		rows = new([]judged)
		r.topics[strings.Clone(j.topic)] = rows
	}
	if isFiller(j.subtopic) {
		j.subtopic = ""
	}
	*rows = append(*rows, judged{strings.Clone(j.doc), strings.Clone(j.subtopic), grade, line})
	return cmp.Or(checkTopicCount(len(r.topics)), r.held.spend(len(j.topic)+len(j.subtopic)+len(j.doc)))
}

// parseGrade also reads true and false, and NTCIR's L0, L1 and so on.
func parseGrade(text string) (int, error) {
	switch {
	case strings.EqualFold(text, "true"):
		return 1, nil
	case strings.EqualFold(text, "false"):
		return 0, nil
	case isLevel(text):
		text = text[1:]
	}
	n, err := input.ParseWhole(text)
	switch {
	case err == nil && math.MinInt32 <= n && n <= math.MaxInt32:
		return int(n), nil
	case isNumber(strings.Replace(text, ",", ".", 1)):
		return 0, fmt.Errorf("the grade %.40q is not a whole number; scale the grades to whole numbers", text)
	}
	return 0, fmt.Errorf("the grade %.40q is not a number; write the grades as whole numbers, and check the order of the columns", text)
}

// check looks at the judgements as a whole.
func (r *qrelsReader) check() error {
	switch {
	case r.held.records == 0 && r.unrated > 0:
		return fmt.Errorf("none of the %d rows has a grade; rate some, or name the right column with --grade-field", r.unrated)
	case r.held.records == 0:
		return errEmpty
	case r.unrated > 0:
		r.file.Warnf(0, "skipped %s", output.Counted(r.unrated, "unrated row"))
	}
	if doc := r.onlyDocument(); doc != "" && r.isNoDocument(doc) && r.file.RowFormat(r.layout(r.file)) == "" {
		return fmt.Errorf("every judgement is of the document %q, so the columns are not those of `topic 0 doc grade`; give the file a header that names them", doc)
	}
	if id := r.pairs.namer.invented; id != "" {
		r.file.Warnf(0, "the topics are named by their text, as %.60s is; in a database they meet the topics that have it, and elsewhere those of --topics", id)
	}
	if !r.anyPositive {
		r.file.Warnf(0, "no grade is above 0, so nothing is relevant and every run scores 0")
	}
	return r.pairs.check(maps.Keys(r.topics))
}

// isNoDocument reports whether what every judgement is of is more likely a constant column.
func (r *qrelsReader) isNoDocument(doc string) bool {
	if isFiller(doc) || doc == "#" {
		return r.held.records > 1
	}
	return isLikeGrade(doc) && len(r.topics) > 1 && r.held.records > len(r.topics)
}

// onlyDocument returns "" if there are several.
func (r *qrelsReader) onlyDocument() (doc string) {
	for _, rows := range r.topics {
		for _, row := range *rows {
			if doc != "" && doc != row.doc {
				return ""
			}
			doc = row.doc
		}
	}
	return doc
}

func (r *qrelsReader) merged() ([]Judgement, error) {
	judgements := make([]Judgement, 0, r.held.records)
	for _, topic := range slices.SortedFunc(maps.Keys(r.topics), record.CompareTopics) {
		rows := *r.topics[topic]
		slices.SortFunc(rows, func(a, b judged) int {
			return cmp.Or(strings.Compare(a.doc, b.doc), strings.Compare(a.subtopic, b.subtopic), a.line-b.line)
		})
		for i, row := range rows {
			if i == 0 || rows[i-1].doc != row.doc {
				judgements = append(judgements, Judgement{Topic: topic, Doc: row.doc, Grade: row.grade})
				continue
			}
			switch earlier, last := rows[i-1], &judgements[len(judgements)-1]; {
			case earlier.grade == row.grade:
			case earlier.subtopic == row.subtopic:
				return nil, r.file.At(row.line, fmt.Errorf("document %s of topic %s has grade %d on line %d and grade %d on line %d; remove one",
					row.doc, topic, earlier.grade, earlier.line, row.grade, row.line))
			default:
				r.file.Warnf(row.line, "these are judgements by subtopic, as for diversity; each document takes its highest grade")
				last.Grade = max(last.Grade, row.grade)
			}
		}
	}
	return judgements, nil
}
