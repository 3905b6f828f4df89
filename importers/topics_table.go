package importers

// Topics as a table, JSON records or Arrow have an id, a text and perhaps a time:
//
//	{"id": "1", "text": "staff cuts", "time": "2011-02-08T12:30:27Z"}
//
// A table with those columns in that order needs no header. Also read are one
// JSON object {"1": "staff cuts", …}, and lines of "1 staff cuts" or "1:staff cuts".

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

var (
	topicIDKeys   = []string{"qid", "queryid", "topicid", "id", "number", "num", "topicnumber", "topic"}
	queryKeys     = []string{"text", "query", "title", "querytext", "question", "contents", "keywords"}
	topicTimeKeys = append([]string{"querytime"}, timeKeys...)
	tweetTimeKeys = []string{"querytweettime"}

	topicLayout = input.Layout{
		Required: [][]string{topicIDKeys, append([]string{"description", "desc"}, queryKeys...)},
		Unnamed: func(cells []string) []string {
			if len(cells) == 3 && looksLikeTime(cells[2]) {
				return []string{"id", "text", "time"}
			}
			if isUnknownHeader(cells) {
				return nil
			}
			return []string{"id", "text"}
		},
	}
)

func (r *topicReader) addRow(row *input.Row) (err error) {
	if inner := wrapped(row, topicIDKeys, []string{"topics", "queries", "data"}); inner != nil {
		return eachObject(row, inner, r.addRow)
	}
	d := draftTopic{date: row.Get(topicTimeKeys), tweet: row.Get(tweetTimeKeys), line: row.Line}
	if d.ID, err = required(row, topicIDKeys); err != nil {
		return err
	}
	vector, err := r.vectors.read(row)
	if err != nil {
		return err
	}
	if vector != nil {
		d.Vector = &vector
	}
	for _, part := range r.parts {
		d.Text += fieldText(row.Find(part.keys)) + " "
	}
	return r.add(d)
}

// isTopicMap tells {"1": "text"} from a record such as {"id": "1", …}.
func isTopicMap(f *input.File) bool {
	key, start := f.FirstMember()
	return (start == '"' || start == '{') && strings.ContainsAny(key, "0123456789")
}

func (r *topicReader) readMap() error {
	return r.file.Members(func(id string, value gjson.Result, line int) error {
		if !value.IsObject() {
			return r.add(draftTopic{Topic: Topic{ID: id, Text: value.String()}, line: line})
		}
		row, err := input.ObjectRow(value.Raw, line)
		if err != nil {
			return err
		}
		row.Fields = slices.Insert(row.Fields, 0, input.Field{Key: topicIDKeys[0], Value: id})
		return r.addRow(row)
	})
}

var numberedLine = regexp.MustCompile(`^ *([\w.-]*\d)(?:[.:]? +|:|$)(.*)`)

func isNumberedLines(f *input.File) bool {
	lines := dataLines(f)
	return len(lines) > 0 && numberedLine.MatchString(lines[0]) &&
		!slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(strings.TrimSpace(line), "\t") })
}

func (r *topicReader) readLines() error {
	return r.file.Lines(func(line string) error {
		if input.IsBlank(line) || input.IsComment(line) {
			return nil
		}
		m := numberedLine.FindStringSubmatch(strings.ReplaceAll(line, "\t", " "))
		if m == nil {
			return errors.New("the line does not start with a topic number; write `id TAB text`")
		}
		return r.add(draftTopic{Topic: Topic{ID: m[1], Text: m[2]}, line: r.file.Line()})
	})
}
