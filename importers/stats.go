package importers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

// Statistics reads an engine's counts of terms and expressions, and its totals.
func Statistics(ctx context.Context, path string, o Options) iter.Seq2[Statistic, error] {
	return stream(func(emit func(Statistic) error) error {
		columns := newTermColumns(o)
		k := kind{
			flag:    "--stats-format",
			formats: []string{"vocabulary", "stats", "invlist", "xcount", "dxcount", "manifest", "highfreqterms"},
			detect:  func(f *input.File) string { return detectStatistics(f, columns) },
			expected: "the output of dumpindex (vocabulary, stats, xcount, dxcount) or HighFreqTerms, " +
				"or a table whose header has term, df and cf (--term-field, --df-field and --cf-field name others)",
		}
		err := k.read(ctx, path, o, func(f *input.File, format string) error {
			found := false
			err := readStatistics(f, format, columns, func(s Statistic) error {
				found = true
				return emit(s)
			})
			if err == nil && !found {
				return errEmpty
			}
			return err
		})
		// Indri prints nothing when there was nothing to count.
		if errors.Is(err, errEmpty) && countsByName(cmp.Or(o.Format, path)) != eitherCount {
			o.warnf("%s holds no counts", path)
			return nil
		}
		return err
	})
}

func detectStatistics(f *input.File, columns termColumns) string {
	lines := f.HeadLines()
	switch {
	case len(lines) == 0 || f.RowFormat(columns.layout()) != "":
		return ""
	case vocabularyTotal.MatchString(lines[0]):
		return "vocabulary"
	case isInvlist(f):
		return "invlist"
	case isMarkup(f) && input.IndexTag(f.Head(), "parameters") >= 0:
		return "manifest"
	case strings.Contains(f.Head(), "docFreq = "):
		return "highfreqterms"
	case isTotals(f) && countsByName(f.Name) == eitherCount:
		return "stats"
	case expressionCount.MatchString(lines[0]) && expressionCount.MatchString(lines[len(lines)-1]):
		return countsByName(f.Name)
	}
	return ""
}

func readStatistics(f *input.File, format string, columns termColumns, emit func(Statistic) error) error {
	switch format {
	case "vocabulary":
		return readVocabulary(f, emit)
	case "invlist":
		return invlistLines(f, emit, func(string, []string) error { return nil })
	case "manifest":
		return readIndexManifest(f, emit)
	case "highfreqterms":
		return readHighFreqTerms(f, emit)
	case "stats":
		return readTotals(f, emit)
	case "xcount", "dxcount", eitherCount:
		return readExpressionCounts(f, format, emit)
	}
	return columns.read(f, format, emit)
}

// emitCounts passes on a statistic from its counts as written. An empty one is unknown.
func emitCounts(emit func(Statistic) error, kind record.StatisticKind, key, df, cf string) (err error) {
	s := Statistic{Kind: kind, Key: key}
	if s.DF, err = parseCount(df); err != nil {
		return err
	}
	if s.CF, err = parseCount(cf); err != nil {
		return err
	}
	if kind == record.TermCount && s.CF != record.Unknown && s.DF > s.CF {
		return fmt.Errorf("the term %.40q is in %d documents but occurs only %d times; check that df and cf are not swapped", key, s.DF, s.CF)
	}
	return emit(s)
}

func parseCount(s string) (int64, error) {
	if s == "" || s == "-1" { // Lucene's count for a field without frequencies
		return record.Unknown, nil
	}
	return input.ParseCount(s)
}
