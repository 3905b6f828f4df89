package importers

// Topics as records have an id, a text and perhaps a time:
//
//	{"id": "1", "text": "staff cuts", "time": "2011-02-08T12:30:27Z"}
//
// A table with those columns in that order needs no header. Topics are also taken
// from a run that has them, from one object {"1": "staff cuts", …}, and from the
// turns of CAsT's conversations.

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"secondpass/internal/input"
)

var (
	queryTimeKeys = []string{"querytime"}
	topicTimeKeys = slices.Concat(queryTimeKeys, timeKeys)
	tweetTimeKeys = []string{"querytweettime", "querynewesttweet"}
	turnKeys      = []string{"turn", "turns"}
	versionKeys   = []string{"topics"} // NeuCLIR's topic in each language, the original first
)

func (r *topicReader) layout() input.Layout {
	texts := slices.Concat(r.parts[0].allKeys(), descriptionKeys)
	return input.Layout{Required: [][]string{r.id.allKeys(), texts}, Unnamed: unnamedTopicColumns, Lists: r.vectors.isWanted()}
}

func unnamedTopicColumns(cells []string) []string {
	switch {
	case len(cells) == 3 && looksLikeTime(cells[2]):
		return []string{"id", "text", "time"}
	case isTop1000(cells):
		return top1000Columns
	case isUnknownHeader(cells):
		return nil
	}
	return []string{"id", "text"}
}

func (r *topicReader) readRecords(format string) error {
	if first, _ := r.file.FirstMember(); isKeyedByID(r.file, r.id) {
		ownKeys := pairTopicIDKeys
		if first == "0" {
			ownKeys = topicIDKeys
		}
		return eachRecordByID(r.file, "qid", ownKeys, r.addRow)
	}
	layout := r.layout()
	// A table may have its queries and no ids.
	if bare := (input.Layout{Required: [][]string{slices.Concat(r.parts[0].key, pairQueryKeys)}}); r.file.RowFormat(layout) == "" && startsWithHeader(r.file, bare) {
		layout.Required = bare.Required
	}
	return eachRecord(r.file, format, layout, r.addRow)
}

// startsWithHeader is stricter than looking for one, which a query of one known word would satisfy.
func startsWithHeader(f *input.File, layout input.Layout) bool {
	lines := dataLines(f)
	return len(lines) > 0 && f.RowFormat(layout) != "" && slices.ContainsFunc(strings.FieldsFunc(lines[0], isSeparator), func(cell string) bool {
		return slices.Contains(layout.Required[0], input.Key(cell))
	})
}

func isSeparator(c rune) bool { return strings.ContainsRune("\t,;|", c) }

func (r *topicReader) addRow(row *input.Row) error {
	if turns := row.Find(turnKeys); holdsObjects(turns) {
		return r.addTurns(row, turns)
	}
	if versions := row.Find(versionKeys); holdsObjects(versions) {
		if err := adopt(row, newColumn("", versions.Name+".0", nil).find(row)); err != nil {
			return err
		}
	}
	a, err := answerOf(row)
	if a != nil && err == nil {
		err = r.files.nameAnswer(a, r.file)
	}
	switch {
	case err != nil:
		return err
	case a != nil && a.isServers && a.query.Find(pairQueryKeys) == nil && r.parts[0].name == "":
		return errors.New("this is a server's answer, which does not hold its query; give the topics in a file of their own")
	case a != nil && a.hasTopic():
		if id := first(a.hits, "0.qid", "0.query_id"); id.Exists() {
			a.query.Fields = append(a.query.Fields, input.Field{Name: "qid", Key: "qid", Value: id.String()})
		}
		return r.addTopic(a.query, true)
	case hasDocument(row):
		return r.addTopicOfHit(row)
	}
	return r.addTopic(row, false)
}

// hasDocument tells a row of a run or of qrels from a topic that names its answer.
func hasDocument(row *input.Row) bool {
	has := func(keys []string) bool { return row.Find(keys) != nil }
	if has(pairDocIDKeys) {
		return has(gradeKeys) || has(rankKeys) || has(pairQueryKeys) && has(textKeys)
	}
	return has(docKeys) && has(pairQueryKeys) && (has(scoreKeys) || has(rankKeys)) && (has(pairTopicIDKeys) || has(textKeys))
}

// addTopicOfHit leaves out the fields that are the document's.
func (r *topicReader) addTopicOfHit(row *input.Row) error {
	own := &input.Row{Line: row.Line, JSON: row.JSON, Fields: slices.Clone(row.Fields)}
	for i, field := range own.Fields {
		if !slices.Contains(topicKeys, field.Key) && !strings.HasPrefix(field.Key, "query") {
			own.Fields[i].Key = "" // a flag may still name it
		}
	}
	return r.addTopic(own, true)
}

func (r *topicReader) addTurns(conversation *input.Row, turns *input.Field) error {
	prefix := conversation.Get(topicIDKeys) + "_"
	return eachObject(conversation, turns, func(turn *input.Row) error {
		if number := turn.Find([]string{"number", "turnid"}); number != nil {
			number.Key, number.Value = "qid", prefix+number.Value
		}
		return r.addTopic(turn, false)
	})
}

// addTopic reads a row that is one topic. In a run, its id is what the run's reader makes it.
func (r *topicReader) addTopic(row *input.Row, inRun bool) (err error) {
	if r.names == "" {
		r.names = row.Names()
	}
	d := draftTopic{date: firstValue(r.time.orUsual(r.file, row)), tweet: row.Get(tweetTimeKeys), line: row.Line}
	d.Text = r.textOf(row)
	d.ID, err = r.idOf(row, inRun)
	if err != nil {
		return err
	}
	if inRun {
		return r.addOnce(d)
	}
	vector, err := r.vectors.read(row)
	if err != nil {
		return err
	}
	if vector != nil {
		d.Vector = &vector
	}
	return r.add(d)
}

// addOnce passes over the rows that repeat a topic, so that they do not count against the limits.
func (r *topicReader) addOnce(d draftTopic) error {
	if earlier, seen := r.inRun[d.ID]; seen && earlier == d.Text {
		return nil
	}
	r.inRun[strings.Clone(d.ID)] = strings.Clone(d.Text)
	return r.add(d)
}

func (r *topicReader) idOf(row *input.Row, inRun bool) (string, error) {
	field := r.id.orUsual(r.file, row)
	if inRun && (field == nil || field.Key == frameIndexKey) {
		field = row.Find(topicKeys)
	}
	switch own := row.Get([]string{"id"}); {
	case field == nil && r.id.name == "" && r.numbered == r.held.records:
		r.numbered++
		return strconv.Itoa(r.numbered), nil
	case !isSingle(field):
		return "", r.id.missing(row)
	case r.numbered > 0:
		return "", errors.New("this topic has an id, and those before it have none; give each an id")
	case inRun && !slices.Contains(pairTopicIDKeys, field.Key) && field.Key != "id":
		return r.namer.name(r.file, row.Line, scalar(field))
	case field.Key == "topicid" && r.id.name == "" && !inRun && strings.HasPrefix(own, field.Value): // a variant or a turn of that topic
		return cmp.Or(own, field.Value), nil
	}
	return scalar(field), nil
}
