package train

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
)

const (
	maxPasses = 8
	// minGain is the least rise in the measure that is worth a move. Smaller
	// ones fit the noise of a few documents.
	minGain = 1e-4
)

// steps are the moves tried on a weight, when all weights add up to 1.
var steps = []float64{0.01, -0.01, 0.03, -0.03, 0.08, -0.08, 0.2, -0.2, 0.6, -0.6}

// fitAscent climbs from start and from points around it, and averages where the
// climbs end. A ranking measure has many small peaks, and their mean holds on
// unseen topics better than the highest one.
func (s *trainingSet) fitAscent(ctx context.Context, start []float64, options Options) ([]float64, error) {
	ends := make([]*climber, options.Restarts)
	var (
		group errgroup.Group
		mu    sync.Mutex
		done  int
	)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for restart := range ends {
		group.Go(func() error {
			random := rand.New(rand.NewPCG(options.Seed, uint64(restart)))
			weights := start
			if restart > 0 {
				weights = s.jitter(start, random)
			}
			ends[restart] = s.newClimber(weights)
			err := ends[restart].climb(ctx, random)
			mu.Lock()
			defer mu.Unlock()
			done++
			options.Progress(done, len(ends))
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	average := make([]float64, len(start))
	for _, end := range ends {
		floats.Add(average, end.weights)
	}
	// Climbs that end on far-apart peaks can average to a valley.
	if s.newClimber(average).value < s.newClimber(start).value {
		return ends[0].weights, nil
	}
	return average, nil
}

func (s *trainingSet) jitter(weights []float64, random *rand.Rand) []float64 {
	moved := slices.Clone(weights)
	for f := range moved {
		if s.scales[f] > 0 {
			moved[f] += random.NormFloat64() * 0.5 / float64(len(moved))
		}
	}
	return moved
}

// A climber is one run of coordinate ascent (Metzler and Croft, 2007).
type climber struct {
	*trainingSet
	weights []float64
	scores  [][]float64 // by list, under weights
	value   float64     // the measure's mean, under weights

	grader grader
	trial  []float64
}

func (s *trainingSet) newClimber(weights []float64) *climber {
	c := &climber{trainingSet: s, weights: slices.Clone(weights), scores: make([][]float64, len(s.lists))}
	c.rescore()
	return c
}

func (c *climber) rescore() {
	normalise(c.weights)
	c.value = 0
	for i, l := range c.lists {
		c.scores[i] = l.score(c.scores[i], c.weights)
		c.value += l.share * c.grader.grade(l, c.scores[i]) / float64(len(c.lists))
	}
}

func (c *climber) climb(ctx context.Context, random *rand.Rand) error {
	for range maxPasses {
		before := c.value
		for _, f := range random.Perm(len(c.weights)) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if c.scales[f] > 0 {
				c.improve(f)
			}
		}
		if c.value < before+minGain {
			break
		}
	}
	return nil
}

// improve makes the best move of one weight, if any is good enough. Dropping the
// feature and reversing it are among the moves.
func (c *climber) improve(f int) {
	moves := steps
	if weight := c.weights[f]; weight != 0 {
		moves = append(slices.Clip(steps), -weight, -2*weight)
	}
	values := make([]float64, len(moves))
	for i, l := range c.lists {
		c.trial = zeroed(c.trial, len(l.grades))
		for m, move := range moves {
			floats.AddScaledTo(c.trial, c.scores[i], move, l.features[f])
			values[m] += l.share * c.grader.grade(l, c.trial) / float64(len(c.lists))
		}
	}
	best := floats.MaxIdx(values)
	if values[best] < c.value+minGain {
		return
	}
	previous, before := slices.Clone(c.weights), c.value
	c.weights[f] += moves[best]
	// Undo a gain that came from rounding among ties, or from dropping every feature.
	c.rescore()
	if c.value <= before || floats.Norm(c.weights, 1) == 0 {
		c.weights = previous
		c.rescore()
	}
}
