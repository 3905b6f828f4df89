// Package feedback holds the features that rescore the candidates, and those that learn from the top of that order.
package feedback

import "secondpass/internal/feature"

// Family lists what this package adds.
var Family = feature.Family{
	Features: []feature.Feature{
		matching, leading, nearness, passages,
		{Name: "feedback", About: "overlap of its text and URL with the terms of the rescored top", Compute: feedbackOverlap},
		{Name: "neighbours", About: "mean prescore of the top documents that resemble it", Compute: neighbours},
		{Name: "peak", About: "density of the rescored top's dates at the document's", Compute: peak},
		{Name: "rm3", About: "Indri's relevance model, scored on the candidates", Compute: rm3},
	},
	Expansions: []feature.Expansion{{Name: "rm3", Clauses: expandByRM3}},
	Settings: []feature.Declaration{
		burstiness, matchK1, matchB, matchVariants, prescoreBase, prescorePriors, feedbackDocs, feedbackDecay,
		feedbackTerms, feedbackQuery, feedbackNorm, peakWidth, neighbourAnchors,
		matchRepeats, prescoreLanguage, prescorePositions, feedbackFocus, leadWords, nearWindow, passageWords,
		rm3Docs, rm3Terms, rm3Weight,
		rm3Filter,
	},
}
