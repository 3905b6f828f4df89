package input

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

// ErrDateOrder is the error for a date such as 03/04/2011, while nothing has
// shown whether the day or the month comes first.
var ErrDateOrder = errors.New("the day or the month may come first; say which with --date-order dmy or --date-order mdy")

// Dates reads the dates of one file, and learns their order from any that has
// only one reading.
type Dates struct {
	order  string
	reason string // what settled the order
}

// NewDates returns a reader for the given order: "dmy", "mdy", or "" to learn it.
func NewDates(order string) (*Dates, error) {
	if order = strings.ToLower(order); order != "" && order != "dmy" && order != "mdy" {
		return nil, fmt.Errorf("--date-order %q is unknown; use dmy or mdy", order)
	}
	return &Dates{order: order, reason: "--date-order " + order}, nil
}

// Settled reports whether the order is known.
func (d *Dates) Settled() bool { return d.order != "" }

// Parse returns the instant that s names, in UTC.
func (d *Dates) Parse(s string) (time.Time, error) {
	r, err := parseReadings(strings.TrimSpace(s))
	if err != nil {
		return time.Time{}, fmt.Errorf("cannot read the date %.60q: %w", s, err)
	}
	if r.dmy.Equal(r.mdy) {
		return r.dmy, nil
	}
	if !d.Settled() {
		switch {
		case r.mdy.IsZero():
			d.order = "dmy"
		case r.dmy.IsZero():
			d.order = "mdy"
		default:
			return time.Time{}, fmt.Errorf("in the date %q %w", s, ErrDateOrder)
		}
		d.reason = fmt.Sprintf("the earlier %q", s)
	}
	t := r.dmy
	if d.order == "mdy" {
		t = r.mdy
	}
	if t.IsZero() {
		return t, fmt.Errorf("the date %q has day and month in another order than %s; check --date-order, or write all dates like 2011-02-08", s, d.reason)
	}
	return t, nil
}
