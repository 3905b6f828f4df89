package eval

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"

	"secondpass/internal/testenv"
)

func TestCompareScoresAMissingTopicAsZero(t *testing.T) {
	e, err := NewEvaluator(Qrels{"1": {"a": 1}, "2": {"a": 1}, "3": {"a": 1}, "10": {"a": 1}, "11": {"a": 1}}, "map")
	must(t, err)
	old, err := e.ScoreRun("old", runOf("1:ba", "2:a", "3:ba", "10:bcda"))
	must(t, err)
	updated, err := e.ScoreRun("new", runOf("MB003:a", "MB002:a", "MB001:a"))
	must(t, err)
	c, err := e.Compare(old, updated)
	must(t, err)
	// Of the 8 ways to sign .5, .5 and .25, four reach the observed .75.
	check(t, "rows", c.Table().Rows, [][]string{
		{"map", "old", "0.5625", "", "", "", "", "", "", "", ""},
		{"map", "new", "0.7500", "+0.1875", "2", "1", "1", "0.3910", "0.3910", "0.5000", "0.5000"},
	})
	check(t, "notes", c.Notes, []string{
		"judged topics that no run has are left out: 11", "new scores 0 on the topics that it lacks: 10",
	})
	check(t, "summary", c.Summary(func(Result) float64 { return 0.02 }).Rows, [][]string{{"old", "0.5625"}, {"new", "0.7500**"}})
}

func TestDegenerateDifferences(t *testing.T) {
	for _, differences := range [][]float64{{0, 0, 0}, {0.5}} {
		check(t, fmt.Sprint(differences), []float64{pairedT(differences), randomisation(differences)}, []float64{1, 1})
	}
	check(t, "a constant gain", pairedT([]float64{0.5, 0.5}), 0.0)
}

// oracle passes a question to the reference libraries and decodes their answer.
func oracle(t *testing.T, question, answer any) {
	t.Helper()
	input, err := json.Marshal(question)
	must(t, err)
	python := exec.CommandContext(t.Context(), testenv.Python(t, "scipy", "statsmodels"), "testdata/oracle.py")
	python.Stdin, python.Stderr = bytes.NewReader(input), os.Stderr
	reply, err := python.Output()
	must(t, err)
	must(t, json.Unmarshal(reply, answer))
}

func TestSignificanceAgreesWithSciPy(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, topics := range []int{13, 60} {
		e, err := NewEvaluator(nil, "P.10")
		must(t, err)
		systems, columns := make([]System, 5), make([][]float64, 5)
		for s := range systems {
			systems[s].Values = map[string][]float64{}
			for topic := range topics {
				value := float64(random.IntN(7)+s/2) / 10 // coarse, for many ties
				systems[s].Values[fmt.Sprint(topic)], columns[s] = []float64{value}, append(columns[s], value)
			}
		}
		c, err := e.Compare(systems...)
		must(t, err)
		var want struct{ T, Holm, Randomisation []float64 }
		oracle(t, map[string]any{"systems": columns}, &want)
		for i, got := range c.Results[0][1:] {
			check(t, "paired t", got.T, PValue{want.T[i], want.Holm[i]})
			if topics <= exactLimit {
				check(t, "exact randomisation", got.Randomisation.Raw, want.Randomisation[i])
			} else if math.Abs(got.Randomisation.Raw-want.Randomisation[i]) > 0.01 {
				t.Errorf("sampled randomisation gives %v, SciPy %v", got.Randomisation.Raw, want.Randomisation[i])
			}
		}
	}
}

func TestKappaEqualsAWorkedValue(t *testing.T) {
	overall, byTopic, err := Agree([]Qrels{
		{"1": {"a": 1, "b": 0, "c": 1, "x": 1}, "2": {"a": 0}},
		{"1": {"a": 1, "b": 0, "c": 0, "x": -1}, "2": {"a": 0}},
		{"1": {"a": 1, "b": 1, "c": 0, "x": 1}, "2": {"a": 0}},
	})
	must(t, err)
	// 8 of 12 pairs agree; chance is (5² + 7²)/12² = 37/72.
	check(t, "overall", overall, Agreement{Items: 4, Skipped: 1, Observed: 2. / 3, Kappa: 11. / 35})
	if !math.IsNaN(byTopic[1].Kappa) {
		t.Errorf("kappa over a single grade is %v", byTopic[1].Kappa)
	}
}

func TestKappaAgreesWithStatsmodels(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	judges, ratings := []Qrels{{"1": {}}, {"1": {}}, {"1": {}}, {"1": {}}}, make([][]int, 200)
	for doc := range ratings {
		for _, judge := range judges {
			grade := doc%3 + random.IntN(2)
			judge["1"][fmt.Sprint(doc)], ratings[doc] = grade, append(ratings[doc], grade)
		}
	}
	got, _, err := Agree(judges)
	must(t, err)
	var want struct{ Kappa float64 }
	oracle(t, map[string]any{"ratings": ratings}, &want)
	check(t, "kappa", got.Kappa, want.Kappa)
}
