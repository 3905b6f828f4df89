package query

import (
	"strings"

	"secondpass/internal/output"
)

type jsonQuery struct {
	Topic   string       `json:"topic"`
	Query   string       `json:"query"`
	Method  string       `json:"method"`
	Terms   []jsonTerm   `json:"terms"`
	Windows []jsonWindow `json:"windows"`
}

type jsonTerm struct {
	Term   string  `json:"term"`
	Word   string  `json:"word"`
	Weight float64 `json:"weight"`
}

type jsonWindow struct {
	Terms   []string `json:"terms"`
	Words   []string `json:"words"`
	Ordered bool     `json:"ordered"`
	Width   int      `json:"width"`
	Weight  float64  `json:"weight"`
}

// formatJSON writes one object a line. The weights of its terms and windows add up to 1.
func formatJSON(q *Query) string {
	object := jsonQuery{Topic: q.Topic, Query: q.Text, Method: q.Method, Terms: []jsonTerm{}, Windows: []jsonWindow{}}
	for _, unit := range q.boosts() {
		if e := unit.Expr; len(e.Parts) == 0 {
			object.Terms = append(object.Terms, jsonTerm{e.Term, q.Words[e.Term], unit.Weight})
		} else {
			object.Windows = append(object.Windows, jsonWindow{e.Terms(), q.words(e), e.Ordered, e.Width, unit.Weight})
		}
	}
	var line strings.Builder
	_ = output.WriteJSON(&line, object) // text and finite numbers cannot fail
	return line.String()
}
