package source

import (
	"strings"
	"testing"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func TestARunIsReadByTheTopicsKnownWhenItsTurnComes(t *testing.T) {
	files := Files{Run: []string{testenv.WriteFile(t, "run.txt", "-4.5\ta\t0\t9\n-5.5\tb\t0\t9\n")},
		Voice: Voice{Warn: func(string) {}, Progress: func(string, int64, int64) {}}}
	known := &Known{}
	records := files.Open(t.Context(), known)
	known.Topics = []record.Topic{{ID: "51"}}
	var topics []string
	for ranking, err := range records.Run[0].Items {
		if err != nil {
			t.Fatal(err)
		}
		topics = append(topics, ranking.Topic)
	}
	if len(topics) != 1 || topics[0] != "51" {
		t.Errorf("got %v", topics)
	}
}

func TestAProgramsBadRecordIsNamedByItsPlace(t *testing.T) {
	run := parallel.Items([]record.Ranking{{Topic: "1"}, {Topic: "1"}, {Topic: "2"}})
	var last error
	for _, err := range (Program{Run: run}).Open(t.Context(), nil).Run[0].Items {
		last = err
	}
	if last == nil || !strings.Contains(last.Error(), "record 2 of the program: topic 1 is ranked twice") {
		t.Errorf("got %v", last)
	}
}
