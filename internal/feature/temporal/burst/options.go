package burst

import (
	"errors"
	"fmt"
	"time"
)

// Choice is a way to choose a burst's theme.
type Choice string

// The ways to choose a theme.
const (
	// ByCentroid is the thesis's: the theme nearest in time to the burst's centre.
	ByCentroid Choice = "centroid"
	// ByScore takes the theme whose posts the first stage scored best.
	ByScore Choice = "score"
)

// Options sets every step of Analyze. Start from DefaultOptions.
type Options struct {
	Query []int32 // the query's terms, which are never expansion terms
	Seed  uint64
	Done  <-chan struct{} // closed when the result is no longer wanted; may be nil

	BinWidth time.Duration // 0 chooses it from the span of the posts
	P        float64       // a topic whose peak holds a smaller share is insensitive
	// ScaleP reads P as meant for 30 bins, scales it to the bins there are, and
	// ignores a peak that chance explains. False is the rule as printed.
	ScaleP bool
	S      float64 // how many times the second peak a recent topic's peak is

	Tau       float64 // mean deviations above the running mean that open a burst
	Alpha     float64 // the weight of each new bin in the running mean
	MaxBursts int

	Themes     int // for each burst
	Iterations int
	Window     int // in terms; a biterm fits inside it
	FitPosts   int // themes are fitted to this many of a burst's best posts; 0 is all

	Choice Choice
	Terms  int // expansion terms for each burst
}

// DefaultOptions returns the thesis's thresholds, with the choice of themes and
// terms that reranks best.
func DefaultOptions() Options {
	return Options{
		Seed: 1,
		P:    0.05, ScaleP: true, S: 1.5,
		Tau: 2, Alpha: 0.125, MaxBursts: 3,
		Themes: 3, Iterations: 30, Window: 15, FitPosts: 50,
		Choice: ByScore, Terms: 10,
	}
}

// maxThemes keeps a mistyped number from exhausting memory.
const maxThemes = 1000

// Validate reports every option that is out of range.
func (o Options) Validate() error {
	var errs []error
	require := func(ok bool, name, want string, got any) {
		if !ok {
			errs = append(errs, fmt.Errorf("%s must be %s, not %v", name, want, got))
		}
	}
	require(o.BinWidth == 0 || o.BinWidth >= time.Second, "the bin width", "0 or at least a second", o.BinWidth)
	require(o.P >= 0 && o.P <= 1, "P", "from 0 to 1", o.P)
	require(o.S >= 1, "S", "at least 1", o.S)
	require(o.Tau > 0, "tau", "above 0", o.Tau)
	require(o.Alpha > 0 && o.Alpha <= 1, "alpha", "above 0 and at most 1", o.Alpha)
	require(o.MaxBursts >= 1, "the number of bursts", "at least 1", o.MaxBursts)
	require(o.Themes >= 1 && o.Themes <= maxThemes, "the number of themes", fmt.Sprint("from 1 to ", maxThemes), o.Themes)
	require(o.Iterations >= 1, "the number of iterations", "at least 1", o.Iterations)
	require(o.Window >= 2, "the window", "at least 2", o.Window)
	require(o.FitPosts >= 0, "the number of posts to fit", "0 or more", o.FitPosts)
	require(o.Choice == ByCentroid || o.Choice == ByScore, "the theme choice", "centroid or score", o.Choice)
	require(o.Terms >= 1, "the number of terms", "at least 1", o.Terms)
	return errors.Join(errs...)
}
