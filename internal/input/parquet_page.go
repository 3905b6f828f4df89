package input

// A Parquet page is compressed by itself, and its header says how large it will
// be. That is checked against the limits first, and is all the room that it gets.

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

const (
	// maxPage leaves room for the page as it is stored, and for the copies of its values.
	maxPage = MaxLoaded / 2
	// pageHeaderCost keeps columns that share a stretch of empty pages from reading it without end.
	pageHeaderCost = 64
)

var (
	errBadPage    = errors.New("a page does not hold what its header says")
	errLargePages = refusef("a Parquet page is over the limit of %d MiB, or those that one row needs are over %d MiB; "+
		"write the file again with smaller row groups, or fewer columns", maxPage>>20, MaxLoaded>>20)
)

// pageStore reads the pages of all the columns, and bounds what they hold together.
type pageStore struct {
	file  *File
	held  int
	spare []byte // for a page as it is stored
	zstd  *zstd.Decoder
}

func (s *pageStore) hold(bytes int) error {
	s.held += bytes
	if s.held > MaxLoaded {
		return errLargePages
	}
	return nil
}

func (s *pageStore) close() {
	if s.zstd != nil {
		s.zstd.Close()
	}
}

// read returns the page that follows header, in buffer if that is large enough.
func (s *pageStore) read(source io.Reader, header pageHeader, codec format.CompressionCodec, buffer []byte) ([]byte, error) {
	size, storedSize := int(header.Size), int(header.StoredSize)
	plain := int(header.V2.RepetitionBytes) + int(header.V2.DefinitionBytes)
	switch {
	case plain < 0 || plain > min(size, storedSize):
		return nil, errBadPage
	case max(size, storedSize) > maxPage:
		return nil, errLargePages
	}
	if err := errors.Join(s.file.Err(), s.file.unpack(max(size, storedSize)+pageHeaderCost)); err != nil {
		return nil, err
	}
	stored := s.scratch(storedSize)
	if _, err := io.ReadFull(source, stored); err != nil {
		return nil, err
	}
	if header.Checksum.Valid && uint32(header.Checksum.V) != crc32.ChecksumIEEE(stored) {
		return nil, errors.New("a page fails its checksum")
	}
	if flag := header.V2.IsCompressed; flag.Valid && !flag.V || size == plain {
		codec = format.Uncompressed
	}
	page := resized(buffer, size)
	copy(page, stored[:plain])
	n, err := s.decompress(codec, page[plain:size:size], stored[plain:])
	if err == nil && plain+n != size {
		err = errBadPage
	}
	return page, err
}

// scratch lasts until the next call. A large one is not kept.
func (s *pageStore) scratch(size int) []byte {
	const largestKept = 8 << 20
	if size > largestKept {
		return make([]byte, size)
	}
	s.spare = resized(s.spare, size)
	return s.spare
}

// resized does not keep the content.
func resized(buffer []byte, size int) []byte {
	if size > cap(buffer) {
		return make([]byte, size)
	}
	return buffer[:size]
}

// decompress returns how much of dst it has filled.
func (s *pageStore) decompress(codec format.CompressionCodec, dst, src []byte) (int, error) {
	switch codec {
	case format.Uncompressed:
		return copy(dst, src), nil
	case format.Snappy:
		if n, err := snappy.DecodedLen(src); err != nil || n != len(dst) {
			return 0, errBadPage
		}
		out, err := snappy.Decode(dst, src)
		return len(out), err
	case format.Zstd:
		return s.decompressZstd(dst, src)
	case format.Gzip:
		stream, err := gzip.NewReader(bytes.NewReader(src))
		if err != nil {
			return 0, err
		}
		return readExactly(stream, dst)
	case format.Brotli:
		return readExactly(brotli.NewReader(bytes.NewReader(src)), dst)
	case format.Lz4Raw:
		return lz4.UncompressBlock(src, dst)
	case format.Lz4:
		return decompressHadoopLZ4(dst, src)
	}
	return 0, refusef("Parquet that is compressed with %v is not read; write the file again with snappy or zstd", codec)
}

func (s *pageStore) decompressZstd(dst, src []byte) (int, error) {
	if s.zstd == nil {
		decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		if err != nil {
			return 0, err
		}
		s.zstd = decoder
	}
	out, err := s.zstd.DecodeAll(src, dst[:0])
	copy(dst, out) // in case the decoder has moved
	return len(out), err
}

// readExactly also reads the end of the stream, where its checksum is.
func readExactly(stream io.Reader, dst []byte) (int, error) {
	n, err := io.ReadFull(stream, dst)
	if err != nil {
		return n, err
	}
	more, err := io.Copy(io.Discard, io.LimitReader(stream, 1))
	return n + int(more), err
}

// decompressHadoopLZ4 reads blocks that each follow their two sizes, as Spark
// writes them. Others have written one bare block under the same name.
func decompressHadoopLZ4(dst, src []byte) (int, error) {
	filled := 0
	for rest := (cursor{data: src}); len(rest.data) > 0; {
		sizes := rest.take(8)
		if rest.short {
			return lz4.UncompressBlock(src, dst)
		}
		n, err := lz4.UncompressBlock(rest.take(int(binary.BigEndian.Uint32(sizes[4:]))), dst[filled:])
		if rest.short || err != nil || n != int(binary.BigEndian.Uint32(sizes)) {
			return lz4.UncompressBlock(src, dst)
		}
		filled += n
	}
	return filled, nil
}
