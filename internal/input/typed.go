package input

// Arrow and Parquet have typed values, which a Field holds as text: a scalar as
// it is usually spelled, and a struct, a map or a list as JSON.

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	errLargeValue    = refusef("a value is over the limit of %d MiB; split it, or leave out its column", MaxDocument>>20)
	errLargeTypedRow = refusef("the row is over the limit of %d MiB; split it, or leave out its largest column", MaxDocument>>20)
	errDeepValue     = refusef("a column is nested deeper than the limit of %d levels; flatten it, or leave it out", MaxNesting)

	pandasIndex = regexp.MustCompile(`^__index_level_\d+__$`)
)

// typedField gives the row labels of pandas no key, as in the CSV that it writes.
func typedField(name string) Field {
	if pandasIndex.MatchString(name) {
		return Field{Name: name}
	}
	return Field{Name: name, Key: Key(name)}
}

// cleanText copies text, so that it does not hold on to its batch.
func cleanText(text string) string {
	return strings.Clone(strings.ToValidUTF8(strings.TrimSpace(text), "\ufffd"))
}

// spellFloat gives the shortest spelling. A whole number that is surely exact has
// no exponent, since pandas and spreadsheets keep ids as floats.
func spellFloat(x float64, bits int) string {
	exactBelow := 1e15
	if bits == 32 {
		exactBelow = 1 << 24
	}
	if x == math.Trunc(x) && math.Abs(x) < exactBelow {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, bits)
}

// jsonText builds a Nested value. It stops growing once it is over MaxDocument.
type jsonText struct{ text []byte }

func (j *jsonText) isFull() bool { return len(j.text) > MaxDocument }

func (j *jsonText) mark(c byte) { j.text = append(j.text, c) }

// reserve takes all the room at once for a large value, since append would leave
// several times that behind as garbage.
func (j *jsonText) reserve(n int) {
	const large, slack = MaxDocument / 16, 1 << 10
	if len(j.text)+n > large && cap(j.text) < MaxDocument {
		j.text = slices.Grow(j.text, MaxDocument+slack-len(j.text))
	}
}

// separate goes before each element or member.
func (j *jsonText) separate() {
	if last := j.text[len(j.text)-1]; last != '[' && last != '{' {
		j.mark(',')
	}
}

func (j *jsonText) key(name string) {
	j.quote(name)
	j.mark(':')
}

func (j *jsonText) scalar(value string, kind Kind) {
	switch {
	case kind == String:
		j.quote(value)
	case kind == Null, value == "NaN", strings.HasSuffix(value, "Inf"):
		j.text = append(j.text, "null"...)
	default:
		j.text = append(j.text, value...)
	}
}

func (j *jsonText) quote(s string) {
	j.reserve(len(s))
	j.mark('"')
	for i := 0; i < len(s) && !j.isFull(); i++ {
		switch c := s[i]; {
		case c == '"', c == '\\':
			j.text = append(j.text, '\\', c)
		case c == '\n':
			j.text = append(j.text, `\n`...)
		case c < ' ':
			j.text = fmt.Appendf(j.text, `\u%04x`, c)
		default:
			j.mark(c)
		}
	}
	j.mark('"')
}

// take returns what has been built, and starts again.
func (j *jsonText) take() (string, Kind, error) {
	if j.isFull() {
		return "", Null, errLargeValue
	}
	value := string(j.text)
	j.text = j.text[:0]
	if value == "null" {
		return "", Null, nil
	}
	return value, Nested, nil
}
