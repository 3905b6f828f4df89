package importers

// TREC topics are SGML, with or without closing tags and labels:
//
//	<top>
//	<num> Number: MB001
//	<title> Topic: BBC World Service staff cuts
//	<desc> Description: …
//	<querytime> Tue Feb 08 12:30:27 +0000 2011 </querytime>
//	<querytweettime> 34952194402811904 </querytweettime>
//	</top>
//
// The last two are the Microblog track's, which also has <query> for <title>.
// Other tracks and campaigns have other tags, or attributes:
//
//	<topic number="1"><query>…</query><description>…</description></topic>    Web
//	<topic number="1">…</topic>                                               Clinical Trials
//	<top><num>C041</num><FR-title>…</FR-title></top>                          CLEF
//	<query><qid>0001</qid><content>…</content></query>                        NTCIR
//	<DOC><DOCNO>1</DOCNO>…</DOC>                                              CACM

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"secondpass/internal/input"
)

var (
	topicLabel = regexp.MustCompile(`^(?i:number|topic|title|description|narrative|summary|domain|concept\(s\)|definition\(s\)) ?: ?`)
	// bareLabel has no colon, so it must repeat its tag and stand apart from the text.
	bareLabel   = regexp.MustCompile(`(?i:(<desc\w*>)\s*description|(<narr\w*>)\s*narrative|(<num>)\s*number)([ \t]*\n|\s+[A-Z\d])`)
	languageTag = regexp.MustCompile(`^[a-z]{1,2}-(title|desc|narr)$`)
	// markupKeys are what some tags and attributes mean in a topic.
	markupKeys = map[string]string{"num": "qid", "identifier": "number", "docno": "number", "q": "number", "title": "query0", "question": "topicdescription", "text": "contents"}
)

// topicElement returns the outermost tag that is a topic's, or "".
func topicElement(head string) (name string) {
	start := len(head)
	for _, tag := range []string{"top", "topic", "inex_topic", "query", "q", "doc"} {
		if i := input.IndexTag(head, tag); i >= 0 && i < start {
			name, start = tag, i
		}
	}
	return name
}

func (r *topicReader) readMarkup() error {
	name := topicElement(r.file.Head())
	if name == "" {
		return errors.New("no topics were found; expected " + expectedTopics)
	}
	return r.elements(name, func(element string, line int) error {
		row := r.rowOf(bareLabel.ReplaceAllString(element, "$1$2$3$4"), line)
		if row.Find(topicIDKeys) == nil && r.id.find(row) == nil && name == "top" {
			return checkID("topic", "")
		}
		return r.addTopic(row, false)
	})
}

// rowOf makes a field of each tag, each attribute, and whatever else the flags name.
func (r *topicReader) rowOf(element string, line int) *input.Row {
	row := &input.Row{Line: line}
	add := func(name, key, text string) {
		row.Fields = append(row.Fields, input.Field{Name: name, Key: cmp.Or(markupKeys[key], key), Value: topicLabel.ReplaceAllString(text, "")})
	}
	named := []column{r.id, r.time}
	for _, part := range r.parts {
		named = append(named, part.column)
	}
	for _, c := range named {
		if texts := c.inMarkup(element); texts != nil {
			add(c.name, "", strings.Join(texts, " "))
		}
	}
	tags := tagsOf(element)
	slices.SortStableFunc(tags, func(a, b string) int { return languageOrder(a) - languageOrder(b) })
	for _, tag := range tags {
		add(tag, input.Key(languageTag.ReplaceAllString(tag, "$1")), input.ElementText(element, tag))
	}
	for _, attribute := range input.Attributes(element) {
		add(attribute.Name, attribute.Key, attribute.Value)
	}
	if text := ownText(element); text != "" {
		add("text", "text", text)
	}
	return row
}

// languageOrder puts a tag with no language first, and then the English one.
func languageOrder(tag string) int {
	switch {
	case !languageTag.MatchString(tag):
		return 0
	case strings.HasPrefix(tag, "en-"):
		return 1
	}
	return 2
}

// elements calls use with each element of that name in the file.
func (r *topicReader) elements(name string, use func(element string, line int) error) error {
	markup, err := r.file.Text()
	if err != nil {
		return err
	}
	line, counted := 1, 0
	for offset, element := range input.Elements(markup, name) {
		line += strings.Count(markup[counted:offset], "\n")
		counted = offset
		if err := cmp.Or(r.file.Err(), use(element, line)); err != nil {
			return r.file.At(line, err)
		}
	}
	return nil
}
