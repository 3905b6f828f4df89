// Package freshness is Bambia, Boughanem and Faiz's language model, with a baseline for it.
package freshness

import "secondpass/internal/feature"

// The features that the freshness dial uses too.
var (
	Share = feature.Feature{Name: "fresh", About: "share of the document's tokens that are fresh terms", Needs: Needs, Compute: freshShare}
	Dice  = feature.Feature{Name: "dice", About: "how closely the document's fresh terms are tied to the query", Needs: Needs, Compute: dice}
)

// Family lists what this package adds.
var Family = feature.Family{
	Features: []feature.Feature{
		Share,
		Dice,
		{Name: "frel", About: "the freshness language model", Needs: Needs, Compute: freshLikelihood},
		{Name: "hbm25", About: "BM25 of the query and its freshest keywords, with time-decayed document counts", Needs: Needs, Compute: historyBM25},
	},
	Expansions: []feature.Expansion{{Name: "fresh", Needs: Needs, Clauses: expandWithFreshTerms}},
	Settings: []feature.Declaration{
		freshTerms, freshDocs, freshBefore, freshAfter, freshMatch, freshSource, diceScope, frelSmoothing,
		freshWeight, hbm25HalfLife, hbm25Weight,
	},
}
