package retrieval_test

import (
	"math"
	"testing"

	"secondpass/internal/feature/featuretest"
)

func TestFormulasOnASmallCase(t *testing.T) {
	s := featuretest.Small(t, "storm unseen")
	s.Expect("ql", "mu=6",
		(math.Log(featuretest.Smoothed(2, 3, 3))+math.Log(featuretest.Smoothed(0, 0.5, 3)))/2,
		(math.Log(featuretest.Smoothed(0, 3, 2))+math.Log(featuretest.Smoothed(0, 0.5, 2)))/2,
		(math.Log(featuretest.Smoothed(1, 3, 1))+math.Log(featuretest.Smoothed(0, 0.5, 1)))/2)
	idf := math.Log(1 + 1.5/2.5)
	s.Expect("bm25", "bm25.k1=1 bm25.b=1", idf*2/(2+1.5), 0, idf*1/(1+0.5))
	s.Expect("coverage", "", idf/(idf+math.Log(8)), 0, idf/(idf+math.Log(8)))
	s.Expect("rank", "", 0, -math.Log(2), -math.Log(3))
}

func TestSDMCountsPairs(t *testing.T) {
	s := featuretest.Small(t, "storm wall")
	score := func(storm, wall, pair, length float64) float64 {
		return 0.85*(math.Log(featuretest.Smoothed(storm, 3, length))+math.Log(featuretest.Smoothed(wall, 2, length)))/2 + 0.15*math.Log(featuretest.Smoothed(pair, 1, length))
	}
	s.Expect("sdm", "mu=6", score(2, 1, 1, 3), score(0, 1, 0, 2), score(1, 0, 0, 1))
}
