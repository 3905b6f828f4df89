package postings

import (
	"encoding/binary"
	"errors"
)

// List is where one term occurs, by rising document number.
type List struct {
	Docs    []int32
	Lengths []int32 // of each document, so that scoring need not look it up

	starts    []int32
	positions []int32
}

// Add records an occurrence. Calls must come in order of document and position.
func (l *List) Add(doc, length, position int32) {
	if n := len(l.Docs); n == 0 || l.Docs[n-1] != doc {
		l.Docs = append(l.Docs, doc)
		l.Lengths = append(l.Lengths, length)
		l.starts = append(l.starts, int32(len(l.positions)))
	}
	l.positions = append(l.positions, position)
}

// Positions returns the positions in the list's i-th document.
func (l *List) Positions(i int) []int32 {
	if i+1 < len(l.starts) {
		return l.positions[l.starts[i]:l.starts[i+1]]
	}
	return l.positions[l.starts[i]:]
}

// Block is part of a List in its stored form: a sequence of unsigned varints.
// An odd one, 2g+1, opens the document g numbers after the last and is followed
// by its length. An even one, 2g, is an occurrence g positions after the last.
type Block struct {
	Bytes  []byte
	DF, CF int64
	Last   int32 // document

	position int32
}

// Add is like List.Add. Document numbers start at 1.
func (b *Block) Add(doc, length, position int32) {
	if doc != b.Last {
		b.Bytes = binary.AppendUvarint(b.Bytes, uint64(doc-b.Last)<<1|1)
		b.Bytes = binary.AppendUvarint(b.Bytes, uint64(length))
		b.Last, b.position = doc, 0
		b.DF++
	}
	b.Bytes = binary.AppendUvarint(b.Bytes, uint64(position-b.position)<<1)
	b.position = position
	b.CF++
}

// Join appends a block whose documents come after b's. Nothing more may be added to the last of them.
func (b *Block) Join(next Block) {
	opening, size := binary.Uvarint(next.Bytes)
	b.Bytes = binary.AppendUvarint(b.Bytes, opening-uint64(b.Last)<<1)
	b.Bytes = append(b.Bytes, next.Bytes[size:]...)
	b.DF, b.CF, b.Last = b.DF+next.DF, b.CF+next.CF, next.Last
}

var errDamaged = errors.New("a stored posting list is damaged")

// Append adds a block whose documents come after the list's own.
func (l *List) Append(block []byte) error {
	var doc, length, position int32
	for expectLength := false; len(block) > 0; {
		n, size := binary.Uvarint(block)
		if size <= 0 {
			return errDamaged
		}
		block = block[size:]
		switch {
		case expectLength:
			length, expectLength = int32(n), false
		case n&1 == 1:
			doc, position, expectLength = doc+int32(n>>1), 0, true
		default:
			position += int32(n >> 1)
			l.Add(doc, length, position)
		}
	}
	return nil
}

// Split parts a block into the documents that stay and those that leave.
func Split(block []byte, leaves func(doc int32) bool) (kept, dropped Block, err error) {
	var list List
	err = list.Append(block)
	for i, doc := range list.Docs {
		into := &kept
		if leaves(doc) {
			into = &dropped
		}
		for _, position := range list.Positions(i) {
			into.Add(doc, list.Lengths[i], position)
		}
	}
	return kept, dropped, err
}
