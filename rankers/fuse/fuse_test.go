package fuse

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

type scoresByTopic = map[string]map[string]float64

func scoresOf(run []record.Ranking) scoresByTopic {
	scores := scoresByTopic{}
	for _, ranking := range run {
		scores[ranking.Topic] = map[string]float64{}
		for _, hit := range ranking.Hits {
			scores[ranking.Topic][hit.Doc] = hit.Score
		}
	}
	return scores
}

func checkFusion(t *testing.T, runs [][]record.Ranking, options Options, want scoresByTopic) {
	t.Helper()
	fused, err := Runs(runs, options)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, scoresOf(fused), cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Errorf("%+v (-want +got):\n%s", options, diff)
	}
}

var small = [][]record.Ranking{
	{{Topic: "MB001", Hits: []record.Hit{{Doc: "a", Score: -1}, {Doc: "b", Score: -2}, {Doc: "c", Score: -5}}}},
	{
		{Topic: "2", Hits: []record.Hit{{Doc: "a", Score: 7}}},
		{Topic: "1", Hits: []record.Hit{{Doc: "b", Score: 9}, {Doc: "d", Score: 3}}},
	},
}

func TestWorkedValues(t *testing.T) {
	checkFusion(t, small, Options{Method: RRF, K: 1, Weights: []float64{1, 2}},
		scoresByTopic{"MB001": {"a": 0.5, "b": 1./3 + 1, "c": 0.25, "d": 2. / 3}, "2": {"a": 1}})
	checkFusion(t, small, Options{Method: CombMNZ},
		scoresByTopic{"MB001": {"a": 1, "b": 3.5, "c": 0, "d": 0}, "2": {"a": 0}})
	checkFusion(t, small[1:], Options{Method: CombSUM, Norm: "z"}, scoresByTopic{"1": {"b": 1, "d": -1}, "2": {"a": 0}})
}

func TestRefusals(t *testing.T) {
	for want, options := range map[string]Options{
		"unknown method":        {Method: "borda"},
		"unknown normalisation": {Method: CombSUM, Norm: "log"},
		"ranks alone":           {Method: RRF, Norm: "z"},
		"takes no weights":      {Method: CombSUM, Weights: []float64{1, 2}},
		"need 2 weights":        {Method: WeightedSum},
		"k must":                {Method: RRF, K: -1},
		"negative scores":       {Method: CombSUM, Norm: "max"},
	} {
		if _, err := Runs(small, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func randomRun(random *rand.Rand) (run []record.Ranking) {
	for topic := range 4 {
		ranking := record.Ranking{Topic: strconv.Itoa(topic)}
		for _, doc := range random.Perm(30)[:1+random.IntN(20)] {
			ranking.Hits = append(ranking.Hits, record.Hit{Doc: strconv.Itoa(doc), Score: 10 * random.ExpFloat64()})
		}
		record.SortHits(ranking.Hits)
		run = append(run, ranking)
	}
	return run
}

func TestAgreesWithRanx(t *testing.T) {
	type object = map[string]any
	random, weights := rand.New(rand.NewPCG(1, 2)), []float64{0.5, 0.2, 0.3}
	runs := [][]record.Ranking{randomRun(random), randomRun(random), randomRun(random)}
	ours, theirs := []Options{{Method: RRF, K: DefaultK}}, []object{{"method": "rrf", "norm": nil}}
	for norm, name := range map[string]any{"minmax": "min-max", "z": "zmuv", "max": "max", "sum": "sum", "rank": "rank", "none": nil} {
		ours = append(ours,
			Options{Method: CombSUM, Norm: norm}, Options{Method: CombMNZ, Norm: norm}, Options{Method: WeightedSum, Norm: norm, Weights: weights})
		theirs = append(theirs,
			object{"method": "sum", "norm": name}, object{"method": "mnz", "norm": name},
			object{"method": "wsum", "norm": name, "params": object{"weights": weights}})
	}
	question, err := json.Marshal(object{"runs": []scoresByTopic{scoresOf(runs[0]), scoresOf(runs[1]), scoresOf(runs[2])}, "cases": theirs})
	if err != nil {
		t.Fatal(err)
	}
	python := exec.CommandContext(t.Context(), testenv.Python(t, "ranx"), "testdata/oracle.py")
	// Compiling ranx would take a minute, and importing it makes folders in the user's home.
	python.Env = append(os.Environ(), "NUMBA_DISABLE_JIT=1", "IR_DATASETS_HOME="+t.TempDir())
	python.Stdin, python.Stderr = bytes.NewReader(question), os.Stderr
	reply, err := python.Output()
	if err != nil {
		t.Fatal(err)
	}
	var want []scoresByTopic
	if err := json.Unmarshal(reply, &want); err != nil {
		t.Fatal(err)
	}
	for i, options := range ours {
		checkFusion(t, runs, options, want[i])
	}
}
