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

	"secondpass/internal/input"
	"secondpass/internal/record"
)

const expectedTopics = "TREC <top> or <topic> elements, an Indri parameter file, lines of `id TAB text`, JSONL, " +
	"or a table whose header has id and text (--topic-id-field and --topic-field name others)"

// Topics reads queries from a file or the files in a folder, and returns them in that order.
func Topics(ctx context.Context, path string, o Options) ([]Topic, error) {
	r, err := newTopicReader(path, o)
	if err != nil {
		return nil, err
	}
	k := kind{flag: "--topics-format", formats: []string{"trec", "microblog", "xml", "indri", "lines", "smart", "ltr"}, detect: r.detect, expected: expectedTopics}
	if err := k.readAll(ctx, path, o, r.read); err != nil {
		return nil, err
	}
	if err := r.finish(); err != nil {
		return nil, input.At(record.Origin{File: input.Name(path)}, err)
	}
	return r.topics, nil
}

func (r *topicReader) detect(f *input.File) string {
	hasHeader := f.RowFormat(r.layout()) != ""
	switch {
	case isLTR(dataLines(f)):
		return "ltr"
	case hasHeader:
		return ""
	case isSMART(f):
		return "smart"
	case isMarkup(f) && isIndriParameters(f.Head()):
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

// draftTopic is a topic as its file gives it.
type draftTopic struct {
	Topic
	date, tweet string
	line        int
}

type topicPlace struct{ index, line int }

type topicReader struct {
	options  Options
	id, time column
	parts    []*topicPart
	vectors  vectorColumn
	namer    topicNamer
	files    answerFiles

	file   *input.File
	dating dating[draftTopic]
	held   budget

	topics   []Topic
	places   map[string]topicPlace
	inRun    map[string]string // the texts of those that a run repeats
	cut      []draftTopic      // those whose year was cut short
	stripped int               // those that lost their operators
	numbered int               // those that had no id
	names    string            // of the first one's fields
}

func newTopicReader(path string, o Options) (*topicReader, error) {
	dates, err := input.NewDates(o.DateOrder)
	if err != nil {
		return nil, err
	}
	r := &topicReader{
		options: o,
		files:   answerFiles{folder: input.Name(path)},
		id:      newColumn("--topic-id-field", o.TopicIDField, topicIDKeys),
		time:    newColumn("--topic-time-field", o.TopicTimeField, topicTimeKeys),
		parts:   topicParts(o.TopicField),
		vectors: newVectorColumn(o),
		namer:   topicNamer{known: o.KnownTopics},
		places:  map[string]topicPlace{},
		inRun:   map[string]string{},
	}
	r.dating = dating[draftTopic]{dates: dates, emit: r.keep}
	return r, nil
}

func (r *topicReader) read(f *input.File, format string) error {
	r.file = f
	switch format {
	case "trec", "microblog", "xml":
		return r.readMarkup()
	case "indri":
		return r.readIndri()
	case "lines":
		return r.readLines()
	case "smart":
		return r.readSMART()
	case "ltr":
		return r.readLTR()
	}
	return r.readRecords(format)
}

var cutYear = regexp.MustCompile(`^(\w{3} \w{3} +\d\d? [\d:]{8} \S+)(?: \d{0,3})?$`)

func (r *topicReader) add(d draftTopic) error {
	d.ID, d.Text = strings.Clone(d.ID), input.OneLine(d.Text)
	r.takeWords(&d)
	size := len(d.ID) + len(d.Text) + len(d.Structured) + 4*len(record.VectorOfTopic(d.Topic))
	if err := cmp.Or(checkID("topic", d.ID), r.held.spend(size), checkTopicCount(r.held.records)); err != nil {
		return err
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
		return r.file.At(d.line, fmt.Errorf("topic %s is given in two ways, on lines %d and %d; remove or renumber one%s", d.ID, earlier.line, d.line, r.otherID()))
	}
	return nil
}

// otherID is a remedy where the topics have fields to choose from.
func (r *topicReader) otherID() string {
	if strings.Count(r.names, `", "`) < 2 {
		return ""
	}
	return ", or name another of " + r.names + " with --topic-id-field"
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
		return errors.New("no topics were found; expected " + expectedTopics)
	}
	if err := r.checkText(); err != nil {
		return err
	}
	if r.numbered > 0 {
		r.file.Warnf(0, "the topics have no id, so they are numbered from 1; they have %s, of which --topic-id-field may name one", r.names)
	}
	// With none at all, an encoder may be meant to make them. If there is no encoder, the job says so.
	if r.vectors.found > 0 {
		r.vectors.report(r.options, r.held.records, "topics")
	}
	if !r.options.PlainTopics {
		dropSharedLabel(r.topics)
		r.settleDoubts()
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
