// Package contextual is Deveaud and Bellot's context from external resources.
package contextual

import "secondpass/internal/feature"

// Family lists what this package adds.
var Family = feature.Family{
	Features: []feature.Feature{
		{Name: "kl", About: "divergence from the context, averaged over the resources; lower is better", Needs: Needs, Compute: meanDivergence},
	},
	Patterns:   []feature.Pattern{{Prefix: "kl", Argument: "RESOURCE", About: "divergence from one resource's context", Make: fromResource}},
	Expansions: []feature.Expansion{{Name: "context", Needs: Needs, Clauses: expandWithContext}},
	Settings: []feature.Declaration{
		klDocs, klTerms, contextWeight, klSource,
	},
}
