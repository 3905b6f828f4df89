package store

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"secondpass/internal/analysis"
	"secondpass/internal/parallel"
	"secondpass/internal/record"
)

const everythingCounted = `SELECT term, df, cf FROM terms UNION ALL SELECT doc, length, terms FROM documents
	UNION ALL SELECT name, documents, tokens FROM collection ORDER BY 1`

func TestAnyHistoryOfImportsEndsAsOneImportWould(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := zipfText(random, 30)
	for _, analyzer := range []string{"english", "tweet"} {
		pieces, whole := openStore(t, ""), openStore(t, "")
		final := documents(make([]string, 40)...)
		for i := range final {
			final[i].Text = text(random.IntN(9)) + "storm walls #stormwalls"
		}
		outdated := slices.Clone(final[10:20])
		for i := range outdated {
			outdated[i].Text = text(5)
		}
		for _, piece := range [][]record.Document{outdated, final[25:], final[:30], final} {
			must(t, addDocuments(t, pieces, piece))
		}
		for _, db := range []*Store{pieces, whole} {
			must(t, db.Import(t.Context(), func(tx *Tx) error { return tx.SetAnalyzer(t.Context(), Target, analysis.Config{Name: analyzer}) }))
		}
		must(t, addDocuments(t, whole, final))
		if got, want := dump(t, pieces, everythingCounted), dump(t, whole, everythingCounted); got != want {
			t.Errorf("%s:\n got %s\nwant %s", analyzer, got, want)
		}
		if split := !strings.Contains(dump(t, whole, "SELECT term FROM terms"), "stormwal"); split != (analyzer == "tweet") {
			t.Errorf("%s: hashtag split is %v", analyzer, split)
		}
	}
}

func TestImportingTheSameAgainChangesNothing(t *testing.T) {
	db := openStore(t, "")
	for range 2 {
		must(t, addDocuments(t, db, documents("a b", "b c")))
		addStatistics(t, db, record.Statistic{Key: "b", DF: 2, CF: 2})
		addRun(t, db, record.Ranking{Topic: "1", Hits: []record.Hit{{Doc: "d1", Score: 1}}})
	}
	if got := dump(t, db, "SELECT generation FROM state"); got != "[3]" {
		t.Errorf("generation %s, want [3]", got)
	}
}

func TestTwoTextsUnderOneIDAreRefused(t *testing.T) {
	twice := []record.Document{{ID: "x", Text: "one"}, {ID: "x", Text: "one"}, {ID: "x", Text: "two", Origin: record.Origin{File: "f", Line: 3}}}
	db := openStore(t, "")
	if err := addDocuments(t, db, twice); err == nil || !strings.HasPrefix(err.Error(), "f:3: document x") {
		t.Errorf("got %v", err)
	}
	must(t, addDocuments(t, db, twice[:2]))
	if got := dump(t, db, "SELECT df, cf FROM terms"); got != "[1 1]" {
		t.Errorf("a repeated document was counted twice: %s", got)
	}
}

func TestReplacingARunDropsTheTopicsItNoLongerHas(t *testing.T) {
	db := openStore(t, "")
	addRun(t, db, record.Ranking{Topic: "1", Hits: []record.Hit{{Doc: "0001", Score: 2}, {Doc: "1", Score: 1}}},
		record.Ranking{Topic: "2", Hits: []record.Hit{{Doc: "x", Score: 1}}})
	addRun(t, db, record.Ranking{Topic: "1", Hits: []record.Hit{{Doc: "1", Score: 2}, {Doc: "0001", Score: 1}}})
	if got := dump(t, db, "SELECT * FROM runs") + dump(t, db, "SELECT count(*) FROM hit"); got != "[run 1 1 1 2][run 1 0001 2 1][2]" {
		t.Errorf("got %s", got)
	}
}

func TestTopicsAndJudgementsMeetTheRunWhateverComesFirst(t *testing.T) {
	db := openStore(t, "")
	must(t, addDocuments(t, db, []record.Document{{ID: "34952194402811904"}}))
	addRun(t, db, record.Ranking{Topic: "1", Hits: []record.Hit{{Doc: "d", Score: 1}}})
	must(t, db.Import(t.Context(), func(tx *Tx) error {
		must(t, tx.For(Recipient{}).AddTopics([]record.Topic{{ID: "MB001", Text: "cuts", TweetTimes: true}}))
		return tx.For(Recipient{}).AddJudgements([]record.Judgement{{Topic: "01", Doc: "d", Grade: -2}})
	}))
	if got := dump(t, db, "SELECT *, (SELECT substr(time, 1, 19) FROM documents) FROM topic_ids"); got != "[run 1 MB001 01 2011-02-08T12:30:27]" {
		t.Errorf("got %s", got)
	}
	err := db.Import(t.Context(), func(tx *Tx) error {
		must(t, tx.For(Recipient{}).AddJudgements([]record.Judgement{{Topic: "01", Doc: "d", Grade: 1}}))
		return tx.For(Recipient{}).AddJudgements([]record.Judgement{{Topic: "01", Doc: "d", Grade: 2}})
	})
	if err == nil {
		t.Error("conflicting judgements in two files were accepted")
	}
}

func statsOf(t *testing.T, db *Store, terms ...string) (stats []termStat, totals Statistics) {
	t.Helper()
	read(t, db, func(s *Session) {
		var err error
		stats, err = s.targetStats(t.Context(), terms)
		must(t, err)
		totals = s.Catalog().Target().Statistics
	})
	return stats, totals
}

func TestTheEnginesStatisticsWin(t *testing.T) {
	db := openStore(t, "")
	must(t, addDocuments(t, db, documents("storm wall", "storm")))
	addStatistics(t, db, record.Statistic{Kind: record.Totals, DF: 100, CF: 1000},
		record.Statistic{Key: "storm", DF: 40, CF: 50}, record.Statistic{Key: "rare", DF: 1, CF: 1})
	stats, totals := statsOf(t, db, "storm", "wall")
	if !slices.Equal(stats, []termStat{{40, 50}, {0, 0}}) || totals.Tokens != 1000 || totals.probability(0) != 0.0005 {
		t.Errorf("got %v, %+v", stats, totals)
	}
	if caveats := strings.Join(totals.Caveats, "\n"); !strings.Contains(caveats, "33.3% of the text's terms") || !strings.Contains(caveats, "(wall)") {
		t.Errorf("caveats: %s", caveats)
	}
}

func TestTopicsThatComeLaterAreHeldAgainstStatisticsWithoutText(t *testing.T) {
	db := openStore(t, "")
	addStatistics(t, db, record.Statistic{Kind: record.Totals, DF: 9, CF: 3},
		record.Statistic{Key: "storms", DF: 1, CF: 1}, record.Statistic{Key: "batter", DF: 1, CF: 1},
		record.Statistic{Key: "coastal", DF: 1, CF: 1}, record.Statistic{Key: "villages", DF: 1, CF: 1}, record.Statistic{Key: "daily", DF: 1, CF: 1})
	must(t, db.Import(t.Context(), func(tx *Tx) error {
		return tx.For(Recipient{}).AddTopics([]record.Topic{{ID: "1", Text: "Storms batter coastal villages daily"}})
	}))
	if _, totals := statsOf(t, db); len(totals.Caveats) != 1 || !strings.HasSuffix(totals.Caveats[0], "the likely analyzer is standard") {
		t.Errorf("caveats: %v", totals.Caveats)
	}
}

func TestTermsLeftOffATopListAreNotUnseen(t *testing.T) {
	db := openStore(t, "")
	must(t, addDocuments(t, db, documents("storm storm storm wall", "storm gull gull gull gull gull")))
	addStatistics(t, db, record.Statistic{Kind: record.TopTermsOnly}, record.Statistic{Key: "storm", DF: 20, CF: 40})
	// The list counts storm ten times as often as the documents do, and caps the rest at its own lowest.
	stats, totals := statsOf(t, db, "wall", "gull", "absent")
	if !slices.Equal(stats, []termStat{{10, 10}, {10, 40}, {1, 1}}) || totals.Tokens != 100 || totals.Documents != 20 || len(totals.Caveats) != 3 {
		t.Errorf("got %v, %+v", stats, totals)
	}
}

func TestAVocabularyThatComesLaterStemsTheDocumentsAgain(t *testing.T) {
	db := openStore(t, "")
	must(t, db.Import(t.Context(), func(tx *Tx) error {
		must(t, tx.SetAnalyzer(t.Context(), Target, analysis.Config{Name: "indri", Stemmer: "krovetz"}))
		return tx.AddDocuments(t.Context(), Target, parallel.Items(documents("attenuation")))
	}))
	addStatistics(t, db, record.Statistic{Key: "attenuate", DF: 1, CF: 1})
	if got := dump(t, db, "SELECT terms FROM documents"); got != "[attenuate]" {
		t.Errorf("got %s", got)
	}
}
