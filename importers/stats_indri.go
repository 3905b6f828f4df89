package importers

// `dumpindex INDEX vocabulary` puts cf before df:
//
//	TOTAL tokens documents
//	term cf df
//
// `xcount` counts the occurrences of expressions and `dxcount` their documents.
// Both print the same, with six significant digits:
//
//	#1(magnetic field):633

import (
	"errors"
	"path/filepath"
	"regexp"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var (
	vocabularyTotal = regexp.MustCompile(`^\s*TOTAL\s+\d+\s+\d+\s*$`)
	expressionCount = regexp.MustCompile(`^(.+):\s*([\d.]+(?:e\+\d+)?)\s*$`)
)

func readVocabulary(f *input.File, emit func(Statistic) error) error {
	words := make([]string, 0, 4)
	return f.Lines(func(line string) error {
		switch words = input.SplitWords(words[:0], line, cap(words)); {
		case len(words) == 3 && words[0] == "TOTAL":
			return emitCounts(emit, record.Totals, "", words[2], words[1])
		case len(words) == 3:
			return emitCounts(emit, record.TermCount, words[0], words[2], words[1])
		case len(words) == 0 || input.IsComment(line):
			return nil
		}
		return errors.New("expected `term cf df`; run dumpindex vocabulary again, since this one may be truncated")
	})
}

// eitherCount is the format of a file that may be xcount or dxcount output.
const eitherCount = "xcount or dxcount"

func countsByName(path string) string {
	for _, format := range []string{"dxcount", "xcount"} {
		if strings.Contains(strings.ToLower(filepath.Base(path)), format) {
			return format
		}
	}
	return eitherCount
}

func readExpressionCounts(f *input.File, format string, emit func(Statistic) error) error {
	if format == eitherCount {
		return errors.New("the output of xcount and of dxcount look alike; " +
			"say which this is with --stats-format xcount or --stats-format dxcount, or in the file's name")
	}
	return f.Lines(func(line string) error {
		if input.IsBlank(line) || strings.HasPrefix(line, "# ") {
			return nil
		}
		m := expressionCount.FindStringSubmatch(line)
		if m == nil {
			return errors.New("expected `expression:count`; if dumpindex wrote an error here, mend the expression and run it again")
		}
		if strings.Contains(m[2], "e") {
			f.Warnf(f.Line(), "Indri rounds counts of a million or more, such as %s, to six digits", m[2])
		}
		if format == "dxcount" {
			return emitCounts(emit, record.ExpressionCount, strings.TrimSpace(m[1]), m[2], "")
		}
		return emitCounts(emit, record.ExpressionCount, strings.TrimSpace(m[1]), "", m[2])
	})
}
