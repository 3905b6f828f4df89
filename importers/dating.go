package importers

import (
	"errors"
	"strings"
	"time"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var timeKeys = []string{"time", "datetime", "createdat", "timestamp", "date", "publishedat", "published", "publisheddate",
	"publishtime", "publishdate", "publicationdate", "pubdate", "created", "createdutc", "timestampms"}

// dating passes records on, in order, with their dates read. From a date such
// as 03/04/2011 on, it holds them until a later one shows the order of day and month.
type dating[T any] struct {
	dates *input.Dates
	emit  func(T, time.Time) error
	held  []undated[T]
	bytes int
}

type undated[T any] struct {
	item   T
	date   string
	origin record.Origin
}

// add takes an item that occupies about size bytes of text.
func (d *dating[T]) add(item T, date string, origin record.Origin, size int) error {
	t, err := d.parse(date)
	switch {
	case err != nil && !errors.Is(err, input.ErrDateOrder):
		return input.At(origin, err)
	case err == nil && len(d.held) == 0:
		return d.emit(item, t)
	}
	const overhead = 512
	d.held = append(d.held, undated[T]{item, date, origin})
	if d.bytes += size + overhead; d.dates.Settled() || d.bytes > input.MaxLoaded {
		return d.flush()
	}
	return nil
}

// flush passes on what is held, or fails if the order is still unknown.
func (d *dating[T]) flush() error {
	for _, u := range d.held {
		t, err := d.parse(u.date)
		if err != nil {
			return input.At(u.origin, err)
		}
		if err := d.emit(u.item, t); err != nil {
			return err
		}
	}
	d.held = nil
	return nil
}

func (d *dating[T]) parse(date string) (time.Time, error) {
	if isMissing(date) {
		return time.Time{}, nil
	}
	return d.dates.Parse(date)
}

// isMissing knows how pandas, R, SQL and spreadsheets write an absent value.
func isMissing(value string) bool {
	if len(value) > len("#N/A") {
		return false
	}
	switch strings.ToLower(value) {
	case "", "-", "na", "n/a", "#n/a", "nan", "nat", "none", "null", `\n`:
		return true
	}
	return false
}
