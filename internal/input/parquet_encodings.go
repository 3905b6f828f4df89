package input

// The values of a Parquet page are in one of several encodings, which
// https://parquet.apache.org/docs/file-format/data-pages/encodings/ describes.

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/format"
)

// valueReader returns the bytes of the next value, which last until the next call.
type valueReader func() ([]byte, error)

func unreadEncoding(encoding format.Encoding) error {
	return refusef("Parquet's encoding %d is not read; write the file again with a recent writer's defaults", encoding)
}

// decoder reads the rest of the page, which has at most the given number of values.
func (c *parquetColumn) decoder(encoding format.Encoding, entries int) (valueReader, error) {
	page := &c.page
	isBoolean := c.physical == format.Boolean
	switch {
	case encoding == format.Plain && isBoolean:
		return booleans(&runs{packed: page.data, left: 8 * len(page.data), width: 1}), nil
	case encoding == format.RLE && isBoolean:
		return booleans(&runs{cursor: cursor{data: page.prefixed()}, width: 1}), nil
	case encoding == format.Plain:
		return func() ([]byte, error) { return page.plain(c.width) }, nil
	case encoding == format.PlainDictionary, encoding == format.RLEDictionary: //nolint:staticcheck // Spark and DuckDB write the old name
		return c.dictionary.values(page), nil
	case encoding == format.ByteStreamSplit && c.width > 0:
		return splitValues(page.data, c.width), nil
	case encoding == format.DeltaBinaryPacked && (c.physical == format.Int32 || c.physical == format.Int64):
		return deltaIntegers(newDeltas(page, entries), c.width), nil
	case encoding == format.DeltaLengthByteArray:
		return c.deltaStrings(nil, newDeltas(page, entries)), nil
	case encoding == format.DeltaByteArray:
		prefixes := newDeltas(page, entries)
		// The value before is kept, and may be as long as the page.
		return c.deltaStrings(prefixes, newDeltas(page, entries)), c.hold(len(page.data))
	}
	return nil, unreadEncoding(encoding)
}

func booleans(bits *runs) valueReader {
	var value [1]byte
	return func() ([]byte, error) {
		value[0] = byte(bits.next())
		return value[:], bits.err()
	}
}

// splitValues reads the first bytes of all the values, then the second bytes, and so on.
func splitValues(data []byte, width int) valueReader {
	count, i := len(data)/width, 0
	value := make([]byte, min(width, len(data)))
	return func() ([]byte, error) {
		if i == count {
			return nil, errBadPage
		}
		for k := range value {
			value[k] = data[k*count+i]
		}
		i++
		return value, nil
	}
}

func deltaIntegers(integers *deltas, width int) valueReader {
	var value [8]byte
	return func() ([]byte, error) {
		binary.LittleEndian.PutUint64(value[:], uint64(integers.next()))
		return value[:width], integers.err()
	}
}

// deltaStrings reads values that may each start with a prefix of the one before.
func (c *parquetColumn) deltaStrings(prefixes, lengths *deltas) valueReader {
	var last []byte
	return func() ([]byte, error) {
		value := c.page.take(int(int32(lengths.next())))
		if prefixes != nil {
			shared := int(int32(prefixes.next()))
			if prefixes.short || shared < 0 || shared > len(last) {
				return nil, errBadPage
			}
			last = append(last[:shared], value...)
			value = last
		}
		if lengths.short || c.width > 0 && len(value) != c.width {
			return nil, errBadPage
		}
		return value, c.page.err()
	}
}

// dictionary is a page of plain values, to which data pages refer by number.
type dictionary struct {
	page    []byte
	offsets []uint32
	width   int
}

func newDictionary(page []byte, entries, width int) (dictionary, error) {
	d := dictionary{page: page, offsets: make([]uint32, entries), width: width}
	rest := cursor{data: page}
	for i := range d.offsets {
		d.offsets[i] = uint32(len(page) - len(rest.data))
		if _, err := rest.plain(width); err != nil {
			return dictionary{}, err
		}
	}
	return d, nil
}

func (d dictionary) values(page *cursor) valueReader {
	width := int(littleEndian(page.take(1)))
	numbers := runs{cursor: *page, width: width}
	return func() ([]byte, error) {
		i := numbers.next()
		if numbers.short || i >= uint64(len(d.offsets)) {
			return nil, errBadPage
		}
		entry := cursor{data: d.page[d.offsets[i]:]}
		return entry.plain(d.width)
	}
}
