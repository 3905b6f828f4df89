package store

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"secondpass/internal/postings"
)

func TestAnIndexThatIsMergedFromPartsEqualsOneMadeWhole(t *testing.T) {
	text, terms := zipfText(rand.New(rand.NewPCG(1, 2)), 3000), []string{"w1", "w20", "w300", "w2000"}
	var rows []documentRow
	for no := range int64(maxParts + 10) {
		rows = append(rows, documentRow{no: 1 + 50*no, length: 3000, terms: strings.TrimSpace(text(3000))})
	}
	index := func(limit int) (lists map[string]*postings.List, counts string, blocks int64) {
		db := openStore(t, "")
		lists = map[string]*postings.List{}
		must(t, db.Import(t.Context(), func(tx *Tx) (err error) {
			x := newIndexer(tx, tx.catalog.Target())
			defer x.close()
			x.limit = limit
			for batch := range slices.Chunk(rows, 1) {
				must(t, x.add(t.Context(), batch))
			}
			must(t, x.finish(t.Context()))
			must(t, tx.postingLists(t.Context(), x.collection, terms, lists))
			counts = fmt.Sprint(tx.conn.Strings(t.Context(), "SELECT term || ' ' || df || ' ' || cf FROM term", nil))
			blocks, err = tx.conn.Int(t.Context(), "SELECT count(*) FROM posting_block WHERE term = 'w20'", nil)
			return err
		}))
		return lists, counts, blocks
	}
	wantLists, wantCounts, _ := index(indexerBytes)
	lists, counts, blocks := index(1)
	if !reflect.DeepEqual(lists, wantLists) || counts != wantCounts || len(lists["w1"].Docs) != len(rows) {
		t.Error("the lists or the counts differ")
	}
	if blocks != 2 {
		t.Errorf("a term of every document has %d blocks, want one from each of the two merges", blocks)
	}
}

func TestAPartOfFewLargeBlocksIsReadInChunks(t *testing.T) {
	large := termBlock{Term: "a", Block: postings.Block{Bytes: make([]byte, chunkBytes/2)}}
	p, err := setAside(slices.Repeat([]termBlock{large}, 5))
	must(t, err)
	defer p.Close()
	var lengths []int
	for chunk, err := range p.All() {
		must(t, err)
		lengths = append(lengths, len(chunk))
	}
	if !slices.Equal(lengths, []int{2, 2, 1}) {
		t.Errorf("the chunks have %v blocks", lengths)
	}
}
