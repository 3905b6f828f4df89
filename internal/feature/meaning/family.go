// Package meaning holds the features that compare vectors, and that of a cross-encoder.
// Encoding costs far more than terms do, so only the best candidates are read.
package meaning

import "secondpass/internal/feature"

var (
	depth        = feature.Declare("meaning.depth", "100", "texts to encode for a topic, from the top of the prescore; a long document has several", feature.Count)
	passageTerms = feature.Declare("meaning.length", "100", "terms in a passage of a long document", feature.Whole(10, 100_000))
	passagesRead = feature.Declare("meaning.passages", "2", "best passages of a long document that are read beside its start", feature.Whole(0, 100))
	mix          = feature.Declare("meaning.mix", "1", "weight of similarity beside the prescore, in finding the top for meaning.top", feature.Between(0, 100))
	focus        = feature.Declare("meaning.focus", "3", "the top's votes fall by e to this power for each deviation of that score", feature.Between(0, 100))
	crossDepth   = feature.Declare("cross.depth", "30", "top candidates that the cross-encoder reads", feature.Count)

	// CrossWeight is set and not fitted, since it depends on the cross-encoder and the collection.
	CrossWeight = feature.Declare("cross.weight", "2", "weight of the cross-encoder as a last stage, against the ranker's own score", feature.Between(0, 1e6))
)

// Family lists what this package adds.
var Family = feature.Family{
	Features: []feature.Feature{
		{Name: "meaning.query", About: "cosine of its vector and the query's", Needs: feature.Needs{Vectors: true}, Partial: true, Trust: trust, Compute: toQuery},
		{Name: "meaning.top", About: "cosine of its vector and that of the rescored top", Needs: feature.Needs{Vectors: true}, Partial: true, Trust: trust, Compute: toTop},
		{Name: "meaning.cross", About: "the cross-encoder's score, for the top of the prescore", Needs: feature.Needs{Cross: true}, Partial: true, Compute: crossOfPrescored},
	},
	Settings: []feature.Declaration{depth, passageTerms, passagesRead, mix, focus, crossDepth, CrossWeight},
}
