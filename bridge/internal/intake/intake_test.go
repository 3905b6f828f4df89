package intake

import (
	"testing"

	"secondpass/bridge/internal/source"
	"secondpass/internal/parallel"
	"secondpass/internal/record"
	"secondpass/internal/store"
	"secondpass/sql"
)

func TestWhereAJobsDocumentsGo(t *testing.T) {
	opened, err := sql.Open(t.Context(), "", sql.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer opened.Close()
	for i, step := range []struct {
		run, text string
		replaces  bool
		want      string
		trials    int
	}{
		{"a", "storm", true, "target", 0},
		{"b", "storm", true, "target", 0},  // the same documents
		{"b", "tide", false, "target", 1},  // only looking
		{"b", "tide", true, "target-2", 0}, // a still needs the others
		{"c", "tide", true, "target-2", 0}, // stored already
		{"a", "calm", true, "target-3", 0}, // no file could bring the others back
	} {
		records := source.Program{Documents: parallel.Items([]record.Document{{ID: "d", Text: step.text}}),
			Run: parallel.Items([]record.Ranking{{Topic: "1", Hits: []record.Hit{{Doc: "d"}}}})}
		job := Job{Inputs: []Input{{Source: records, RunName: step.run}}, Run: step.run, Replaces: step.replaces}
		var got Outcome
		err := (*store.Store)(opened).Import(t.Context(), func(tx *store.Tx) error {
			return got.Take(t.Context(), tx, job, Voice{Warn: func(string) {}, Read: func(int, string, string) {}})
		})
		got.Close()
		if err != nil || got.Focus.Collection != step.want || len(got.Trials) != step.trials {
			t.Errorf("step %d: collection %s, %d trials, %v", i+1, got.Focus.Collection, len(got.Trials), err)
		}
	}
}
