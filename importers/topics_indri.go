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
	"strconv"

	"secondpass/internal/indri"
	"secondpass/internal/input"
)

func (r *topicReader) readIndri() error {
	place := 0
	return r.elements("query", func(element string, line int) error {
		d := draftTopic{line: line}
		d.ID = cmp.Or(input.ElementText(element, "number"), strconv.Itoa(place))
		place++
		if d.Text = input.ElementText(element, "text"); input.IndexTag(element, "text") < 0 && input.IndexTag(element, "number") < 0 {
			d.Text = input.ElementText(element, "query")
		}
		if indri.HasOperators(d.Text) {
			query, err := indri.Parse(d.Text)
			if err != nil {
				return fmt.Errorf("query %.40s is not valid Indri: %w; mend it", d.ID, err)
			}
			d.Structured, d.Text = d.Text, query.Words()
		}
		return r.add(d)
	})
}
