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
	// galagoSyntax is an operator with no operands, the start of any other, or what is left of the syntax.
	galagoSyntax = regexp.MustCompile(`#\w[^\s()]*\((?:\s*\))?|\.[a-z]{2,}\b|\^[\d.]+|applypipeline:\w+|@/|[()"/]`)
	weighted     = regexp.MustCompile(`(?i)#(?:weight|wsum|wsyn|wand)\(`)
	weight       = regexp.MustCompile(`^\d*\.\d+(?:[eE]-?\d+)?$`)
)

func isGalago(text string) bool {
	return strings.Contains(text, "#") && galagoOperator.MatchString(text)
}

func galagoWords(text string) (words []string) {
	hasWeights := weighted.MatchString(text)
	text = galagoLeaf.ReplaceAllString(text, " $1$2 ")
	for word := range strings.FieldsSeq(galagoSyntax.ReplaceAllString(text, " ")) {
		if !hasWeights || !weight.MatchString(word) {
			words = append(words, word)
		}
	}
	return words
}
