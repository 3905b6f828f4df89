package importers

// ranx, pytrec_eval and BEIR keep runs and qrels as one JSON object:
//
//	{"topic": {"doc": 1.5, …}, …}

import (
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

func isNested(f *input.File) bool {
	_, start := f.FirstMember()
	return start == '{'
}

func readNested(f *input.File, use func(topic, doc, value string, line int) error) error {
	return f.Members(func(topic string, docs gjson.Result, line int) (err error) {
		if !docs.IsObject() {
			return fmt.Errorf(`topic %.40q holds %.20s; expected an object of {"doc": number}`, topic, docs.Raw)
		}
		counted := 0
		docs.ForEach(func(doc, value gjson.Result) bool {
			line += strings.Count(docs.Raw[counted:doc.Index], "\n")
			counted = doc.Index
			text, _ := input.JSONValue(value)
			err = f.At(line, use(strings.TrimSpace(topic), strings.TrimSpace(doc.Str), text, line))
			return err == nil
		})
		return err
	})
}
