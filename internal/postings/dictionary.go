package postings

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"strings"
)

// Dictionary numbers terms from 0, in the order in which they are added.
//
// Ranking looks up every term of every candidate, and a Go map takes most of a job's
// time at that. Here a term of up to eleven bytes is its own key, which is read from
// the text in one step and needs neither hashing nor comparing byte by byte.
type Dictionary struct {
	slots []slot // open addressing, a power of two long
	shift int
	text  strings.Builder // all the terms, so that none holds on to its document
	ends  []uint32

	padded []byte // scratch space of scan
}

// A key is a short term's bytes and then its length plus one, or a hash and then isLong. It is never zero.
type key struct {
	low  uint64
	high uint32
}

const (
	keySize  = 12
	maxShort = keySize - 1
	isLong   = 0xff << 24
	absent   = int32(-1)
)

// A slot spells its key out so that it takes 16 bytes.
type slot struct {
	low    uint64
	high   uint32 // 0 if the slot is free
	number int32
}

// These differ from process to process, so that no input can be made to collide.
var (
	multiplier = rand.Uint64() | 1
	seed       = maphash.MakeSeed()
)

// NewDictionary has room for about so many terms before it grows.
func NewDictionary(terms int) *Dictionary {
	d := &Dictionary{}
	d.resize(slotsFor(terms))
	return d
}

// Reset empties a dictionary for about as many terms as it had. The terms that it has returned stay valid.
func (d *Dictionary) Reset() {
	slots, size := slotsFor(d.Len()), d.text.Len()
	if slots > len(d.slots) || 4*slots < len(d.slots) {
		*d = *NewDictionary(d.Len())
	}
	clear(d.slots)
	d.ends = d.ends[:0]
	d.text = strings.Builder{}
	d.text.Grow(size + size/8)
}

// slotsFor leaves a table sparse while that is cheap, since it is then quicker.
func slotsFor(terms int) int { return max(terms*4/3, min(terms*4, 1<<15), 16) }

// DictionaryOf is for finding a few terms among many. It is sparse, so that a search for another fails at once.
func DictionaryOf(terms []string) *Dictionary {
	d := NewDictionary(max(4*len(terms), 256))
	for _, term := range terms {
		d.Add(term)
	}
	return d
}

// Len returns the number of terms.
func (d *Dictionary) Len() int { return len(d.ends) }

// Term returns the one that has a number.
func (d *Dictionary) Term(number int32) string {
	start := uint32(0)
	if number > 0 {
		start = d.ends[number-1]
	}
	return d.text.String()[start:d.ends[number]]
}

// Terms returns the first n.
func (d *Dictionary) Terms(n int) []string {
	terms := make([]string, n)
	for i := range terms {
		terms[i] = d.Term(int32(i))
	}
	return terms
}

// Find returns a term's number, if it has one.
func (d *Dictionary) Find(term string) (number int32, found bool) {
	number = d.find(term)
	return max(number, 0), number != absent
}

// Add returns a term's number, and gives it the next if it has none.
func (d *Dictionary) Add(term string) int32 {
	number := d.find(term)
	if number != absent {
		return number
	}
	if 4*d.Len() >= 3*len(d.slots) {
		d.resize(2 * len(d.slots))
	}
	k, number := keyOf(term), int32(d.Len())
	d.place(slot{k.low, k.high, number})
	d.text.WriteString(term)
	d.ends = append(d.ends, uint32(d.text.Len()))
	return number
}

func (d *Dictionary) find(term string) int32 {
	k := keyOf(term)
	for i := d.home(k); d.slots[i].high != 0; i = d.after(i) {
		if s := &d.slots[i]; s.low == k.low && s.high == k.high && (k.high != isLong || d.Term(s.number) == term) {
			return s.number
		}
	}
	return absent
}

func (d *Dictionary) place(s slot) {
	i := d.home(key{s.low, s.high})
	for d.slots[i].high != 0 {
		i = d.after(i)
	}
	d.slots[i] = s
}

func (d *Dictionary) home(k key) int {
	high, low := bits.Mul64(k.low^multiplier, uint64(k.high)^multiplier)
	return int((high ^ low) * multiplier >> (d.shift & 63))
}

func (d *Dictionary) after(i int) int { return (i + 1) & (len(d.slots) - 1) }

// resize makes at least so many slots.
func (d *Dictionary) resize(slots int) {
	old, width := d.slots, bits.Len(uint(slots-1))
	d.slots, d.shift = make([]slot, 1<<width), 64-width
	for _, s := range old {
		if s.high != 0 {
			d.place(s)
		}
	}
}

func keyOf(term string) key {
	if len(term) > maxShort {
		return key{maphash.String(seed, term), isLong}
	}
	var text [keySize]byte
	return shortKey(&text, copy(text[:], term))
}

// shortKey takes the term that starts a text. If that is too long, no slot has the key.
func shortKey(text *[keySize]byte, length int) key {
	kept := &keptBytes[length]
	return key{binary.LittleEndian.Uint64(text[:]) & kept.low, binary.LittleEndian.Uint32(text[8:])&kept.high | uint32(length+1)<<24}
}

// keptBytes are masks by a term's length.
var keptBytes = func() (masks [blockSize + 1]key) {
	for length := range maxShort + 1 {
		masks[length] = key{1<<(8*length) - 1, 1<<(8*max(length-8, 0)) - 1}
	}
	return masks
}()
