package importers

// Term counts as a table, JSON records or Arrow have a term and one or both of
// df and cf, in any order:
//
//	term TAB df TAB cf
//
// With no header the term comes first, and df is the count that is never the larger.

import (
	"errors"
	"fmt"
	"slices"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var (
	termKeys = []string{"term", "word", "token", "stem"}
	dfKeys   = []string{"df", "docfreq", "documentfrequency", "docfrequency"}
	cfKeys   = []string{"cf", "ctf", "ttf", "totaltf", "totaltermfreq", "collectionfrequency", "collectionfreq"}
)

type termColumns struct{ term, df, cf column }

func newTermColumns(o Options) termColumns {
	return termColumns{newColumn("--term-field", o.TermField, termKeys), newColumn("--df-field", o.DFField, dfKeys), newColumn("--cf-field", o.CFField, cfKeys)}
}

func (c termColumns) layout() input.Layout {
	// The counts come first here because a term, unlike an id, may start with #.
	return input.Layout{Required: [][]string{slices.Concat(c.df.allKeys(), c.cf.allKeys()), c.term.allKeys()}, Spaced: true}
}

func (c termColumns) read(f *input.File, format string, emit func(Statistic) error) error {
	layout := c.layout()
	layout.Unnamed = func(cells []string) []string {
		if len(cells) != 3 {
			return nil
		}
		return countOrder(dataLines(f))
	}
	return eachRecord(f, format, layout, func(row *input.Row) error {
		term, err := c.term.required(f, row)
		if err != nil && row.Find(totalKeys) != nil {
			return emitTotals(emit, row.Get(documentTotalKeys), row.Get(tokenTotalKeys), row.Get(termTotalKeys))
		}
		df, cf := scalar(c.df.orUsual(f, row)), scalar(c.cf.orUsual(f, row))
		switch {
		case err != nil:
			return err
		case c.df.orUsual(f, row) == nil && c.cf.orUsual(f, row) == nil && !row.Short:
			return fmt.Errorf("the record has neither df nor cf; it has %s: name them with --df-field or --cf-field", row.Names())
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
