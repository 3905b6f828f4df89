// Package rankers holds the built-in rankers, as the model files in models.
// Training and fusion are in the folders below it.
//
// Programs normally rank through bridge. The names here are kept for those that
// do not, and none is added: the work is done in internal/rank and internal/feature.
package rankers

import (
	"embed"

	"secondpass/internal/feature"
	"secondpass/internal/feature/temporal"
	"secondpass/internal/feature/user"
	"secondpass/internal/rank"
	"secondpass/internal/record"
	"secondpass/internal/scorer"
)

//go:embed models/*.json
var models embed.FS

// Names lists the built-in rankers.
func Names() []string { return rank.Names(models) }

// LoadSpec reads a built-in ranker other than Auto, or else a model file.
func LoadSpec(nameOrPath string) (Spec, error) { return rank.LoadSpec(models, nameOrPath) }

// The default ranker, and the two models that it picks between.
const (
	Auto  = rank.Auto
	Posts = rank.Posts
	Text  = rank.Text
)

type (
	// Spec is a ranker as a model file holds it.
	Spec = rank.Spec
	// Values holds settings as text.
	Values = rank.Values
	// Setting describes a parameter that --set can change.
	Setting = rank.Setting
	// FeatureInfo describes a feature.
	FeatureInfo = rank.FeatureInfo
	// Options says how to treat every topic of a job.
	Options = rank.Options
	// Input is one topic as the first stage left it.
	Input = rank.Input
	// Dropper picks out the kinds of post that a user has asked to be rid of.
	Dropper = rank.Dropper
	// UsageError says that a name or value is wrong whatever the data.
	UsageError = rank.UsageError

	// Explanation says why a document stands where it does.
	Explanation = rank.Explanation
	// Contribution is one feature's part in a score.
	Contribution = rank.Contribution
	// TermMatch is a term of a feature's model, and how often the document has it.
	TermMatch = rank.TermMatch
	// Clause is a group of terms or windows with its share of a query.
	Clause = feature.Clause
	// Uncounted is an expression that only the engine can count exactly.
	Uncounted = feature.Uncounted

	// Timeline is how a topic's candidates are spread over time.
	Timeline = temporal.Timeline
	// Histogram counts the dated candidates in bins of equal width.
	Histogram = temporal.Histogram
	// Burst is a spell with unusually many candidates.
	Burst = temporal.Burst
	// Theme is a group of a burst's posts that share their words.
	Theme = temporal.Theme

	// Feature is a feature written in Go.
	Feature = user.Feature
	// Query is a topic as a Feature sees it.
	Query = user.Query
	// Candidate is a document as a Feature sees it.
	Candidate = user.Candidate
)

// Register makes a Go feature usable wherever a built-in one is.
func Register(name string, f Feature) error { return rank.Register(name, f) }

// Features lists the built-in and registered features by name.
func Features() []FeatureInfo { return rank.Features() }

// Settings lists the parameters by name.
func Settings() []Setting { return rank.Settings() }

// NewDropper takes the kinds as Options.Drop does.
func NewDropper(kinds []string) (*Dropper, error) { return rank.NewDropper(kinds) }

// CheckExpansion reports whether Expand knows a method.
func CheckExpansion(method string) error {
	_, err := rank.Expansion(method)
	return err
}

// Order sorts candidates by a weighted sum of columns, keeping equal ones in
// their old order, and lets the rest follow with falling scores. It also returns
// where each of the sorted candidates came from.
func Order(candidates, rest []record.Hit, columns [][]float64, weights []float64) (hits []record.Hit, from []int) {
	return rank.Order(candidates, rest, scorer.Sum(weights).Scores(columns, len(candidates)))
}
