package importers

// Term counts as a table, JSON records or Arrow have a term and one or both of
// df and cf, in any order:
//
//	term TAB df TAB cf
//
// With no header the term comes first, and df is the count that is never the larger.

import (
	"errors"
	"slices"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var (
	termKeys = []string{"term", "word", "token", "stem"}
	dfKeys   = []string{"df", "docfreq", "documentfrequency", "docfrequency"}
	cfKeys   = []string{"cf", "ctf", "ttf", "totaltf", "totaltermfreq", "collectionfrequency", "collectionfreq"}

	// The counts come first here because a term, unlike an id, may start with #.
	statsLayout = input.Layout{Required: [][]string{slices.Concat(dfKeys, cfKeys), termKeys}, Spaced: true}
)

func readTermTable(f *input.File, format string, emit func(Statistic) error) error {
	layout := statsLayout
	layout.Unnamed = func(cells []string) []string {
		if len(cells) != 3 {
			return nil
		}
		return countOrder(dataLines(f))
	}
	return f.Rows(format, layout, func(row *input.Row) error {
		term, err := required(row, termKeys)
		if err != nil && row.Find(totalKeys) != nil {
			return emitTotals(emit, row.Get(documentTotalKeys), row.Get(tokenTotalKeys), row.Get(termTotalKeys))
		}
		df, cf := row.Get(dfKeys), row.Get(cfKeys)
		switch {
		case err != nil:
			return err
		case df == "" && cf == "", row.Short:
			return errors.New("the row lacks its df or cf; fill it in or remove the row")
		case term == "":
			f.Warnf(row.Line, "rows with an empty term are left out")
			return nil
		}
		return emitCounts(emit, record.TermCount, term, df, cf)
	})
}

// countOrder names the columns of lines that end in two counts, if they show which is df.
func countOrder(lines []string) []string {
	var rising, falling bool
	for _, line := range lines {
		cells := looseCells(line)
		if len(cells) < 2 {
			return nil
		}
		a, errA := input.ParseCount(cells[len(cells)-2])
		b, errB := input.ParseCount(cells[len(cells)-1])
		if errA != nil || errB != nil {
			return nil
		}
		rising, falling = rising || a < b, falling || a > b
	}
	switch {
	case rising == falling:
		return nil
	case rising:
		return []string{"term", "df", "cf"}
	}
	return []string{"term", "cf", "df"}
}
