package importers

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
	"secondpass/internal/scratch"
)

const (
	spillSize    = 16 << 20 // how many bytes a spool keeps in memory
	maxGroupSize = 2 * input.MaxDocument
)

// spool groups entries by key in bounded memory. When it is full it writes each
// group's entries to a temporary file as one chunk, which starts with the place
// of that group's previous chunk.
type spool struct {
	ctx       context.Context
	limit     int
	groups    map[string]*group
	keys      budget
	latest    *group // kept with its key, since most files are grouped already
	latestKey string
	dirty     []*group
	held      int

	file    *os.File
	dispose func()
	written int64
}

type group struct {
	label   string // for the caller
	entries []byte
	last    chunk
	count   int
	size    int
}

type chunk struct{ offset, size int64 }

const chunkHeader = 16

func newSpool(ctx context.Context) *spool {
	return &spool{ctx: ctx, limit: spillSize, groups: map[string]*group{}}
}

func (s *spool) close() {
	if s.file != nil {
		s.dispose()
	}
}

func (s *spool) group(key string) (*group, error) {
	if s.latest == nil || key != s.latestKey {
		s.latest, s.latestKey = s.groups[key], key
	}
	if s.latest != nil {
		return s.latest, nil
	}
	s.latest = new(group)
	s.groups[strings.Clone(key)] = s.latest
	return s.latest, s.keys.spend(len(key))
}

// count returns how many entries a key has so far.
func (s *spool) count(key string) int {
	if g := s.groups[key]; g != nil {
		return g.count
	}
	return 0
}

func (s *spool) add(g *group, entry []byte) error {
	if g.entries == nil {
		s.dirty = append(s.dirty, g)
	}
	g.entries = append(g.entries, entry...)
	g.count++
	if g.size += len(entry); g.size > maxGroupSize {
		return fmt.Errorf("the lines of one topic or document are over the limit of %d MiB; check the columns", maxGroupSize>>20)
	}
	if s.held += len(entry); s.held > s.limit {
		return s.spill()
	}
	return nil
}

func (s *spool) spill() (err error) {
	if s.file == nil {
		s.file, s.dispose, err = scratch.File()
		if err != nil {
			return err
		}
	}
	w := bufio.NewWriterSize(s.file, 1<<16)
	for _, g := range s.dirty {
		header := binary.LittleEndian.AppendUint64(w.AvailableBuffer(), uint64(g.last.offset))
		header = binary.LittleEndian.AppendUint64(header, uint64(g.last.size))
		_, _ = w.Write(header) // Flush reports the error
		_, _ = w.Write(g.entries)
		g.last, g.entries = chunk{s.written, int64(chunkHeader + len(g.entries))}, nil
		s.written += g.last.size
	}
	s.dirty, s.held = s.dirty[:0], 0
	if err := w.Flush(); err != nil {
		return fmt.Errorf("%w; free some space, or set TMPDIR to a folder that has more", err)
	}
	return nil
}

// drain passes on each group's entries in the order they were added, and the
// groups in the order of record.CompareTopics.
func (s *spool) drain(use func(key string, count int, entries *decoder) error) error {
	for _, key := range slices.SortedFunc(maps.Keys(s.groups), record.CompareTopics) {
		g := s.groups[key]
		entries, err := s.load(g)
		if err != nil {
			return err
		}
		g.entries = nil
		if err := use(key, g.count, &decoder{entries, string(entries)}); err != nil {
			return err
		}
	}
	return nil
}

func (s *spool) load(g *group) ([]byte, error) {
	if err := s.ctx.Err(); err != nil || g.last.size == 0 {
		return g.entries, err
	}
	// Fill from the end: each chunk's header lands where the chunk before it goes.
	all := make([]byte, chunkHeader+g.size)
	end := len(all) - len(g.entries)
	copy(all[end:], g.entries)
	for c := g.last; c.size > 0; {
		part := all[end-int(c.size) : end]
		if _, err := s.file.ReadAt(part, c.offset); err != nil {
			return nil, err
		}
		end -= len(part) - chunkHeader
		c = chunk{int64(binary.LittleEndian.Uint64(part)), int64(binary.LittleEndian.Uint64(part[8:]))}
	}
	return all[chunkHeader:], nil
}

func appendText(entry []byte, text string) []byte {
	return append(binary.AppendUvarint(entry, uint64(len(text))), text...)
}

// decoder reads back what binary.AppendUvarint and appendText wrote.
type decoder struct {
	rest []byte
	all  string // a copy that texts are cut from, to save allocating each
}

func (d *decoder) number() uint64 {
	n, size := binary.Uvarint(d.rest)
	d.rest = d.rest[size:]
	return n
}

func (d *decoder) text() string {
	size := int(d.number())
	start := len(d.all) - len(d.rest)
	d.rest = d.rest[size:]
	return d.all[start : start+size]
}
