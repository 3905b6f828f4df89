package importers

import (
	"path/filepath"
	"slices"
	"testing"

	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func reference[T any](t *testing.T, read reader[T], path string) T {
	t.Helper()
	result, err := read(t.Context(), testenv.Data(t, filepath.FromSlash(path)), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestRealRuns(t *testing.T) {
	for path, want := range map[string]int{
		"trec_eval/results.trunc":             584,
		"indri-edge/run.errors.txt":           4,
		"vaswani/indri/rm3.printquery.txt":    93,
		"vaswani/lucene/run.bm25.1000.txt.gz": 92216,
	} {
		got := 0
		for _, ranking := range reference(t, allRankings, path) {
			got += len(ranking.Hits)
		}
		if got != want {
			t.Errorf("%s: %d candidates, want %d", path, got, want)
		}
	}
}

func TestRealPlainRunEqualsTheTRECRun(t *testing.T) {
	want := reference(t, allRankings, "vaswani/indri/run.ql.txt")[:3]
	for i := range want {
		want[i].Tag, want[i].Hits = "", want[i].Hits[:10]
	}
	got, err := allRankings(t.Context(), testenv.Data(t, "vaswani", "indri", "run.ql.plain.txt"), Options{TopicIDs: []string{"1", "2", "3"}})
	wantEqual(t, got, err, want)
}

func TestRealIndriQueriesGiveTheirWords(t *testing.T) {
	want := reference(t, Topics, "vaswani/queries.tsv")
	for _, path := range []string{"vaswani/indri/queries.ql.xml", "vaswani/indri/queries.sdm.xml"} {
		got := reference(t, Topics, path)
		for i := range got {
			got[i].Structured = ""
		}
		wantEqual(t, got, nil, want)
	}
}

func TestRealMicroblogTopics(t *testing.T) {
	topics := reference(t, Topics, "microblog/topics.2012.txt")
	want := Topic{ID: "MB076", Text: "Celebrity DUI violations", Time: at("2011-02-08T10:34:12.684Z"), TweetTimes: true}
	if len(topics) != 60 || !slices.Contains(topics, want) {
		t.Errorf("%d topics, or none is %v", len(topics), want)
	}
}

func TestRealInvlistAgreesWithDocumentVectors(t *testing.T) {
	docs := reference(t, allDocuments, "vaswani/indri-stop/invlist.txt.gz")
	for i, name := range []string{"dv.1.txt", "dv.2.txt", "dv.3.txt"} {
		wantEqual(t, docs[i].Analyzed.Tokens, nil, reference(t, allDocuments, "vaswani/indri-stop/"+name)[0].Analyzed.Tokens)
	}
	wantEqual(t, len(docs), nil, len(reference(t, allDocuments, "vaswani/docs.trec.gz")))
}

func TestRealStatisticsAgree(t *testing.T) {
	for whole, parts := range map[string][]string{
		"indri/vocabulary.txt": {"indri/stats.txt", "indri/manifest.index.xml", "indri/invlist.head200.txt"},
		"lucene/terms.tsv":     {"lucene/highfreqterms.txt", "lucene/highfreqterms-t.txt"},
	} {
		all := reference(t, allStatistics, "vaswani/"+whole)
		for _, part := range parts {
			for _, s := range reference(t, allStatistics, "vaswani/"+part) {
				if s.Kind != record.TopTermsOnly && s.Kind != record.VocabularySize && !slices.Contains(all, s) {
					t.Errorf("%s has %v, and %s does not", part, s, whole)
				}
			}
		}
	}
}
