package eval

import (
	"slices"
	"strings"
)

// A Measure is one figure that a ranking can be given, such as P_10.
type Measure struct {
	Name string // as trec_eval prints it

	family    *family
	parameter float64
	view      *view // nil for the evaluator's own
}

// A view is how one measure reads the judgements, as in AP(rel=2).
type view struct {
	level      *int
	judgedOnly bool
	gain       func(grade int) float64 // nil for the grade itself
}

// A summary is the way in which topics' values are combined.
type summary int

const (
	mean summary = iota
	total
	geometricMean
	runName
)

// A formula computes one topic's value, given the measure's cutoff if it has one.
type formula func(l *judgedList, parameter float64) float64

// A family is a measure before its cutoff is chosen.
type family struct {
	name        string
	value       formula
	takes       parameterKind
	defaults    []float64 // what its bare name stands for; with none, that is one measure
	bare        float64   // the parameter of that one measure
	summary     summary
	summaryOnly bool // not printed for single topics
}

// A parameterKind says what may follow a family's name.
type parameterKind int

const (
	nothing parameterKind = iota
	ranks
	recalls
	weight // of recall against precision
)

const maxDepth = 1 << 30

var (
	usualDepths  = []float64{5, 10, 15, 20, 30, 100, 200, 500, 1000}
	usualRecalls = []float64{0, .1, .2, .3, .4, .5, .6, .7, .8, .9, 1}
)

// trecFamilies is in the order in which trec_eval prints.
var trecFamilies = []*family{
	{name: "runid", value: one, summary: runName, summaryOnly: true},
	{name: "num_q", value: one, summary: total, summaryOnly: true},
	{name: "num_ret", value: plain((*judgedList).numRetrieved), summary: total},
	{name: "num_rel", value: plain((*judgedList).numRelevant), summary: total},
	{name: "num_rel_ret", value: plain((*judgedList).numRelevantRetrieved), summary: total},
	{name: "map", value: uncut((*judgedList).averagePrecision)},
	{name: "gm_map", value: uncut((*judgedList).averagePrecision), summary: geometricMean, summaryOnly: true},
	{name: "Rprec", value: plain((*judgedList).rPrecision)},
	{name: "bpref", value: plain((*judgedList).bpref)},
	{name: "recip_rank", value: cut((*judgedList).reciprocalRank), takes: ranks, bare: maxDepth},
	{name: "iprec_at_recall", value: (*judgedList).interpolatedPrecision, takes: recalls, defaults: usualRecalls},
	{name: "P", value: cut((*judgedList).precision), takes: ranks, defaults: usualDepths},
	{name: "recall", value: cut((*judgedList).recall), takes: ranks, defaults: usualDepths},
	{name: "ndcg", value: uncut((*judgedList).ndcg)},
	{name: "ndcg_cut", value: cut((*judgedList).ndcg), takes: ranks, defaults: usualDepths},
	{name: "map_cut", value: cut((*judgedList).averagePrecision), takes: ranks, defaults: usualDepths},
	{name: "success", value: cut((*judgedList).success), takes: ranks, defaults: []float64{1, 5, 10}},
	{name: "set_P", value: plain((*judgedList).setPrecision)},
	{name: "set_recall", value: plain((*judgedList).setRecall)},
	{name: "set_F", value: (*judgedList).setF, takes: weight, bare: 1},
}

var families = slices.Concat(trecFamilies, []*family{
	{name: "set_map", value: plain((*judgedList).setAveragePrecision)},
	{name: "set_relative_P", value: plain((*judgedList).setRelativePrecision)},
	{name: "infAP", value: plain((*judgedList).inferredAveragePrecision)},
	{name: "judged", value: cut((*judgedList).judgedShare), takes: ranks, bare: maxDepth},
	{name: "err", value: cut((*judgedList).expectedReciprocalRank), takes: ranks, bare: maxDepth},
	{name: "dcrf", value: cut((*judgedList).dcrf), takes: ranks, defaults: usualDepths},
	{name: "mdcrf", value: cut((*judgedList).dcrf), takes: ranks, defaults: usualDepths, summaryOnly: true},
	{name: "ndcrf", value: cut((*judgedList).ndcrf), takes: ranks, defaults: usualDepths},
})

// aliases are the names that ir_measures has for families, in lower case.
var aliases = map[string]string{
	"ap": "map", "rr": "recip_rank", "mrr": "recip_rank", "r": "recall", "precision": "P", "iprec": "iprec_at_recall",
	"numq": "num_q", "numret": "num_ret", "numrel": "num_rel", "numrelret": "num_rel_ret",
	"setp": "set_P", "setr": "set_recall", "setf": "set_F", "setap": "set_map", "setrelp": "set_relative_P",
}

// groups are names that stand for several measures.
var groups = map[string][]string{
	"official": strings.Fields("runid num_q num_ret num_rel num_rel_ret map gm_map Rprec bpref recip_rank iprec_at_recall P"),
	"all_trec": familyNames(trecFamilies),
}

func one(*judgedList, float64) float64 { return 1 }

func plain(f func(*judgedList) float64) formula {
	return func(l *judgedList, _ float64) float64 { return f(l) }
}

func cut(f func(*judgedList, int) float64) formula {
	return func(l *judgedList, depth float64) float64 { return f(l, int(depth)) }
}

func uncut(f func(*judgedList, int) float64) formula {
	return func(l *judgedList, _ float64) float64 { return f(l, maxDepth) }
}

// MeasureNames lists the names that ParseMeasures knows.
func MeasureNames() []string { return familyNames(families) }

func familyNames(families []*family) []string {
	var names []string
	for _, f := range families {
		names = append(names, f.name)
	}
	return names
}
