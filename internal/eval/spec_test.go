package eval

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func TestMeasuresEqualThoseOfIRMeasures(t *testing.T) {
	python := testenv.Python(t, "ir_measures")
	testenv.Program(t, "perl") // which it computes ERR with
	names := strings.Fields(`AP MAP@20 AP(rel=2) AP(rel=2)@10 AP(judged_only=True) RR RR@10 MRR@3 RR(rel=3)@10 Judged@10 Judged@100 Judged R@20 Recall@5 P@5
		Precision(rel=2)@10 P(cutoff=7) ERR@20 ERR@3 nDCG nDCG@10 nDCG(dcg='exp-log2')@10 nDCG(gains={1:2,3:9})@10 nDCG(judged_only=True)@10
		Rprec Rprec(rel=2) Bpref infAP Success@5 Success(rel=3)@5 SetP SetR SetF SetF(beta=0.5) SetAP SetRelP SetP(relative=True)
		IPrec@0.0 IPrec@1.0 NumQ NumRet NumRel NumRelRet NumRet(rel=2)`)
	random := rand.New(rand.NewPCG(7, 8))
	qrels, scores, hits := Qrels{}, map[string]map[string]int{}, map[string][]record.Hit{}
	for n := range 25 {
		topic := fmt.Sprint(n + 1)
		qrels[topic], scores[topic] = map[string]int{"d0": 1}, map[string]int{}
		for range random.IntN(40) {
			qrels[topic][fmt.Sprint("d", 1+random.IntN(60))] = random.IntN(6) - 1
		}
		for rank, doc := range random.Perm(60)[:1+random.IntN(50)] {
			hits[topic] = append(hits[topic], record.Hit{Doc: fmt.Sprint("d", doc)})
			scores[topic][fmt.Sprint("d", doc)] = -rank
		}
	}
	var want map[string]map[string]float64
	testenv.Ask(t, python, "testdata/measures.py", map[string]any{"measures": names, "qrels": qrels, "run": scores}, &want)
	e, err := NewEvaluator(qrels)
	must(t, err)
	for _, name := range names {
		e.Measures, err = ParseMeasures(name)
		must(t, err)
		check(t, "topics of "+name, len(want[name]), len(qrels))
		for topic, value := range want[name] {
			if got := e.Score(topic, hits[topic]); len(got) != 1 || math.Abs(got[0]-value) > 1e-5 {
				t.Errorf("%s of topic %s is %v, want %v", name, topic, got, value)
			}
		}
	}
}

func TestOtherSpellingsAreNamedAsTrecEvalWould(t *testing.T) {
	measures, err := ParseMeasures("MRR@10 recip_rank.10 AP", "AP(rel=2) nDCG(gains={1: 3})@5", "judged.4", "R@100", "ERR@20", "set_F.0.5", "ndcg.1=3,2=9")
	must(t, err)
	var names []string
	for _, m := range measures {
		names = append(names, m.Name)
	}
	check(t, "names", names, strings.Fields("recip_rank_10 map map(rel=2) ndcg_cut_5(gains={1:3}) judged_4 recall_100 err_20 set_F_0.5 ndcg_1=3,2=9"))
}

func FuzzParseMeasures(f *testing.F) {
	for _, seed := range []string{"P.5,10 official", "nDCG(gains={1:3},judged_only=True)@5", "SetF(beta=2)", "ndcg.1=3", "NumRet(rel=2)"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, spec string) {
		e, err := NewEvaluator(Qrels{"1": {"a": 2000, "b": 0, "c": -1}}, spec)
		if err != nil {
			return
		}
		for i, value := range e.Score("1", hitsOf("xcba")) {
			if math.IsNaN(value) || math.IsInf(value, 0) || value < 0 {
				t.Errorf("%s is %v", e.Measures[i].Name, value)
			}
		}
	})
}
