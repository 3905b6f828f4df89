package feature

import (
	"context"
	"slices"
	"testing"

	"secondpass/internal/analysis"
	"secondpass/internal/record"
	"secondpass/internal/store"
)

func TestMixScalesEachModelToItsShare(t *testing.T) {
	got := Mix([]float64{0.75, 0.25}, []store.Term{{Text: "b", Weight: 2}, {Text: "a", Weight: 4}}, []store.Term{{Text: "b", Weight: 9}})
	if want := []store.Term{{Text: "a", Weight: 0.5}, {Text: "b", Weight: 0.5}}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestAQueryKeepsItsFunctionWordsOnlyIfItHasNoOthers(t *testing.T) {
	analyzer, _ := analysis.New(analysis.Config{Name: "standard"}, analysis.Lexicon{})
	for text, want := range map[string][]store.Term{"the storm of storm": {{Text: "storm", Weight: 2}}, "the who": {{Text: "the", Weight: 1}, {Text: "who", Weight: 1}}} {
		if got := NewQuery(record.Topic{Text: text}, analyzer).Content; !slices.Equal(got, want) {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestAStepRunsOnceForEachTopic(t *testing.T) {
	runs := 0
	step := Once(func(context.Context, *Topic) (int, error) {
		runs++
		return runs, nil
	})
	a, b := &Topic{}, &Topic{}
	for i, topic := range []*Topic{a, b, a, b} {
		if got, _ := step(t.Context(), topic); got != 1+i%2 {
			t.Errorf("call %d gave %d", i, got)
		}
	}
}
