package store

import (
	"context"

	"secondpass/internal/postings"
	"secondpass/internal/store/sqlite"
)

// Bags holds the counted terms of a list of documents: one row for each term of
// each document, in the order of the text. Sums over them therefore run in the
// same order however the documents reached the store.
type Bags struct {
	Term, Doc, TF []int32
}

func (b *Bags) columns() []sqlite.Column {
	return []sqlite.Column{sqlite.Ints(b.Term), sqlite.Ints(b.Doc), sqlite.Ints(b.TF)}
}

// dictionary numbers terms from 0.
type dictionary struct {
	numbers map[string]int32
	terms   []string
}

func (d *dictionary) number(term string) int32 {
	n, ok := d.numbers[term]
	if !ok {
		n = int32(len(d.terms))
		d.numbers[term], d.terms = n, append(d.terms, term)
	}
	return n
}

func (d *dictionary) count(ctx context.Context, documents []Document, withURL bool) (*Bags, error) {
	const mostGuessed = 1 << 18
	size := 0
	for i := range documents {
		size += documents[i].Length + len(documents[i].urlTerms)/4
	}
	size = min(size, mostGuessed)
	bags := &Bags{make([]int32, 0, size), make([]int32, 0, size), make([]int32, 0, size)}
	rowAfter := make([]int32, len(d.terms), len(d.terms)+size/2) // by term: one past its latest row
	add := func(doc, firstRow int, encoded string) {
		for _, term := range postings.Terms(encoded) {
			n := d.number(term)
			if int(n) == len(rowAfter) {
				rowAfter = append(rowAfter, 0)
			}
			if int(rowAfter[n]) <= firstRow {
				bags.Term, bags.Doc, bags.TF = append(bags.Term, n), append(bags.Doc, int32(doc)), append(bags.TF, 0)
				rowAfter[n] = int32(len(bags.Term))
			}
			bags.TF[rowAfter[n]-1]++
		}
	}
	for i := range documents {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		firstRow := len(bags.Term)
		add(i, firstRow, documents[i].terms)
		if withURL {
			add(i, firstRow, documents[i].urlTerms)
		}
	}
	return bags, nil
}
