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
// The Web track's topics are XML:
//
//	<topic number="1"><query>…</query><description>…</description></topic>

import (
	"cmp"
	"regexp"
	"strings"

	"secondpass/internal/input"
)

var topicLabel = regexp.MustCompile(`^(?i:number|topic|description|narrative) ?: ?`)

func (r *topicReader) readTREC() error {
	name := "top"
	if input.IndexTag(r.file.Head(), name) < 0 {
		name = "topic"
	}
	return r.elements(name, func(element string, line int) error {
		text := func(tags ...string) string {
			return topicLabel.ReplaceAllString(input.ElementText(element, tags...), "")
		}
		d := draftTopic{date: text("querytime"), tweet: text("querytweettime", "querynewesttweet"), line: line}
		d.ID = cmp.Or(text("num", "number", "identifier"), input.Attribute(element, "number"), input.Attribute(element, "id"))
		for _, part := range r.parts {
			d.Text += text(part.tags...) + " "
		}
		return r.add(d)
	})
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
