package importers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"secondpass/internal/indri"
	"secondpass/internal/input"
	"secondpass/internal/record"
)

var topicsKind = kind{
	flag:     "--topics-format",
	formats:  []string{"trec", "microblog", "xml", "indri", "lines"},
	detect:   detectTopics,
	expected: "TREC <top> or <topic> elements, an Indri parameter file, lines of `id TAB text`, JSONL, or a table whose header has id and text",
}

// Topics reads queries, and returns them in the order of the file.
func Topics(ctx context.Context, path string, o Options) ([]Topic, error) {
	parts, err := topicParts(o.TopicField)
	if err != nil {
		return nil, err
	}
	dates, err := input.NewDates(o.DateOrder)
	if err != nil {
		return nil, err
	}
	r := &topicReader{parts: parts, places: map[string]topicPlace{}, vectors: newVectorColumn(o)}
	r.dating = dating[draftTopic]{dates: dates, emit: r.keep}
	err = topicsKind.read(ctx, path, o, func(f *input.File, format string) error {
		r.file = f
		if err := r.read(format); err != nil {
			return err
		}
		// With none at all, an encoder may be meant to make them. If there is no encoder, the job says so.
		if r.vectors.found > 0 {
			r.vectors.report(o, r.held.records, "topics")
		}
		return r.finish()
	})
	if err != nil {
		return nil, err
	}
	return r.topics, nil
}

func detectTopics(f *input.File) string {
	switch head := f.Head(); {
	case f.RowFormat(topicLayout) != "":
		return ""
	case isMarkup(f) && input.IndexTag(head, "top") < 0 && input.IndexTag(head, "topic") < 0:
		return "indri"
	case isMarkup(f):
		return "trec"
	case isNumberedLines(f):
		return "lines"
	}
	return ""
}

// isMarkup reports whether the file starts with a tag, perhaps below a title.
func isMarkup(f *input.File) bool {
	lines := dataLines(f)
	for _, line := range lines[:min(len(lines), 20)] {
		if strings.HasPrefix(strings.TrimSpace(line), "<") {
			return true
		}
		if strings.ContainsAny(line, "\t<\"") {
			break
		}
	}
	return false
}

// topicPart is one way in which a topic states its need.
type topicPart struct {
	tags, keys []string
}

func topicParts(names string) ([]topicPart, error) {
	var parts []topicPart
	for name := range strings.SplitSeq(strings.ToLower(names), ",") {
		switch strings.TrimSpace(name) {
		case "", "title", "query":
			parts = append(parts, topicPart{[]string{"title", "query", "en-title"}, queryKeys})
		case "desc", "description":
			parts = append(parts, topicPart{[]string{"desc", "description", "question", "en-desc"}, []string{"description", "desc"}})
		case "narr", "narrative":
			parts = append(parts, topicPart{[]string{"narr", "narrative", "en-narr"}, []string{"narrative", "narr"}})
		default:
			return nil, fmt.Errorf("--topic-field %q is unknown; use title, desc or narr, with commas between several", name)
		}
	}
	return parts, nil
}

// draftTopic is a topic as its file gives it.
type draftTopic struct {
	Topic
	date, tweet string
	line        int
}

type topicPlace struct{ index, line int }

type topicReader struct {
	file    *input.File
	parts   []topicPart
	dating  dating[draftTopic]
	held    budget
	vectors vectorColumn

	topics []Topic
	places map[string]topicPlace
	cut    []draftTopic // those whose year was cut short
}

func (r *topicReader) read(format string) error {
	switch format {
	case "trec", "microblog", "xml":
		return r.readTREC()
	case "indri":
		return r.readIndri()
	case "lines":
		return r.readLines()
	}
	if isTopicMap(r.file) {
		return r.readMap()
	}
	layout := topicLayout
	layout.Lists = r.vectors.isWanted()
	return r.file.Rows(format, layout, r.addRow)
}

var cutYear = regexp.MustCompile(`^(\w{3} \w{3} +\d\d? [\d:]{8} \S+)(?: \d{0,3})?$`)

func (r *topicReader) add(d draftTopic) error {
	size := len(d.ID) + len(d.Text) + len(d.Structured) + 4*len(record.VectorOfTopic(d.Topic))
	if err := cmp.Or(checkID("topic", d.ID), r.held.spend(size), checkTopicCount(r.held.records)); err != nil {
		return err
	}
	d.ID, d.Text = strings.Clone(d.ID), input.OneLine(d.Text)
	if d.Structured == "" && strings.HasPrefix(d.Text, "#") && indri.HasOperators(d.Text) {
		if query, err := indri.Parse(d.Text); err == nil {
			d.Structured, d.Text = d.Text, query.Words()
		}
	}
	if d.Time, d.TweetTimes = record.TweetTime(d.tweet); d.TweetTimes {
		d.date = ""
	} else if !isMissing(d.tweet) && !input.IsDigits(d.tweet) {
		return fmt.Errorf("the querytweettime %.40q is not a tweet id; if a spreadsheet rounded it, export it again as text", d.tweet)
	}
	date := d.date
	if cutYear.MatchString(date) {
		if _, err := input.ParseTime(date); err != nil {
			r.cut, date = append(r.cut, d), ""
		}
	}
	return r.dating.add(d, date, r.file.Origin(d.line), size)
}

func (r *topicReader) keep(d draftTopic, t time.Time) error {
	if !d.TweetTimes {
		d.Time = t
	}
	earlier, repeated := r.places[d.ID]
	if !repeated {
		r.places[d.ID] = topicPlace{len(r.topics), d.line}
		r.topics = append(r.topics, d.Topic)
	} else if !sameTopic(r.topics[earlier.index], d.Topic) {
		return r.file.At(d.line, fmt.Errorf("topic %s is given in two ways, on lines %d and %d; remove or renumber one", d.ID, earlier.line, d.line))
	}
	return nil
}

func sameTopic(a, b Topic) bool {
	sameVector := slices.Equal(record.VectorOfTopic(a), record.VectorOfTopic(b))
	a.Vector, b.Vector = nil, nil
	return a == b && sameVector
}

func (r *topicReader) finish() error {
	if err := r.dating.flush(); err != nil {
		return err
	}
	if len(r.topics) == 0 {
		return errors.New("no topics were found; expected " + topicsKind.expected)
	}
	if !slices.ContainsFunc(r.topics, func(t Topic) bool { return t.Text != "" }) {
		return errors.New("no topic has any text; choose the part to read with --topic-field title, desc or narr")
	}
	return r.completeYears()
}

// completeYears dates "Tue Feb 08 10:34:12 +0000 20" by the one year, among
// those of the other topics, in which that day was a Tuesday.
func (r *topicReader) completeYears() error {
	years := map[int]bool{}
	for _, topic := range r.topics {
		if !topic.Time.IsZero() {
			years[topic.Time.Year()] = true
		}
	}
	for _, d := range r.cut {
		stem := cutYear.FindStringSubmatch(d.date)[1]
		var fits []time.Time
		for year := range years {
			day, err := time.Parse("Jan _2 2006", fmt.Sprint(strings.Join(strings.Fields(stem)[1:3], " "), " ", year))
			if t, timeErr := input.ParseTime(fmt.Sprint(stem, " ", year)); err == nil && timeErr == nil && day.Format("Mon") == stem[:3] {
				fits = append(fits, t)
			}
		}
		if len(fits) != 1 {
			return r.file.At(d.line, fmt.Errorf("the date %.60q is cut short, and the other topics do not settle its year; complete it", d.date))
		}
		r.topics[r.places[d.ID].index].Time = fits[0]
	}
	return nil
}
