package importers

// A judgement list for learning to rank has RankLib's lines, with the document in
// the comment. It may open with the text of its queries:
//
//	# qid:1: river flood
//	3 qid:1 # 501 A title                          Quepid, hello-ltr
//	3 qid:1 1:0.5 2:7 #docid = GX001 inc = 1       LETOR
//	3 qid:1 1:0.5 2:7 # 301 501                    secondpass, with the topic's own id

import (
	"cmp"
	"errors"
	"regexp"
	"slices"

	"secondpass/internal/input"
)

var (
	ltrLine  = regexp.MustCompile(`^\s*(\S*)\s+qid:([^\s#]+)([^#]*)(?:#\s*(?i:doc(?:_?id|no)?(?:\s*[=:]\s*|\s+\b))?(.*))?$`)
	ltrQuery = regexp.MustCompile(`^#\s*qid:([^\s:]+):\s*(.*?)(?:\*[\d.]+)?\s*$`)
)

func isLTR(lines []string) bool {
	return len(lines) > 0 && ltrLine.MatchString(" "+lines[0])
}

type ltrJudgement struct {
	grade, qid  string
	hasFeatures bool
	comment     []string // its first words
}

func parseLTR(line string) (ltrJudgement, bool) {
	m := ltrLine.FindStringSubmatch(" " + line)
	if m == nil {
		return ltrJudgement{}, false
	}
	return ltrJudgement{m[1], m[2], !input.IsBlank(m[3]), input.SplitWords(nil, m[4], 3)}, true
}

// commentsHaveTopics reports whether each is a topic and a document: the first
// word is the same for a qid, where a document's would differ.
func commentsHaveTopics(lines []string) bool {
	topics := map[string]string{}
	for _, line := range lines {
		j, _ := parseLTR(line)
		if !j.hasFeatures || len(j.comment) != 2 || topics[j.qid] != "" && topics[j.qid] != j.comment[0] {
			return false
		}
		topics[j.qid] = j.comment[0]
	}
	return len(topics) < len(lines)
}

// ltrQueries are those that a list opens with.
type ltrQueries struct {
	namer *topicNamer
	texts map[string]string // by qid
	held  budget
	// byText is set once a known topic has one of the texts under another id. The qids then only count.
	byText bool
}

func (q *ltrQueries) add(qid, text string) error {
	known, err := q.namer.withText(text)
	q.texts[qid] = text
	q.byText = q.byText || len(known) > 0 && !slices.Contains(known, qid)
	return cmp.Or(err, q.held.spend(len(qid)+len(text)))
}

func (q *ltrQueries) topicOf(f *input.File, qid string) (string, error) {
	if text := q.texts[qid]; q.byText && text != "" {
		return q.namer.name(f, f.Line(), text)
	}
	return qid, nil
}

func (r *qrelsReader) readLTR() error {
	withTopics := commentsHaveTopics(dataLines(r.file))
	queries := ltrQueries{namer: &r.pairs.namer, texts: map[string]string{}}
	return r.file.Lines(func(line string) error {
		if m := ltrQuery.FindStringSubmatch(line); m != nil {
			return queries.add(m[1], m[2])
		}
		if input.IsBlank(line) || input.IsComment(line) {
			return nil
		}
		j, ok := parseLTR(line)
		switch {
		case !ok:
			return errors.New("the line is not `grade qid:N # doc`, as the others of this learning-to-rank list are; mend or remove it")
		case len(j.comment) == 0:
			return errors.New("this is a learning-to-rank file that does not name its documents; end each line with `# doc`")
		case isMissing(j.grade):
			r.unrated++
			return nil
		case withTopics && len(j.comment) == 2:
			return r.add(judgement{topic: j.comment[0], doc: j.comment[1], grade: j.grade}, r.file.Line())
		}
		topic, err := queries.topicOf(r.file, j.qid)
		if err != nil {
			return err
		}
		return r.add(judgement{topic: topic, doc: j.comment[0], grade: j.grade}, r.file.Line())
	})
}

func (r *topicReader) readLTR() error {
	err := r.file.Lines(func(line string) error {
		m := ltrQuery.FindStringSubmatch(line)
		if m == nil {
			return nil
		}
		return r.add(draftTopic{Topic: Topic{ID: m[1], Text: m[2]}, line: r.file.Line()})
	})
	if err == nil && r.held.records == 0 {
		return errors.New("this is a learning-to-rank list with no queries in it; open it with a line of `# qid:N: text` for each")
	}
	return err
}
