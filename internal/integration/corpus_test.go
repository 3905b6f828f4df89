package integration

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

// A theme is a query, and the other words of the documents about it.
type theme struct {
	query, words string
	posts        bool // dated and short, or else articles
}

var themes = []theme{
	{"harbour bridge closure", "storm ferry traffic engineers cables diverted #gridlock", true},
	{"café owners' strike", "baristas wages union picket espresso agreed naïve", true},
	{"comet sighting", "telescope tail dawn astronomers universe orbit #stargazing", true},
	{"university funding", "tuition campuses grants research lecturers budgets universities", false},
	{"coastal erosion defences", "cliffs shingle groynes tides flooding dunes sediment", false},
	{"wheat harvest", "drought yields farmers grain prices exports silos", false},
}

var (
	filler = strings.Fields(`the a of and to is was for on this that people today report new after says week local
		city council morning plans could still first latest officials expected because during several`)
	asked = time.Date(2026, 3, 20, 12, 0, 0, 0, time.UTC)
)

// corpus is a generated collection in which some topics find posts and others articles.
type corpus struct {
	docs   []record.Document
	topics []record.Topic
}

func newCorpus() (c corpus) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, th := range themes {
		topic := record.Topic{ID: strconv.Itoa(i + 1), Text: th.query}
		if th.posts && i != 2 { // one takes its time from its candidates
			topic.Time = asked
		}
		c.topics = append(c.topics, topic)
		for range 90 {
			if th.posts {
				c.docs = append(c.docs, th.post(random, len(c.docs)))
			} else {
				c.docs = append(c.docs, record.Document{ID: fmt.Sprintf("%05d", len(c.docs)), Text: th.text(random, 60+random.IntN(300))})
			}
		}
	}
	return c
}

func (th theme) text(random *rand.Rand, length int) string {
	sources := [][]string{strings.Fields(th.query), strings.Fields(th.words), filler, filler, filler}
	words := make([]string, length)
	for i := range words {
		source := sources[random.IntN(len(sources))]
		words[i] = source[random.IntN(len(source))]
	}
	return strings.Join(words, " ")
}

func (th theme) post(random *rand.Rand, n int) record.Document {
	age := time.Duration(random.Int64N(int64(14 * 24 * time.Hour)))
	if n%2 == 0 {
		age = 5*24*time.Hour + age/40 // a burst
	}
	// The ids are too large for a float64 to tell apart.
	d := record.Document{ID: strconv.Itoa(30198105513140224 + n), Text: th.text(random, 6+random.IntN(14)),
		Time: asked.Add(-age).Truncate(time.Millisecond), Fields: map[string]float64{record.FieldRetweets: float64(random.IntN(50))}}
	link := "https://example.org/" + strings.ReplaceAll(th.text(random, 3), " ", "-")
	switch random.IntN(8) {
	case 0, 1:
		d.URL = link
	case 2:
		d.Text += " " + link
	case 3:
		d.Text = `RT @desk: "` + d.Text + `"`
	case 4:
		d.Fields[record.FieldRetweet] = 1
	case 5:
		d.Lang = "fr"
	}
	return d
}

func (c corpus) docsFile(t *testing.T) string {
	t.Helper()
	var lines strings.Builder
	for _, d := range c.docs {
		line := map[string]any{"id": d.ID, "contents": d.Text, "url": d.URL, "lang": d.Lang}
		if !d.Time.IsZero() {
			line["date"] = d.Time
		}
		for name, value := range d.Fields {
			line[name] = value
		}
		check(t, json.NewEncoder(&lines).Encode(line))
	}
	return testenv.WriteFile(t, "docs.jsonl", lines.String())
}

// topicsFile writes id, text and time, parted by tabs.
func (c corpus) topicsFile(t *testing.T, idPrefix string) string {
	t.Helper()
	var lines strings.Builder
	for _, topic := range c.topics {
		when := ""
		if !topic.Time.IsZero() {
			when = topic.Time.Format(time.RFC3339)
		}
		fmt.Fprintf(&lines, "%s%s\t%s\t%s\n", idPrefix, topic.ID, topic.Text, when)
	}
	return testenv.WriteFile(t, "topics.tsv", lines.String())
}
