package train

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// maxPairs bounds the work on a topic. One with more pairs is sampled.
const maxPairs = 4000

// A pair is two candidates of a list, of which the first has the higher grade.
type pair struct{ better, worse int32 }

// fitPairwise minimises the mean over topics of the mean over their pairs of
// ln(1 + exp(worse score − better score)), plus L2/2 times the squared weights.
func (s *trainingSet) fitPairwise(ctx context.Context, options Options) ([]float64, error) {
	loss := s.newPairLoss(options)
	problem := optimize.Problem{
		Func: func(weights []float64) float64 { return loss.at(weights).value },
		Grad: func(gradient, weights []float64) { copy(gradient, loss.at(weights).gradient) },
		Status: func() (optimize.Status, error) {
			return optimize.NotTerminated, ctx.Err()
		},
	}
	settings := &optimize.Settings{GradientThreshold: 1e-5, MajorIterations: 200}
	result, err := optimize.Minimize(problem, make([]float64, len(s.scales)), settings, &optimize.LBFGS{})
	// A line search gives up when rounding hides any further gain, which is the optimum too.
	if err != nil && !errors.Is(err, optimize.ErrLinesearcherFailure) && !errors.Is(err, optimize.ErrNoProgress) {
		return nil, fmt.Errorf("fitting pairs: %w", err)
	}
	normalise(result.X)
	return result.X, ctx.Err()
}

// pairLoss remembers its last point, because the optimiser asks for the value
// and the gradient separately.
type pairLoss struct {
	lists  []*list
	pairs  [][]pair
	shares []float64 // of each list in the loss
	l2     float64

	weights, gradient []float64
	value             float64
	scores, slopes    []float64
}

func (s *trainingSet) newPairLoss(options Options) *pairLoss {
	loss := &pairLoss{lists: s.lists, l2: options.L2}
	random := rand.New(rand.NewPCG(options.Seed, math.MaxUint64))
	for _, l := range s.lists {
		share := l.share
		if options.Learner == Pairwise {
			share *= l.weight
		}
		loss.pairs, loss.shares = append(loss.pairs, l.pairs(random)), append(loss.shares, share)
	}
	normalise(loss.shares)
	return loss
}

func (p *pairLoss) at(weights []float64) *pairLoss {
	if slices.Equal(weights, p.weights) {
		return p
	}
	p.weights = append(p.weights[:0], weights...)
	p.value = p.l2 / 2 * floats.Dot(weights, weights)
	p.gradient = floats.ScaleTo(zeroed(p.gradient, len(weights)), p.l2, weights)
	for i, l := range p.lists {
		p.scores, p.slopes = l.score(p.scores, weights), zeroed(p.slopes, len(l.grades))
		share := p.shares[i] / float64(len(p.pairs[i]))
		for _, pair := range p.pairs[i] {
			value, slope := softplus(p.scores[pair.worse] - p.scores[pair.better])
			p.value += share * value
			p.slopes[pair.worse] += slope
			p.slopes[pair.better] -= slope
		}
		for f, column := range l.features {
			p.gradient[f] += share * floats.Dot(p.slopes, column)
		}
	}
	return p
}

// softplus returns ln(1 + eˣ) and its derivative, without overflow.
func softplus(x float64) (value, slope float64) {
	e := math.Exp(-math.Abs(x))
	if x > 0 {
		return x + math.Log1p(e), 1 / (1 + e)
	}
	return math.Log1p(e), e / (1 + e)
}

// pairs returns all of the list's pairs, or an even sample of maxPairs.
func (l *list) pairs(random *rand.Rand) []pair {
	// Grades descend, so a candidate beats a tail of the list. ends[i] counts
	// the pairs won by candidates 0 to i.
	ends, total := make([]int, l.relevant), 0
	for i := range ends {
		total += len(l.grades) - sort.Search(len(l.grades), func(j int) bool { return l.grades[j] < l.grades[i] })
		ends[i] = total
	}
	pairs := make([]pair, min(total, maxPairs))
	for k := range pairs {
		nth := k
		if total > maxPairs {
			nth = random.IntN(total)
		}
		better := sort.SearchInts(ends, nth+1)
		pairs[k] = pair{int32(better), int32(len(l.grades) - (ends[better] - nth))}
	}
	return pairs
}
