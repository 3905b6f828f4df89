package input

// A date in a workbook is a number of days, in a cell whose style shows it as a date.

import (
	"encoding/xml"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

type dateStyles struct {
	from1904 bool
	custom   map[int]bool // by number format, whether it shows a date
	formats  []int        // the number format of each style
}

func (d *dateStyles) add(part *xmlPart, start xml.StartElement) error {
	switch start.Name.Local {
	case "numFmts":
		d.custom = map[int]bool{}
		return part.each(func(format xml.StartElement) error {
			d.custom[numberFormat(format)] = showsDate(xmlAttribute(format, "formatCode"))
			if len(d.custom) > maxParts {
				return errManyParts
			}
			return nil
		})
	case "cellXfs":
		return part.each(func(style xml.StartElement) error {
			if style.Name.Local == "xf" && len(d.formats) < MaxRecords {
				d.formats = append(d.formats, numberFormat(style))
			}
			return nil
		})
	}
	return nil
}

// numberFormat is 0, the general one, unless start names another.
func numberFormat(start xml.StartElement) int {
	id, _ := strconv.Atoi(xmlAttribute(start, "numFmtId"))
	return id
}

// formatLiterals are quoted text, escaped characters, colours and locales.
var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)

// showsDate is false for a time of day or a duration, which stay numbers.
func showsDate(code string) bool {
	code = strings.ToLower(formatLiterals.ReplaceAllString(code, ""))
	return strings.ContainsAny(code, "yd") || strings.Contains(code, "mmm")
}

func (d *dateStyles) isDate(style string) bool {
	i, _ := strconv.Atoi(style) // a cell that names none has the first
	if i < 0 || i >= len(d.formats) {
		return false
	}
	id := d.formats[i]
	if isDate, isCustom := d.custom[id]; isCustom {
		return isDate
	}
	// The built-in dates: Western ones, then East Asian ones.
	return id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
}

// spell returns false for a number that no spreadsheet shows as a date.
func (d *dateStyles) spell(days float64) (string, bool) {
	const year10000, march1900 = 2_958_466, 61
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case math.IsNaN(days), math.Abs(days) >= year10000:
		return "", false
	case d.from1904:
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	case days > 0 && days < march1900-1:
		days++ // the count includes 29 February 1900, which never was
	}
	milliseconds := int64(math.Round(days * secondsPerDay * 1000))
	return time.UnixMilli(epoch.UnixMilli() + milliseconds).UTC().Format(time.RFC3339Nano), true
}
