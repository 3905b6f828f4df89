package eval

import (
	"cmp"
	"math"
	"slices"

	"secondpass/internal/record"
)

const (
	unjudged         = -1
	relevantAndFresh = 2 // DCRF's highest gain
)

// A judgedList is a ranking reduced to what the measures need.
type judgedList struct {
	level                 int
	grades                []int  // by rank; negative if unjudged
	pooled                []bool // by rank: the judgements list it, if only with a negative grade
	relevantRanks         []int  // from 1
	relevant, nonRelevant int    // among all of the topic's judged documents
	graded, fresh         gains
}

// gains holds what each rank earns, and what it would in the best order.
type gains struct{ actual, ideal []float64 }

func (e *Evaluator) judge(topic string, hits []record.Hit, v view) *judgedList {
	if e.Depth > 0 {
		hits = hits[:min(e.Depth, len(hits))]
	}
	grades, freshness := e.Qrels[topic], e.Freshness[topic]
	list := &judgedList{level: *cmp.Or(v.level, &e.Level)}
	for _, hit := range hits {
		grade, pooled := grades[hit.Doc]
		if !pooled {
			grade = unjudged
		}
		if grade < 0 && (e.JudgedOnly || v.judgedOnly) {
			continue
		}
		list.grades = append(list.grades, grade)
		list.pooled = append(list.pooled, pooled)
		list.graded.actual = append(list.graded.actual, v.gainOf(grade))
		list.fresh.actual = append(list.fresh.actual, e.freshGain(grade, freshness[hit.Doc], list.level))
		if grade >= list.level {
			list.relevantRanks = append(list.relevantRanks, len(list.grades))
		}
	}
	for doc, grade := range grades {
		if grade >= list.level {
			list.relevant++
		} else if grade >= 0 {
			list.nonRelevant++
		}
		list.graded.addIdeal(v.gainOf(grade))
		list.fresh.addIdeal(e.freshGain(grade, freshness[doc], list.level))
	}
	list.graded.sortIdeal()
	list.fresh.sortIdeal()
	return list
}

func (v view) gainOf(grade int) float64 {
	if v.gain == nil || grade < 0 {
		return float64(grade)
	}
	return v.gain(grade)
}

// freshGain is DCRF's RF: 2 for relevant and fresh, 1 for relevant only, else 0.
func (e *Evaluator) freshGain(grade, freshness, level int) float64 {
	switch {
	case e.Freshness == nil:
		return float64(max(0, min(grade, relevantAndFresh)))
	case grade < level:
		return 0
	case freshness > 0:
		return relevantAndFresh
	}
	return 1
}

func (g *gains) addIdeal(gain float64) {
	if gain > 0 {
		g.ideal = append(g.ideal, gain)
	}
}

func (g *gains) sortIdeal() {
	slices.Sort(g.ideal)
	slices.Reverse(g.ideal)
}

func (g *gains) normalised(depth int) float64 {
	return ratio(discountedSum(g.actual, depth), discountedSum(g.ideal, depth))
}

func discountedSum(gains []float64, depth int) float64 {
	sum := 0.0
	for i, gain := range gains[:min(depth, len(gains))] {
		if gain > 0 {
			sum += gain / math.Log2(float64(i+2))
		}
	}
	return sum
}

// ratio is a/b, or 0 where there is nothing to divide by.
func ratio[A, B int | float64](a A, b B) float64 {
	if b == 0 {
		return 0
	}
	return float64(a) / float64(b)
}

// found counts the relevant documents down to a depth.
func (l *judgedList) found(depth int) int {
	n, _ := slices.BinarySearch(l.relevantRanks, depth+1)
	return n
}

func (l *judgedList) precision(depth int) float64 { return ratio(l.found(depth), depth) }
func (l *judgedList) recall(depth int) float64    { return ratio(l.found(depth), l.relevant) }
func (l *judgedList) success(depth int) float64   { return float64(min(l.found(depth), 1)) }
func (l *judgedList) ndcg(depth int) float64      { return l.graded.normalised(depth) }
func (l *judgedList) dcrf(depth int) float64      { return discountedSum(l.fresh.actual, depth) }
func (l *judgedList) ndcrf(depth int) float64     { return l.fresh.normalised(depth) }

func (l *judgedList) numRetrieved() float64         { return float64(len(l.grades)) }
func (l *judgedList) numRelevant() float64          { return float64(l.relevant) }
func (l *judgedList) numRelevantRetrieved() float64 { return float64(len(l.relevantRanks)) }
func (l *judgedList) rPrecision() float64           { return l.precision(l.relevant) }
func (l *judgedList) setPrecision() float64         { return l.precision(len(l.grades)) }
func (l *judgedList) setRecall() float64            { return l.recall(len(l.grades)) }

func (l *judgedList) setAveragePrecision() float64 { return l.setPrecision() * l.setRecall() }

func (l *judgedList) setRelativePrecision() float64 {
	return ratio(len(l.relevantRanks), min(len(l.grades), l.relevant))
}

func (l *judgedList) setF(recallWeight float64) float64 {
	p, r := l.setPrecision(), l.setRecall()
	return ratio((recallWeight+1)*p*r, recallWeight*p+r)
}

// judgedShare is the share of the hits down to a depth that the judgements list.
func (l *judgedList) judgedShare(depth int) float64 {
	top := l.pooled[:min(depth, len(l.pooled))]
	listed := 0
	for _, pooled := range top {
		if pooled {
			listed++
		}
	}
	return ratio(listed, len(top))
}

// expectedReciprocalRank is Chapelle's ERR, on the Web track's scale of 0 to 4.
func (l *judgedList) expectedReciprocalRank(depth int) float64 {
	const topGrade = 4
	sum, unsatisfied := 0.0, 1.0
	for i, grade := range l.grades[:min(depth, len(l.grades))] {
		satisfies := exponentialGain(min(max(grade, 0), topGrade)) / (1 << topGrade)
		sum += unsatisfied * satisfies / float64(i+1)
		unsatisfied *= 1 - satisfies
	}
	return sum
}

// exponentialGain stays finite for any grade, even when summed.
func exponentialGain(grade int) float64 { return math.Exp2(float64(min(grade, 1000))) - 1 }

// inferredAveragePrecision is Yilmaz and Aslam's estimate for a pool of which only a sample was judged.
func (l *judgedList) inferredAveragePrecision() float64 {
	const smoothing = 1e-5
	var sum, pooled, judged, relevant float64 // the last three count the hits above
	for i, grade := range l.grades {
		if grade >= l.level {
			sum += (1 + pooled*(relevant+smoothing)/(judged+2*smoothing)) / float64(i+1)
			relevant++
		}
		if grade >= 0 {
			judged++
		}
		if l.pooled[i] {
			pooled++
		}
	}
	return ratio(sum, l.relevant)
}

func (l *judgedList) averagePrecision(depth int) float64 {
	sum := 0.0
	for i, rank := range l.relevantRanks[:l.found(depth)] {
		sum += ratio(i+1, rank)
	}
	return ratio(sum, l.relevant)
}

func (l *judgedList) reciprocalRank(depth int) float64 {
	if l.found(depth) == 0 {
		return 0
	}
	return ratio(1, l.relevantRanks[0])
}

// interpolatedPrecision is the best precision at or after a level of recall.
// The level is rounded to a number of documents, as in trec_eval 10.
func (l *judgedList) interpolatedPrecision(recall float64) float64 {
	needed := int(math.Round(recall * float64(l.relevant)))
	best := 0.0
	for n := max(needed, 1); n <= len(l.relevantRanks); n++ {
		best = max(best, ratio(n, l.relevantRanks[n-1]))
	}
	return best
}

func (l *judgedList) bpref() float64 {
	sum, nonRelevantAbove := 0.0, 0
	for _, grade := range l.grades {
		if grade >= l.level {
			sum += 1 - ratio(min(nonRelevantAbove, l.relevant), min(l.nonRelevant, l.relevant))
		} else if grade >= 0 {
			nonRelevantAbove++
		}
	}
	return ratio(sum, l.relevant)
}
