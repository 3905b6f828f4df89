package scratch

import (
	"io"
	"os"
	"sync"
	"sync/atomic"
)

// Replay lets a stream be read several times. What any reader has taken is kept in a File.
type Replay struct {
	source io.Reader
	// taking is held while the source is read, which may wait for long.
	taking sync.Mutex
	size   atomic.Int64

	file    *os.File
	dispose func()
}

// NewReplay reads nothing yet. The result must be closed.
func NewReplay(source io.Reader) (*Replay, error) {
	file, dispose, err := File()
	return &Replay{source: source, file: file, dispose: dispose}, err
}

// Close discards what was kept.
func (r *Replay) Close() { r.dispose() }

// Reader starts at the beginning.
func (r *Replay) Reader() io.Reader { return &replayer{replay: r} }

type replayer struct {
	replay *Replay
	offset int64
}

func (p *replayer) Read(buffer []byte) (int, error) {
	r := p.replay
	if p.offset == r.size.Load() {
		if err := r.extend(p.offset, buffer); err != nil {
			return 0, err
		}
	}
	n, err := r.file.ReadAt(buffer[:min(int64(len(buffer)), r.size.Load()-p.offset)], p.offset)
	p.offset += int64(n)
	return n, err
}

// extend takes more from the source, unless another reader has done so since the size was seen.
func (r *Replay) extend(seen int64, buffer []byte) error {
	r.taking.Lock()
	defer r.taking.Unlock()
	if r.size.Load() > seen {
		return nil
	}
	n, err := r.source.Read(buffer)
	if n == 0 {
		return err
	}
	n, err = r.file.WriteAt(buffer[:n], seen)
	r.size.Add(int64(n))
	return err
}
