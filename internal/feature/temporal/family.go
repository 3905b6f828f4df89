// Package temporal holds the features of a document's date, among them Kouider Aki
// and Ghellal's bursts.
package temporal

import "secondpass/internal/feature"

// Family lists what this package adds.
var Family = feature.Family{
	Features: []feature.Feature{
		byAge("recency", "days from the topic's time to the document's; negative for the past", recency),
		byAge("log_age", "ln(1 + the document's age in hours)", logAge),
		feature.AsBinary(byAge("same_day", "1 if the document is from the 24 hours before the topic", sameDay)),
		{Name: "kde", About: "log density of the candidates' dates at the document's", Compute: timeDensity},
		{Name: "burst", About: "likelihood of the terms of the bursts' chosen themes", Needs: feature.Needs{Time: true}, Compute: burstLikelihood},
	},
	Expansions: []feature.Expansion{{Name: "burst", Clauses: expandWithBursts}},
	Settings: []feature.Declaration{
		kdeWeights, burstP, burstRule, burstS, burstBin, burstTau, burstAlpha, burstCount, burstThemes,
		burstIterations, burstWindow, burstPosts, burstChoice, burstTermCount, burstWeight, burstSeed,
	},
}
