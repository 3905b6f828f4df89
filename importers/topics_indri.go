package importers

// IndriRunQuery takes its queries from a parameter file:
//
//	<parameters>
//	<query><number>1</number><text>#combine(dielectric constant)</text></query>
//	<query>a query that Indri numbers by its place, from 0</query>
//	</parameters>

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"secondpass/internal/indri"
	"secondpass/internal/input"
	"secondpass/internal/operators"
)

// isIndriParameters tells them from the topics of NTCIR and CLEF, which may be <query> elements too.
func isIndriParameters(head string) bool {
	if input.IndexTag(head, "parameters") >= 0 {
		return true
	}
	for _, first := range input.Elements(head, "query") {
		tags := tagsOf(first)
		return topicElement(head) == "query" && len(input.Attributes(first)) == 0 &&
			!slices.ContainsFunc(tags, func(tag string) bool { return !slices.Contains(indriQueryTags, tag) })
	}
	return false
}

var indriQueryTags = []string{"number", "text", "type", "workingsetdocno", "feedbackdocno"}

func (r *topicReader) readIndri() error {
	place := 0
	return r.elements("query", func(element string, line int) error {
		d := draftTopic{line: line}
		d.ID = cmp.Or(input.ElementText(element, "number"), strconv.Itoa(place))
		place++
		if d.Text = input.ElementText(element, "text"); input.IndexTag(element, "text") < 0 && input.IndexTag(element, "number") < 0 {
			d.Text = input.ElementText(element, "query")
		}
		if operators.Read(d.Text).Evidence != operators.Certain && indri.HasOperators(d.Text) {
			if _, err := indri.Parse(d.Text); err != nil {
				return fmt.Errorf("query %.40s is not valid Indri: %w; mend it", d.ID, err)
			}
		}
		return r.add(d)
	})
}
