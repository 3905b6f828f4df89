package btm

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

const window = 15

// planted returns ten-word documents. Document i is of theme i%themes, whose
// words are a block of the vocabulary; one word in ten is noise.
func planted(docs int, c Config) (corpus [][]int32, biterms []Biterm) {
	rng := rand.New(rand.NewPCG(7, 0))
	block := c.Words / c.Themes
	for i := range docs {
		doc := make([]int32, 10)
		for j := range doc {
			doc[j] = int32(i%c.Themes*block + rng.IntN(block))
		}
		doc[rng.IntN(len(doc))] = int32(rng.IntN(c.Words))
		corpus = append(corpus, doc)
		biterms = slices.AppendSeq(biterms, Biterms(doc, window))
	}
	return corpus, biterms
}

func likeliest(mixture []float64) int { return slices.Index(mixture, slices.Max(mixture)) }

func TestBitermsStayInTheWindow(t *testing.T) {
	got := slices.Collect(Biterms([]int32{5, 6, 7, 8}, 3))
	if want := []Biterm{{5, 6}, {5, 7}, {6, 7}, {6, 8}, {7, 8}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if n := len(slices.Collect(Biterms(make([]int32, 5000), window))); n > 5000*(window-1) {
		t.Errorf("5000 words gave %d biterms", n)
	}
}

func TestPlantedThemesAreRecovered(t *testing.T) {
	for seed := range uint64(5) {
		c := Config{Themes: 3, Words: 60, Iterations: 50, Seed: seed}
		corpus, biterms := planted(150, c)
		m := Fit(biterms, c)
		var found []int
		for _, doc := range corpus {
			found = append(found, likeliest(m.Mixture(doc, window)))
		}
		names := found[:c.Themes]
		if !slices.Equal(slices.Sorted(slices.Values(names)), []int{0, 1, 2}) ||
			!slices.Equal(found, slices.Repeat(names, len(corpus)/c.Themes)) {
			t.Errorf("seed %d: themes are %v", seed, found)
		}
		if got := likeliest(m.Mixture([]int32{25}, window)); got != names[1] {
			t.Errorf("seed %d: a lone word is of theme %d, want %d", seed, got, names[1])
		}
	}
}

// Two biterms with no word in common share a theme with a probability that can
// be worked out from the model, and the chain must visit that state as often.
func TestChainHasTheModelsPosterior(t *testing.T) {
	const sweeps = 200000
	const alpha, mass = themePriorMass / 2.0, 4 * wordPrior
	together := (alpha + 1) / ((mass + 2) * (mass + 3))
	apart := alpha / (mass * (mass + 1))
	want := together / (together + apart)

	s := newSampler([]Biterm{{0, 1}, {2, 3}}, Config{Themes: 2, Words: 4})
	var got float64
	for range sweeps {
		if s.sweep(); s.assigned[0] == s.assigned[1] {
			got += 1.0 / sweeps
		}
	}
	if math.Abs(got-want) > want/10 {
		t.Errorf("together in %.5f of the sweeps, want %.5f", got, want)
	}
}

func TestEachThemeIsADistribution(t *testing.T) {
	c := Config{Themes: 4, Words: 40, Iterations: 5}
	for _, docs := range []int{0, 1, 50} {
		_, biterms := planted(docs, c)
		m := Fit(biterms, c)
		for k := range c.Themes {
			var total float64
			for w := range int32(c.Words) {
				total += m.Word(w)[k]
			}
			if !(math.Abs(total-1) < 1e-9) {
				t.Errorf("%d documents: theme %d sums to %v", docs, k, total)
			}
		}
	}
}

func TestSeedDecidesTheModel(t *testing.T) {
	c := Config{Themes: 4, Words: 40, Iterations: 5, Seed: 1}
	_, biterms := planted(50, c)
	first := Fit(biterms, c)
	if !reflect.DeepEqual(first, Fit(biterms, c)) {
		t.Error("one seed gave two models")
	}
	if c.Seed++; reflect.DeepEqual(first, Fit(biterms, c)) {
		t.Error("two seeds gave one model")
	}
}

func TestSweepDoesNotAllocate(t *testing.T) {
	c := Config{Themes: 4, Words: 40}
	_, biterms := planted(50, c)
	if n := testing.AllocsPerRun(10, newSampler(biterms, c).sweep); n != 0 {
		t.Errorf("a sweep allocates %v times", n)
	}
}
