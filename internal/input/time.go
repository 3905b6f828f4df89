package input

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// zones holds the offsets, in hours, of the names that have one common meaning.
// time.Parse would take a name that the machine does not use for UTC.
var zones = map[string]int{
	"z": 0, "ut": 0, "utc": 0, "gmt": 0,
	"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
	"akst": -9, "akdt": -8, "hst": -10,
	"wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3,
	"hkt": 8, "sgt": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
}

var (
	clockPattern = regexp.MustCompile(`(?:t|\b)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9})\d*)?)?\s*(?:([ap])\.?m\b\.?)?` +
		`(?:\s*(?:gmt|utc)?\s*([-+])(\d\d?):?(\d\d)?\b(?:\s*\(.*\)|\[.*\])?)?`)
	ordinalPattern = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th)$`)
	compactLayouts = []string{"20060102", "200601021504", "20060102150405", "20060102T150405", "20060102T150405Z0700", "2006"}
	errNoDate      = errors.New("write it like 2011-02-08 or 2011-02-08T12:30:27Z")
)

// ParseTime reads a date or an instant, and returns it in UTC. No zone means UTC.
func ParseTime(s string) (time.Time, error) {
	return new(Dates).Parse(s)
}

// readings holds what a text means if the day comes first, and if the month
// does. An impossible reading is zero.
type readings struct{ dmy, mdy time.Time }

func parseReadings(s string) (readings, error) {
	for _, layout := range [...]string{time.RFC3339, time.RubyDate, time.DateOnly} {
		if t, err := time.Parse(layout, s); err == nil {
			return readings{t.UTC(), t.UTC()}, nil
		}
	}
	if t, ok := parseDateTools(s); ok {
		return readings{t, t}, nil
	}
	for _, layout := range compactLayouts {
		if len(s) > len(layout) || len(s) < min(len(layout), len("20060102T150405")) {
			continue
		}
		if t, err := time.Parse(layout, s); err == nil && t.Year() >= 1500 && t.Year() <= 2200 {
			return readings{t.UTC(), t.UTC()}, nil
		}
	}
	if whole, fraction, _ := strings.Cut(s, "."); IsDigits(whole) && IsDigits(fraction+"0") {
		t, err := parseEpoch(whole, fraction)
		return readings{t, t}, err
	}
	if len(s) > 100 {
		return readings{}, errNoDate
	}
	return parseWritten(strings.ToLower(strings.Join(strings.Fields(s), " ")))
}

// parseDateTools reads the month, the hour and the millisecond as Lucene's DateTools writes them.
// As seconds since 1970, the first would be in that January, and the second between 2030 and 2036.
func parseDateTools(s string) (time.Time, bool) {
	const seconds = "20060102150405"
	var layout string
	text := s
	switch len(s) {
	case len("200601"), len("2006010215"):
		layout = seconds[:len(s)]
	case len(seconds + "000"):
		layout, text = seconds+".000", s[:len(seconds)]+"."+s[len(seconds):]
	default:
		return time.Time{}, false
	}
	t, err := time.Parse(layout, text)
	return t, err == nil && IsDigits(s) && t.Year() >= 1900 && t.Year() < 2100
}

// parseEpoch reads seconds since 1970, or a finer unit if there are too many digits for seconds.
func parseEpoch(whole, fraction string) (time.Time, error) {
	n, err := strconv.ParseInt(whole, 10, 64)
	switch {
	case err != nil, len(whole) == 8 && (whole[:2] == "19" || whole[:2] == "20"):
		return time.Time{}, errNoDate
	case n >= 20_000 && n < 60_000:
		return time.Time{}, errors.New("it looks like a spreadsheet's day number; format the column as a date")
	case n < 1e11:
		return time.Unix(n, int64(nanoseconds(fraction))).UTC(), nil
	case n < 1e14:
		return time.UnixMilli(n).UTC(), nil
	case n < 1e16:
		return time.UnixMicro(n).UTC(), nil
	case n < 1e17*3:
		return time.Time{}, errNoDate // more likely a tweet id than a time
	}
	return time.Unix(0, n).UTC(), nil
}

func nanoseconds(fraction string) int {
	return atoi((fraction + "000000000")[:9])
}

// atoi is for digits that a pattern has matched; none are 0.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// written is a date taken apart.
type written struct {
	numbers  []string
	month    time.Month    // if given by name
	clock    time.Duration // since midnight
	offset   time.Duration
	zoned    bool
	yearLast bool // the year follows the clock, as in Twitter's form
}

func parseWritten(s string) (readings, error) {
	var w written
	if m := clockPattern.FindStringSubmatch(s); m != nil {
		if err := w.setClock(m); err != nil {
			return readings{}, err
		}
		before, after, _ := strings.Cut(s, m[0])
		s, w.yearLast = before+" "+after, before != "" && strings.ContainsAny(after, "0123456789")
	}
	for word := range strings.FieldsFuncSeq(s, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",./-", r) }) {
		if err := w.add(word); err != nil {
			return readings{}, err
		}
	}
	r := w.readings(strings.Count(s, ".") == 2)
	if r.dmy.IsZero() && r.mdy.IsZero() {
		return r, errNoDate
	}
	return r, nil
}

func (w *written) setClock(m []string) error {
	hour, minute, second := atoi(m[1]), atoi(m[2]), atoi(m[3])
	if hour > 23 || minute > 59 || second > 60 || m[5] != "" && hour > 12 || atoi(m[7]) > 14 {
		return errNoDate
	}
	switch m[5] {
	case "a":
		hour %= 12
	case "p":
		hour = hour%12 + 12
	}
	w.clock = time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(nanoseconds(m[4]))
	w.offset, w.zoned = time.Duration(atoi(m[7])*60+atoi(m[8]))*time.Minute, m[6] != ""
	if m[6] == "-" {
		w.offset = -w.offset
	}
	return nil
}

func (w *written) add(word string) error {
	if word = ordinalPattern.ReplaceAllString(word, "$1"); IsDigits(word) && len(word) <= 4 {
		w.numbers = append(w.numbers, word)
		return nil
	}
	if hours, ok := zones[word]; ok {
		if !w.zoned {
			w.offset = time.Duration(hours) * time.Hour
		}
		return nil
	}
	abbreviates := func(name fmt.Stringer) bool {
		return len(word) >= 3 && strings.HasPrefix(strings.ToLower(name.String()), word)
	}
	for i := range 12 {
		if month := time.Month(i + 1); abbreviates(month) && w.month == 0 {
			w.month = month
			return nil
		}
		if abbreviates(time.Weekday(i%7)) || word == "at" || word == "of" {
			return nil
		}
	}
	return fmt.Errorf("%.20q is no month or known time zone; %w", word, errNoDate)
}

func (w *written) readings(dotted bool) readings {
	n := w.numbers
	var t time.Time
	switch {
	case w.month != 0 && len(n) == 2 && len(n[0]) == 4:
		t = w.instant(n[0], int(w.month), n[1])
	case w.month != 0 && len(n) == 2 && (len(n[1]) == 4 || !w.yearLast):
		// After the clock, two digits are a year cut short.
		t = w.instant(n[1], int(w.month), n[0])
	case w.month != 0 && len(n) == 1 && len(n[0]) == 4:
		t = w.instant(n[0], int(w.month), "1")
	case w.month != 0:
	case len(n) == 2 && len(n[0]) == 4:
		t = w.instant(n[0], atoi(n[1]), "1")
	case len(n) != 3:
	case len(n[0]) == 4:
		t = w.instant(n[0], atoi(n[1]), n[2])
	case dotted && atoi(n[1]) <= 12:
		t = w.instant(n[2], atoi(n[1]), n[0])
	default:
		return readings{dmy: w.instant(n[2], atoi(n[1]), n[0]), mdy: w.instant(n[2], atoi(n[0]), n[1])}
	}
	return readings{t, t}
}

// instant returns the zero time if there is no such day.
func (w *written) instant(year string, month int, day string) time.Time {
	layout := "2006-1-2"
	if len(year) == 2 {
		layout = "06-1-2"
	}
	midnight, err := time.Parse(layout, year+"-"+strconv.Itoa(month)+"-"+day)
	if err != nil {
		return time.Time{}
	}
	return midnight.Add(w.clock - w.offset)
}
