package operators

import (
	"strings"
	"testing"
	"unicode/utf8"
)

var queries = map[string]string{
	`#sdm(harbour bridge)`:                                                            "harbour bridge",
	`#combine:0=0.8:1=0.2(harbour #od:1(harbour bridge))`:                             "harbour bridge",
	`#rm:fbDocs=10(#stopword(harbour.title #inside(bridge #field:title())))`:          "harbour bridge",
	`#combine(#dirichlet:mu=9(#extents:harbour:part=postings()) #counts:@/bridge/())`: "harbour bridge",
	`#weight(0.7 #sdm(harbour 66) 0.3 bridge)`:                                        "harbour 66 bridge",
	`applypipeline:off harbour^0.600000024 bridg^0.4`:                                 "harbour bridg",
	`harbour^0.75 bridge^0.25 "harbour bridge"~6^0.05`:                                "harbour bridge",
	`#wsum(3 #dirichlet(a) 1 7)`:                                                      "a 7",
	`U.S. river^2.0 flood^1.5`:                                                        "U.S. river flood",
	`title:"a b" AND body:St. Louis`:                                                  "a b St. Louis",
	`oil^2 price~1 name:ipod`:                                                         "oil price ipod",
	`a^1 b^2`:                                                                         "a b",
	`harbour^2 bridge`:                                                                "harbour bridge",
	`title:harbour AND bridge`:                                                        "harbour bridge",
	`maker:acme OR (maker:ajax NOT cheap)`:                                            "acme ajax",
	`title:(harbour bridge) body:harbour*`:                                            "harbour bridge",
	`+body:harbour -(toll OR (fee)) bridge~`:                                          "harbour bridge",
	`harbour when:[2011 TO 2012] lang:en`:                                             "harbour",
	`{!edismax qf=body}harbour bridge`:                                                "harbour bridge",
	`c\+\+^0.5 \AND^0.3 \u00e9t\:^0.2`:                                                "c++ AND ét:",
	`"harbour bridge"~3`:                                                              "harbour bridge",
	`{"query": {"bool": {"must": {"match": {"body": "harbour"}}, "filter": {"term": {"lang": "en"}}, "should": [{"term": {"body": {"value": "bridge"}}}]}}}`: "harbour bridge",
	`{"query": {"multi_match": {"query": "harbour bridge", "fields": ["title"], "type": "phrase"}}, "size": 5}`:                                              "harbour bridge",
	`{"query": "title:harbour bridge", "limit": 5}`: "harbour bridge",
}

func TestOnlyTheWordsAreLeft(t *testing.T) {
	for query, want := range queries {
		if got := Read(query); got.Words != want || got.Evidence == None {
			t.Errorf("%s gives %+v, want %q", query, got, want)
		}
	}
}

func TestWhatPeopleTypeIsLeftAlone(t *testing.T) {
	for _, text := range []string{
		"R&D, AND (why) #not?", "salt AND pepper NOT sugar", "#egypt(cairo) protests", "C#(language)", "x^2 + y^2", "10^3 m^2",
		"std::vector size", "at 12:30", "see http://a.example/ OR not", `"harbour bridge" -toll`, "~5 km", "Title: a history",
		"Why is speed^2 in the energy?", "what does title:foo mean, and why", `{"a": 1}`, "",
	} {
		if got := Read(text); got != (Reading{Words: text}) {
			t.Errorf("%q became %+v", text, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	for query := range queries {
		f.Add(query)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r := Read(text)
		words, held := r.Words, r.Held
		if held == "" && words != text || held != "" && strings.Contains(words, "\n") || utf8.ValidString(text) && !utf8.ValidString(words) {
			t.Errorf("%q gives %q, for %q", text, words, held)
		}
	})
}
