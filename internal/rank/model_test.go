package rank_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"secondpass/internal/feature/featuretest"
	"secondpass/internal/rank"
	"secondpass/internal/testenv"
	"secondpass/rankers"
)

func order(s *featuretest.Scene, spec rank.Spec) (ids string) {
	featuretest.Must(s.T, s.Try(spec, "", func(t *rank.Topic, m *rank.Model) error {
		ranked, err := t.Rank(s.Context(), m)
		for _, hit := range ranked.Hits {
			ids += hit.Doc + " "
		}
		return err
	}))
	return strings.TrimSpace(ids)
}

func TestDepthTiesAndDropping(t *testing.T) {
	s := featuretest.New(t, "storm", featuretest.Undated("calm", "RT @desk storm", "calm", "storm", "storm", "")...)
	byMatch := rank.Spec{Weights: map[string]float64{"coverage": 1}}
	if got := order(s, byMatch); got != "d2 d4 d5 d1 d3 d6" {
		t.Errorf("ties: %s", got)
	}
	s.Options.Depth = 3
	if got := order(s, byMatch); got != "d2 d1 d3 d4 d5 d6" {
		t.Errorf("depth: %s", got)
	}
	s.Options.Drop = []string{"retweets", "empty"}
	if got := order(s, byMatch); got != "d4 d1 d3 d5" {
		t.Errorf("dropping: %s", got)
	}
}

func TestContributionsAddUpToTheScore(t *testing.T) {
	s := featuretest.Small(t, "wall")
	for _, name := range rankers.Names()[1:] {
		spec, err := rankers.LoadSpec(name)
		featuretest.Must(t, err)
		featuretest.Must(t, s.Try(spec, "", func(topic *rank.Topic, m *rank.Model) error {
			e, err := topic.Explain(t.Context(), m, "d2")
			sum := 0.0
			for _, f := range e.Features {
				sum += f.Contribution
			}
			if err == nil && (math.Abs(sum-e.Score) > 1e-12 || e.OldRank != 2 || e.Ranker != name) {
				t.Errorf("%s: parts add up to %g in %+v", name, sum, e)
			}
			if name == "ql" && fmt.Sprint(e.Features[0].Terms) != "[{wall 1 1 0}]" {
				t.Errorf("terms: %v", e.Features[0].Terms)
			}
			return err
		}))
	}
}

func TestBadSpecsAndSettingsAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		`{"format": 2, "anything": []}`:                       "newer secondpass",
		`{"weight": {"ql": 1}}`:                               `unknown field "weight"`,
		`{"weights": {"ql": 1}, "scorer": "oak"}`:             `no scorer "oak"`,
		`{"weights": {}}`:                                     `no "weights"`,
		`{"weights": {"qll": 1}}`:                             `no feature "qll"`,
		`{"weights": {"ql": 1}, "norm": "l2"}`:                `no normalisation "l2"`,
		`{"weights": {"ql": 1}, "settings": {"mu": 0}}`:       "mu=0 must be a number",
		`{"weights": {"ql": 1}, "settings": {"mu": "NaN"}}`:   "mu=NaN must be a number",
		`{"weights": {"ql": 1}, "settings": {"nu": 1}}`:       `no setting "nu"`,
		`{"weights": {"ql": 1}, "settings": {"burst.bin":2}}`: "length of time",
	} {
		spec, err := rankers.LoadSpec(testenv.WriteFile(t, "m.json", content))
		if err == nil {
			_, err = rank.NewModel(spec, nil, nil)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", content, err)
		}
	}
}

func TestAWrittenModelStandsWithoutItsSQLFile(t *testing.T) {
	path := testenv.WriteFile(t, "m.json", "\uFEFF"+`{"weights": {"short.sql": 1}, "settings": {"mu": 7}}`)
	query := filepath.Join(filepath.Dir(path), "short.sql")
	featuretest.Must(t, os.WriteFile(query, []byte("SELECT doc, -length FROM candidates"), 0o600))
	spec, err := rankers.LoadSpec(path)
	featuretest.Must(t, err)
	model, err := rank.NewModel(spec, map[string]string{"kl.terms": "3"}, nil)
	featuretest.Must(t, err)
	var written bytes.Buffer
	featuretest.Must(t, errors.Join(model.Spec().Write(&written), os.Remove(query)))
	spec, err = rankers.LoadSpec(testenv.WriteFile(t, "again.json", written.String()))
	featuretest.Must(t, err)
	if got := order(featuretest.Small(t, "storm"), spec); got != "d3 d2 d1" || spec.Settings["mu"] != "7" || spec.Settings["kl.terms"] != "3" {
		t.Errorf("order %s with %v", got, spec.Settings)
	}
}
