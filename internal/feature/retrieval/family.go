// Package retrieval holds the first stage's score and the engines' own models.
package retrieval

import "secondpass/internal/feature"

// Family lists what this package adds.
var Family = feature.Family{
	Features: []feature.Feature{
		{Name: "base", About: "the engine's score", Compute: engineScore},
		{Name: "rank", About: "minus the logarithm of the engine's rank", Compute: logRank},
		{Name: "bm25", About: "BM25, as Lucene scores it", Compute: queryBM25},
		{Name: "coverage", About: "share of the query's idf that falls on terms the document has", Compute: coverage},
		QL, SDM, Indri,
	},
	Expansions: []feature.Expansion{{Name: "sdm", Clauses: expandWithWindows}},
	Settings: []feature.Declaration{
		Mu, sdmTerms, sdmOrdered, sdmUnordered, sdmWindow, bm25K1, bm25B, bm25Lengths,
	},
}
