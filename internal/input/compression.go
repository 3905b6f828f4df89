package input

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

const (
	maxLayers     = 2 // a download is sometimes compressed twice
	maxZstdWindow = 256 << 20
)

var bzip2Magic = regexp.MustCompile(`^BZh[1-9](?:1AY&SY|\x17rE8P)`)

// decompress unwraps f.reader, whatever the file is called.
func (f *File) decompress() error {
	for range maxLayers {
		head, err := f.peek()
		if err != nil {
			return err
		}
		name, source, err := f.decompressor(head)
		if err != nil {
			return damaged(name, err)
		}
		if source == nil {
			break
		}
		f.plain = nil
		f.reader = bufio.NewReaderSize(&expansion{name: name, disk: f.disk, out: meter{ctx: f.ctx, source: source}}, headSize)
	}
	return nil
}

func (f *File) decompressor(head string) (name string, source io.Reader, err error) {
	switch {
	case strings.HasPrefix(head, "\x1f\x8b"):
		source, err = gzip.NewReader(f.reader)
		return "gzip", source, err
	case bzip2Magic.MatchString(head):
		return "bzip2", bzip2.NewReader(f.reader), nil
	case strings.HasPrefix(head, "\x28\xb5\x2f\xfd"), strings.HasPrefix(head, "\x50\x2a\x4d\x18"):
		decoder, err := zstd.NewReader(f.reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err == nil {
			f.closers = append(f.closers, decoder.Close)
		}
		return "zstd", decoder, err
	}
	return "", nil, nil
}

// expansionLimit is the most that size bytes on disk may grow to.
func expansionLimit(size int64) int64 {
	return max(2*MaxDocument, size*MaxExpansion)
}

// expansion reads decompressed data, and refuses more than MaxExpansion allows.
type expansion struct {
	name string
	disk *meter
	out  meter
}

func (e *expansion) Read(p []byte) (int, error) {
	if e.out.read > expansionLimit(e.disk.read) {
		return 0, fmt.Errorf("the %s data grows past the limit of %d times its size; if that is intended, decompress it first",
			e.name, MaxExpansion)
	}
	n, err := e.out.Read(p)
	if err != nil && !errors.Is(err, io.EOF) && e.out.ctx.Err() == nil {
		err = damaged(e.name, err)
	}
	return n, err
}

func damaged(name string, err error) error {
	if errors.Is(err, zstd.ErrWindowSizeExceeded) {
		return fmt.Errorf("the zstd window is over the limit of %d MiB; pipe the file through zstd -dc --long=31", maxZstdWindow>>20)
	}
	return fmt.Errorf("the %s data is truncated or damaged (%w); copy or download the file again", name, err)
}
