package output

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"secondpass/internal/record"
)

func rankingOf(scores ...float64) record.Ranking {
	r := record.Ranking{Topic: "7"}
	for i, score := range scores {
		r.Hits = append(r.Hits, record.Hit{Doc: "d" + strconv.Itoa(i), Score: score})
	}
	return r
}

func TestAppendRun(t *testing.T) {
	const want = "7 Q0 d0 1 2.5 my_run\n7 Q0 d1 2 2.4999998 my_run\n7 Q0 d2 3 0 my_run\n7 Q0 d3 4 -0.1 my_run\n"
	if got := AppendRun(nil, rankingOf(2.5, 2.5, 0, -0.1), "my run"); string(got) != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestWrittenRunReadsBackInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	awkward := []float64{0, 1, -1, 1e-37, 1e-44, -1e-300, 1e300, -1e300, 1 << 24, math.NaN(), math.Inf(1), math.Inf(-1)}
	for range 2000 {
		scores := make([]float64, 1+random.IntN(12))
		for i := range scores {
			scores[i] = awkward[random.IntN(len(awkward))] * (1 + 1e-7*float64(random.IntN(3)))
		}
		var read []float64
		for line := range strings.Lines(string(AppendRun(nil, rankingOf(scores...), ""))) {
			score, err := strconv.ParseFloat(strings.Fields(line)[4], 64)
			must(t, err)
			read = append(read, score)
		}
		StrictScores(scores)
		previous := float32(math.MaxFloat32)
		for i, score := range read {
			if narrow := float32(score); narrow >= previous || narrow < -math.MaxFloat32 || narrow != float32(scores[i]) {
				t.Fatalf("read back %v; StrictScores gives %v", read, scores)
			}
			previous = float32(score)
		}
	}
}

func BenchmarkAppendRun90000(b *testing.B) {
	scores := make([]float64, 1000)
	for i := range scores {
		scores[i] = -math.Log(float64(i + 2))
	}
	r := rankingOf(scores...)
	var buffer []byte
	for b.Loop() {
		for range 90 {
			buffer = AppendRun(buffer[:0], r, "bench")
		}
	}
}
