package operators

// Galago's operators look like Indri's, with parameters after colons. Terrier has them too.
//
//	#combine:0=0.8:1=0.2(#sdm(river flood) #extents:dam:part=postings())

import (
	"regexp"
	"strings"
)

var (
	galagoOperator = regexp.MustCompile(`(?i)(?:^|[\s(])#(?:\w+:[^\s()]+|[sf]dm|wsdm|seqdep|fulldep|rm3?|prms|bm25f?|bm25rf|pl2f?|dirichlet|jm|linear|` +
		`stopword|stopstructure|root|scale|ordered|unordered|synonym|inside|require|reject|all|any|bool|bigram|tag|prefix|fuzzy)\(`)
	// A leaf names its word as its first parameter.
	galagoLeaf = regexp.MustCompile(`#(?:extents|counts|text):(?:@/([^/]*)/|([^\s():=]+))(?::[^\s()]*)?\(\s*\)`)
	// galagoNoise is an operator with no operands, a field after a word, or what Terrier adds.
	galagoNoise = regexp.MustCompile(`#\w[^\s()]*\(\s*\)|\.[a-z]{2,}\b|\^[\d.]+|applypipeline:\w+|@/|["/]`)
	galagoToken = regexp.MustCompile(`#\w[^\s()]*\(|[()]|[^\s()]+`)
	// These take a weight before each operand, as in Indri.
	weighted = regexp.MustCompile(`(?i)^#(?:weight|wsum|wsyn|wand)\($`)
)

func isGalago(text string) bool {
	return strings.Contains(text, "#") && galagoOperator.MatchString(text)
}

func galagoWords(text string) (words []string) {
	type operator struct{ isWeighted, weightIsNext bool }
	open := []operator{{}}
	text = galagoNoise.ReplaceAllString(galagoLeaf.ReplaceAllString(text, " $1$2 "), " ")
	for _, token := range galagoToken.FindAllString(text, -1) {
		inner := &open[len(open)-1]
		isWeight := inner.weightIsNext && strings.Trim(token, "0123456789.e-") == ""
		inner.weightIsNext = inner.isWeighted && !isWeight
		switch {
		case token == ")":
			open = open[:max(1, len(open)-1)]
		case strings.HasSuffix(token, "("):
			isWeighted := weighted.MatchString(token)
			open = append(open, operator{isWeighted, isWeighted})
		case !isWeight:
			words = append(words, token)
		}
	}
	return words
}
