package input

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	grouping     = regexp.MustCompile(`[ \x{a0}\x{202f}'’](\d{3})`)
	pointDecimal = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+\.\d*|(?:,\d{3}){2,})$`)
	commaDecimal = regexp.MustCompile(`^[-+]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+),\d+(?:[eE][-+]?\d+)?$`)
	thousands    = regexp.MustCompile(`^[1-9]\d{0,2}(?:[,.]\d{3})+$`)
)

// Decimals reads the numbers of one column, which may have a decimal comma.
type Decimals struct {
	point, comma string // the first number seen with each mark
}

// Parse returns the finite number that s spells.
func (d *Decimals) Parse(s string) (float64, error) {
	x, err := strconv.ParseFloat(s, 64)
	comma := false
	if err != nil && len(s) < 100 {
		plain := strings.Replace(grouping.ReplaceAllString(s, "$1"), "−", "-", 1)
		if pointDecimal.MatchString(plain) {
			plain = strings.ReplaceAll(plain, ",", "")
		} else if comma = commaDecimal.MatchString(plain); comma {
			plain = strings.Replace(strings.ReplaceAll(plain, ".", ""), ",", ".", 1)
		}
		x, err = strconv.ParseFloat(plain, 64)
	}
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.40q is not a finite number", s)
	}
	if comma && d.comma == "" {
		d.comma = s
	} else if !comma && d.point == "" && strings.Contains(s, ".") {
		d.point = s
	}
	// Beside 2.5, the comma of 1,234 may be either mark; so may the point of 1.234 beside 2,5.
	if d.point != "" && d.comma != "" {
		return 0, fmt.Errorf("%.40q and %.40q use different decimal marks; write all numbers with a point and no grouping", d.point, d.comma)
	}
	return x, nil
}

// ParseWhole returns the whole number that s spells, also as 2.0 or 1.2e+06.
func ParseWhole(s string) (int64, error) {
	if n, err := strconv.ParseInt(s, 10, 64); err == nil {
		return n, nil
	}
	x, err := new(Decimals).Parse(s)
	if err != nil || x != math.Trunc(x) || math.Abs(x) > 1<<62 {
		return 0, fmt.Errorf("%.40q is not a whole number", s)
	}
	return int64(x), nil
}

// ParseCount is ParseWhole for a count, in which 3,054 and 3.054 are thousands.
func ParseCount(s string) (int64, error) {
	if strings.ContainsAny(s, ",.") && thousands.MatchString(s) {
		if len(s) <= len("999.000") && strings.HasSuffix(s, ".000") {
			return 0, fmt.Errorf("%q may be units or thousands; write counts as plain digits", s)
		}
		s = strings.ReplaceAll(strings.ReplaceAll(s, ",", ""), ".", "")
	}
	n, err := ParseWhole(s)
	if err != nil || n < 0 {
		return 0, fmt.Errorf("%.40q is not a count; write a whole number from 0 up", s)
	}
	return n, nil
}

// IsDigits reports whether s is one or more ASCII digits.
func IsDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}
