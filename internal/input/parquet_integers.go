package input

// Parquet packs integers in runs or as differences. Both are decoded one value at
// a time, since a few bytes may stand for billions.

import "encoding/binary"

// cursor reads a page. Past the end it gives nothing, and notes that it fell short.
type cursor struct {
	data  []byte
	short bool
}

func (c *cursor) err() error {
	if c.short {
		return errBadPage
	}
	return nil
}

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.data, c.short = nil, true
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

// prefixed takes bytes that follow their length.
func (c *cursor) prefixed() []byte {
	return c.take(int(littleEndian(c.take(4))))
}

// plain takes a value of the given width, where 0 is any.
func (c *cursor) plain(width int) ([]byte, error) {
	if width == 0 {
		width = int(littleEndian(c.take(4)))
	}
	value := c.take(width)
	return value, c.err()
}

func (c *cursor) uvarint() uint64 {
	x, n := binary.Uvarint(c.data)
	if n <= 0 {
		n = -1
	}
	c.take(n)
	return x
}

func (c *cursor) zigzag() int64 {
	x := c.uvarint()
	return int64(x>>1) ^ -int64(x&1)
}

// count takes a number that is safe to multiply by a width.
func (c *cursor) count() int { return int(min(c.uvarint(), 1<<40)) }

func littleEndian(data []byte) uint64 {
	var x uint64
	for i, b := range data {
		x |= uint64(b) << (8 * i)
	}
	return x
}

// unpackBits returns number i of those of the given width, and whether packed has it.
func unpackBits(packed []byte, i, width int) (uint64, bool) {
	start := i * width
	end := (start + width + 7) / 8
	if width > 64 || end > len(packed) {
		return 0, false
	}
	if width == 0 {
		return 0, true
	}
	x := uint64(packed[start/8])>>(start%8) | littleEndian(packed[start/8+1:end])<<(8-start%8)
	return x & (1<<width - 1), true
}

// runs reads the hybrid of repeated and bit-packed numbers.
type runs struct {
	cursor
	width    int
	left     int    // numbers in this run
	repeated uint64 // if packed is nil
	packed   []byte
	unpacked int
}

func (r *runs) next() uint64 {
	if r.width == 0 {
		return 0
	}
	for r.left == 0 {
		if r.short {
			return 0
		}
		r.startRun()
	}
	r.left--
	if r.packed == nil {
		return r.repeated
	}
	x, ok := unpackBits(r.packed, r.unpacked, r.width)
	r.unpacked++
	r.short = r.short || !ok
	return x
}

func (r *runs) startRun() {
	header := r.count()
	if header&1 == 0 {
		r.left, r.packed = header>>1, nil
		r.repeated = littleEndian(r.take((r.width + 7) / 8))
		return
	}
	groups := header >> 1
	r.left, r.unpacked = 8*groups, 0
	r.packed = r.take(min(groups*r.width, len(r.data))) // some writers do not pad the last group
}

// deltas reads a first number, and then blocks of differences. A block has the
// least of them, and is split into miniblocks that each pack the rest in one width.
type deltas struct {
	cursor
	miniblocks, perMiniblock int
	left                     int // numbers
	started                  bool
	last, least              int64
	widths                   []byte // of the block's miniblocks to come
	width, unpacked          int
	packed                   []byte
}

// newDeltas reads at most limit numbers, and moves page past them.
func newDeltas(page *cursor, limit int) *deltas {
	d := &deltas{cursor: *page}
	perBlock := d.count()
	d.miniblocks = d.count()
	d.left = d.count()
	d.last = d.zigzag()
	d.perMiniblock = perBlock / max(d.miniblocks, 1)
	d.unpacked = d.perMiniblock
	d.short = d.short || d.miniblocks == 0 || d.perMiniblock == 0 || d.left > limit

	end := *d
	for n := d.left - 1; n > 0 && !end.short; n -= d.perMiniblock {
		end.startMiniblock()
	}
	*page = end.cursor
	return d
}

func (d *deltas) next() int64 {
	if d.short || d.left == 0 {
		d.short = true
		return 0
	}
	d.left--
	if !d.started {
		d.started = true
		return d.last
	}
	if d.unpacked == d.perMiniblock {
		d.startMiniblock()
	}
	x, ok := unpackBits(d.packed, d.unpacked, d.width)
	d.unpacked++
	d.short = d.short || !ok
	d.last += d.least + int64(x)
	return d.last
}

func (d *deltas) startMiniblock() {
	if len(d.widths) == 0 {
		d.least = d.zigzag()
		d.widths = d.take(d.miniblocks)
	}
	if d.short {
		return
	}
	d.width, d.widths = int(d.widths[0]), d.widths[1:]
	d.packed = d.take(min(d.perMiniblock*d.width/8, len(d.data)))
	d.unpacked = 0
}
