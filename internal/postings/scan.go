package postings

import (
	"encoding/binary"
	"math/bits"
	"strings"
)

// Occurrence is a term, by its number in some Dictionary, at a position.
type Occurrence struct{ Term, Position int32 }

// AppendAll appends the occurrences in an encoded text, and adds the terms that are new.
func (d *Dictionary) AppendAll(found []Occurrence, encoded string) []Occurrence {
	return d.scan(found, encoded, true)
}

// AppendKnown appends the occurrences of the dictionary's terms in an encoded text.
func (d *Dictionary) AppendKnown(found []Occurrence, encoded string) []Occurrence {
	return d.scan(found, encoded, false)
}

const blockSize = 64

var padding = strings.Repeat(string(nextPosition), 2*blockSize)

// scan does what scanSlowly does, several times as fast. It finds a block's separators all at
// once, as the bits of a mask, and most terms in the first slot that it tries.
func (d *Dictionary) scan(found []Occurrence, encoded string, add bool) []Occurrence {
	if strings.IndexByte(encoded, samePosition) >= 0 {
		return d.scanSlowly(found, encoded, add)
	}
	d.padded = append(append(d.padded[:0], encoded...), padding...)
	position, afterSeparator, next := 0, uint64(1), separators((*[blockSize]byte)(d.padded))
	for block := 0; block < len(encoded); block += blockSize {
		text, own := (*[2 * blockSize]byte)(d.padded[block:]), next
		next = separators((*[blockSize]byte)(text[blockSize:]))
		for starts := ^own & (own<<1 | afterSeparator); starts != 0; starts &= starts - 1 {
			i := bits.TrailingZeros64(starts) & 63
			length := bits.TrailingZeros64(own>>i | next<<1<<(63-i))
			k := shortKey((*[keySize]byte)(text[i:]), length)
			s := d.slots[d.home(k)]
			if s.low != k.low || s.high != k.high {
				if s.high == 0 && !add && length <= maxShort {
					continue
				}
				s.number = d.lookFurther(encoded[block+i:], length, add)
			}
			if s.number != absent {
				found = append(found, Occurrence{s.number, int32(position + bits.OnesCount64(own&(1<<i-1)))})
			}
		}
		position += bits.OnesCount64(own)
		afterSeparator = own >> 63
	}
	return found
}

// lookFurther takes the term that starts a text. A length of blockSize stands for any more too.
func (d *Dictionary) lookFurther(text string, length int, add bool) int32 {
	term := text[:length]
	if length == blockSize {
		term, _, _ = strings.Cut(text, string(nextPosition))
	}
	if add {
		return d.Add(term)
	}
	return d.find(term)
}

func (d *Dictionary) scanSlowly(found []Occurrence, encoded string, add bool) []Occurrence {
	for position, term := range Terms(encoded) {
		if _, known := d.Find(term); known || add {
			found = append(found, Occurrence{d.Add(term), position})
		}
	}
	return found
}

// separators has a bit for each byte of a block that is nextPosition.
func separators(block *[blockSize]byte) (mask uint64) {
	const eachByte, lowBits, gather = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f, 0x0102040810204080
	for i := 0; i < blockSize; i += 8 {
		differs := binary.LittleEndian.Uint64(block[i:]) ^ nextPosition*eachByte
		equal := ^(differs&lowBits + lowBits | differs) >> 7 & eachByte
		mask |= equal * gather >> 56 << i
	}
	return mask
}
