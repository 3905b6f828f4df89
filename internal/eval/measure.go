package eval

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Measure is one figure that a ranking can be given, such as P_10.
type Measure struct {
	Name string // as trec_eval prints it

	family    *family
	parameter float64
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
	defaults    []float64 // nil if it takes no cutoff
	byRecall    bool      // its cutoffs are levels of recall, not ranks
	summary     summary
	summaryOnly bool // not printed for single topics
}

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
	{name: "recip_rank", value: plain((*judgedList).reciprocalRank)},
	{name: "iprec_at_recall", value: (*judgedList).interpolatedPrecision, defaults: usualRecalls, byRecall: true},
	{name: "P", value: cut((*judgedList).precision), defaults: usualDepths},
	{name: "recall", value: cut((*judgedList).recall), defaults: usualDepths},
	{name: "ndcg", value: uncut((*judgedList).ndcg)},
	{name: "ndcg_cut", value: cut((*judgedList).ndcg), defaults: usualDepths},
	{name: "map_cut", value: cut((*judgedList).averagePrecision), defaults: usualDepths},
	{name: "success", value: cut((*judgedList).success), defaults: []float64{1, 5, 10}},
	{name: "set_P", value: plain((*judgedList).setPrecision)},
	{name: "set_recall", value: plain((*judgedList).setRecall)},
	{name: "set_F", value: plain((*judgedList).setF)},
}

var families = slices.Concat(trecFamilies, []*family{
	{name: "dcrf", value: cut((*judgedList).dcrf), defaults: usualDepths},
	{name: "mdcrf", value: cut((*judgedList).dcrf), defaults: usualDepths, summaryOnly: true},
	{name: "ndcrf", value: cut((*judgedList).ndcrf), defaults: usualDepths},
})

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

// ParseMeasures reads measures as trec_eval's -m takes them ("map", "P.5,10",
// "official"), as it prints them ("P_10") or as papers do ("nDCG@10"). They keep
// the order given, without repeats.
func ParseMeasures(specs ...string) ([]Measure, error) {
	var measures []Measure
	for _, spec := range specs {
		parsed, err := parseSpec(spec)
		if err != nil {
			return nil, err
		}
		for _, m := range parsed {
			if !slices.Contains(measures, m) {
				measures = append(measures, m)
			}
		}
	}
	return measures, nil
}

func parseSpec(spec string) ([]Measure, error) {
	if group, ok := groups[spec]; ok {
		return ParseMeasures(group...)
	}
	name, list, hasCutoffs := splitSpec(spec)
	f := findFamily(name)
	if cutFamily := findFamily(name + "_cut"); cutFamily != nil && hasCutoffs {
		f = cutFamily
	}
	switch {
	case f == nil:
		return nil, fmt.Errorf("unknown measure %q: use %s", spec, strings.Join(MeasureNames(), ", "))
	case f.defaults == nil && hasCutoffs:
		return nil, fmt.Errorf("measure %q: %s takes no cutoff", spec, f.name)
	case f.defaults == nil:
		return []Measure{{Name: f.name, family: f}}, nil
	case !hasCutoffs:
		return f.at(f.defaults), nil
	}
	cutoffs, err := f.parseCutoffs(list)
	if err != nil {
		return nil, fmt.Errorf("measure %q: %w", spec, err)
	}
	return f.at(cutoffs), nil
}

// splitSpec cuts P.5, P@5 and P_5 into P and 5.
func splitSpec(spec string) (name, cutoffs string, found bool) {
	for i, c := range spec {
		beforeDigit := i+1 < len(spec) && '0' <= spec[i+1] && spec[i+1] <= '9'
		if c == '.' || c == '@' || c == '_' && beforeDigit {
			return spec[:i], spec[i+1:], true
		}
	}
	return spec, "", false
}

func findFamily(name string) *family {
	for _, f := range families {
		if strings.EqualFold(f.name, name) {
			return f
		}
	}
	return nil
}

func (f *family) parseCutoffs(list string) ([]float64, error) {
	var cutoffs []float64
	for text := range strings.SplitSeq(list, ",") {
		x, err := strconv.ParseFloat(text, 64)
		if inRange := x >= 0 && x <= 1; f.byRecall && (err != nil || !inRange) {
			return nil, fmt.Errorf("%q is not a level of recall from 0 to 1", text)
		}
		if !f.byRecall && (err != nil || x < 1 || x > maxDepth || x != math.Trunc(x)) {
			return nil, fmt.Errorf("%q is not a rank, such as 10", text)
		}
		cutoffs = append(cutoffs, x)
	}
	return cutoffs, nil
}

func (f *family) at(cutoffs []float64) []Measure {
	decimals := 0
	if f.byRecall {
		decimals = 2
	}
	measures := make([]Measure, len(cutoffs))
	for i, cutoff := range cutoffs {
		measures[i] = Measure{Name: fmt.Sprintf("%s_%.*f", f.name, decimals, cutoff), family: f, parameter: cutoff}
	}
	return measures
}
