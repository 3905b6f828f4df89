package output

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"secondpass/internal/record"
)

// AppendRun appends r to dst in TREC's six columns, in the order of r.Hits.
// Scores are written as float32 and strictly decrease, so that every tool reads
// the same order back. An empty tag stands for r.Tag.
func AppendRun(dst []byte, r record.Ranking, tag string) []byte {
	tag = cmp.Or(strings.Join(strings.Fields(cmp.Or(tag, r.Tag)), "_"), "secondpass")
	score := float32(math.Inf(1))
	for i, hit := range r.Hits {
		score = scoreAfter(score, hit.Score)
		dst = append(dst, r.Topic...)
		dst = append(dst, " Q0 "...)
		dst = append(dst, hit.Doc...)
		dst = append(dst, ' ')
		dst = strconv.AppendInt(dst, int64(i+1), 10)
		dst = append(dst, ' ')
		dst = appendScore(dst, score)
		dst = append(dst, ' ')
		dst = append(dst, tag...)
		dst = append(dst, '\n')
	}
	return dst
}

// StrictScores makes scores finite and strictly decreasing, even as float32.
// Those that already are keep their full precision.
func StrictScores(scores []float64) {
	strict := float32(math.Inf(1))
	for i, score := range scores {
		if strict = scoreAfter(strict, score); strict != float32(score) {
			scores[i] = float64(strict)
		}
	}
}

const (
	// largestScore leaves room for 15 million ties before float32 runs out.
	largestScore = 1e38
	// smallestScore keeps clear of subnormal numbers, which some readers take for 0.
	smallestScore = 1e-37
)

// scoreAfter returns the float32 nearest to want that is below previous.
func scoreAfter(previous float32, want float64) float32 {
	if math.IsNaN(want) || math.IsInf(want, -1) {
		want = float64(previous)
		if previous > largestScore {
			want = 0
		}
	}
	score := float32(max(-largestScore, min(want, largestScore)))
	if score >= previous {
		score = math.Nextafter32(previous, -math.MaxFloat32)
	}
	switch {
	case score <= -smallestScore || score >= smallestScore:
		return score
	case previous > 0:
		return 0
	default:
		return -smallestScore
	}
}

func appendScore(dst []byte, score float32) []byte {
	format := byte('f')
	if size := math.Abs(float64(score)); size != 0 && (size < 1e-6 || size >= 1e15) {
		format = 'e'
	}
	return strconv.AppendFloat(dst, float64(score), format, -1, 32)
}
