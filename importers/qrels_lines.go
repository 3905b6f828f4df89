package importers

// Judgements with no header are told apart by their columns:
//
//	topic iteration doc grade           TREC; for diversity, the second is a subtopic
//	topic doc grade                     also NTCIR, whose grades are L0, L1, …
//	topic doc grade method probability  the prels of the Million Query track
//	topic doc 0 0                       SMART, which lists only the relevant
//	topic doc doc …                     SMART's TIME, and MS MARCO's pairs

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var (
	trecQrelsColumns = []string{"topic", "iteration", "doc", "grade"}
	prelsColumns     = []string{"topic", "doc", "grade", "method", "probability"}
	smartColumns     = []string{"topic", "doc", "zero", "nought"}
)

const nameColumns = "give the file a header such as `topic doc grade`, with any names for the other columns"

func qrelsColumns(s sample) ([]string, error) {
	s = s.usual()
	hasFiller := s.isFiller(1)
	switch width := s.width(); {
	case width > 0 && s.any(width-1, endsInDelimitedGrade):
		return nil, errors.New("the first column seems to be a query's text; give the file the header `query,docid,rating`")
	case width == 2 && (s.all(1, isLevel) || s.all(1, isLikeGrade) && s.all(0, isLikeDocID) || isName(s[0][1])):
		return nil, errors.New("these 2 columns seem to end in a grade, so the topic or the document is missing; write `topic doc grade`")
	case width == 2 && !hasFiller:
		return []string{"topic", "doc"}, nil
	case width == 3 && !hasFiller:
		return []string{"topic", "doc", "grade"}, nil
	case width == 4 && !hasFiller && s.isFiller(2) && s.all(3, isZero):
		return smartColumns, nil
	case width == 4 && s.all(1, isLikeDocID) && s.all(2, isLikeGrade):
		return nil, errors.New("the documents seem to be in the second of 4 columns, not the third as in `topic 0 doc grade`; " +
			"if this is a run, give it as such; otherwise " + nameColumns)
	case width == 5 && !hasFiller && s.all(2, isLikeGrade) && s.all(3, isLikeGrade) && s.all(4, isProbability):
		return prelsColumns, nil
	case width == 5 && hasFiller && s.all(3, isNumber):
		return nil, errors.New("there are 5 columns, as in sampled or multi-aspect judgements, and either of the last two may be the grade; " + nameColumns)
	}
	return trecQrelsColumns, nil
}

var endsInDelimitedGrade = regexp.MustCompile(`[,;|].*[,;|][-\d.]*$`).MatchString

// isKeyedByText reports whether lines are `query TAB doc TAB grade`, with spaces in a query.
func isKeyedByText(lines []string) bool {
	hasText := false
	for _, line := range lines {
		cells := strings.Split(line, "\t")
		if len(cells) != 3 {
			return false
		}
		words := strings.Fields(cells[0])
		hasText = hasText || len(words) > 1 && !isFiller(words[1]) && (!isNumber(words[1]) || !strings.ContainsAny(words[0], "0123456789"))
	}
	return hasText
}

func isName(cell string) bool { return slices.Contains(gradeKeys, input.Key(cell)) }

// isLevel reports whether a grade is one of NTCIR's.
func isLevel(cell string) bool {
	return len(cell) == len("L0") && cell[0] == 'L' && input.IsDigits(cell[1:])
}

func isZero(cell string) bool { return isNumber(cell) && strings.Trim(cell, "0.") == "" }

func isLikeDocID(cell string) bool { return len(cell) > len("Q0") && !isNumber(cell) && cell != "ITER" }

func isLikeGrade(cell string) bool { return len(cell) <= len("-1") && isNumber(cell) }

func isProbability(cell string) bool {
	x, err := strconv.ParseFloat(cell, 64)
	return err == nil && 0 <= x && x <= 1
}

func (r *qrelsReader) readLines() error {
	s := newSample(dataLines(r.file))
	if isRelevantLists(s) {
		return r.readRelevantLists()
	}
	columns, err := qrelsColumns(s)
	if err != nil {
		return err
	}
	return r.readColumns(columns)
}

// eachLine calls use with up to limit words of each data line.
func (r *qrelsReader) eachLine(limit int, use func(words []string) error) error {
	var words []string
	return r.file.Lines(func(line string) error {
		words = input.SplitWords(words[:0], line, limit)
		if len(words) == 0 || input.IsComment(line) {
			return nil
		}
		return use(words)
	})
}

func (r *qrelsReader) readColumns(columns []string) error {
	doc, grade, subtopic := slices.Index(columns, "doc"), slices.Index(columns, "grade"), slices.Index(columns, "iteration")
	if grade < 0 {
		r.file.Warnf(0, allRelevant)
	}
	return r.eachLine(8, func(words []string) error {
		if len(words) != len(columns) {
			return oddQrelsLine(len(words), columns)
		}
		if slices.Equal(columns, smartColumns) && (!isZero(words[2]) || !isZero(words[3])) {
			return errors.New("the lines before are SMART's `topic doc 0 0`, and this one is not; " + nameColumns)
		}
		j := judgement{topic: words[0], doc: words[doc], grade: "1"}
		if grade > 0 {
			j.grade = words[grade]
		}
		if subtopic > 0 {
			j.subtopic = words[subtopic]
		}
		return r.add(j, r.file.Line())
	})
}

func oddQrelsLine(width int, columns []string) error {
	layout := strings.Replace(strings.Join(columns, " "), "iteration", "0", 1)
	if width == len(trecColumns) {
		return fmt.Errorf("the line has 6 columns, as a run has, not those of `%s`; check which file is which, or %s", layout, nameColumns)
	}
	return fmt.Errorf("the line has %d columns, not those of `%s`; mend it, and see that no id holds a space", width, layout)
}

// isRelevantLists wants rising numbers, a line for each topic, and more widths than a few bad lines would make.
func isRelevantLists(s sample) bool {
	widths, topics := map[int]bool{}, map[string]bool{}
	for _, cells := range s {
		docs := cells[1:]
		if !input.IsDigits(strings.Join(cells, "")) || slices.Contains(docs, "0") || !slices.IsSortedFunc(docs, record.CompareTopics) {
			return false
		}
		widths[len(cells)], topics[cells[0]] = true, true
	}
	return len(widths) > 2 && len(topics) == len(s)
}

func (r *qrelsReader) readRelevantLists() error {
	r.file.Warnf(0, allRelevant)
	return r.eachLine(input.MaxRecords+2, func(words []string) error {
		for _, doc := range words[1:] {
			if err := r.add(judgement{topic: words[0], doc: doc, grade: "1"}, r.file.Line()); err != nil {
				return err
			}
		}
		return nil
	})
}
