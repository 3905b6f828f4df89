package input

// Within a row group, a Parquet column is perhaps a dictionary page and then data
// pages. A data page has the repetition levels of its entries, their definition
// levels, and the values of those that are not null. Version 1 compresses all
// three, and version 2 only the values.

import (
	"bufio"
	"errors"
	"io"
	"math/bits"

	"github.com/parquet-go/parquet-go/format"
)

type parquetColumn struct {
	parquetType
	index   int    // among all the leaves
	deepest levels // those of a value that is not null

	columnCursor
}

// columnCursor is a column's place in the current row group.
type columnCursor struct {
	levels // of the next entry
	ended  bool

	store      *pageStore
	source     *bufio.Reader
	codec      format.CompressionCodec
	dictionary dictionary
	unread     int64 // entries in the pages to come

	page                     cursor
	buffer                   []byte // that page is in
	held                     int    // bytes that page has from store
	left                     int    // entries of page after the next
	repetitions, definitions runs
	values                   valueReader
}

func (c *parquetColumn) start(data *io.SectionReader, place chunkPlace, store *pageStore) error {
	offset := place.Data
	if place.Dictionary > 0 {
		offset = min(offset, place.Dictionary)
	}
	if offset < 0 || offset > data.Size() {
		return errors.New("a column starts outside the file")
	}
	c.columnCursor = columnCursor{
		store:  store,
		source: bufio.NewReader(io.NewSectionReader(data, offset, data.Size()-offset)),
		codec:  place.Codec,
		unread: place.Entries,
	}
	return c.advance()
}

// next returns the next entry, and moves on.
func (c *parquetColumn) next() (string, Kind, error) {
	if c.ended {
		return "", Null, errColumnsDisagree
	}
	if c.definition < c.deepest.definition {
		return "", Null, c.advance()
	}
	raw, err := c.values()
	if err != nil {
		return "", Null, err
	}
	if len(raw) > MaxDocument {
		return "", Null, errLargeValue
	}
	value := c.spell(raw)
	// The row counts the value, but not the white space that was trimmed from it.
	if err := c.store.file.unpack(max(len(raw)-len(value), 0)); err != nil {
		return "", Null, err
	}
	return value, c.kind, c.advance()
}

// advance reads the levels of the next entry.
func (c *parquetColumn) advance() error {
	for c.left == 0 {
		if c.unread <= 0 {
			c.levels, c.ended = levels{}, true
			return nil
		}
		if err := c.readPage(); err != nil {
			return err
		}
	}
	c.left--
	c.levels = levels{definition: c.definitions.next(), repetition: c.repetitions.next()}
	if c.repetitions.short || c.definitions.short || c.definition > c.deepest.definition {
		return errBadPage
	}
	return nil
}

func (c *parquetColumn) readPage() error {
	header, err := readPageHeader(c.source)
	if err != nil {
		return err
	}
	if header.Type == format.DictionaryPage {
		return c.readDictionary(header)
	}
	// The buffer is used again, and so counts at its largest.
	if err := c.hold(max(int(header.Size), cap(c.buffer)) - c.held); err != nil {
		return err
	}
	c.buffer, err = c.store.read(c.source, header, c.codec, c.buffer)
	if err != nil {
		return err
	}
	c.page = cursor{data: c.buffer}
	switch header.Type {
	case format.DataPage:
		return c.startV1(header.V1)
	case format.DataPageV2:
		return c.startV2(header.V2)
	}
	return nil
}

func (c *parquetColumn) hold(bytes int) error {
	c.held += bytes
	return c.store.hold(bytes)
}

func (c *parquetColumn) readDictionary(header pageHeader) error {
	const offsetSize = 4
	entries := int(header.Dictionary.Entries)
	if entries < 0 || header.Size < 0 {
		return errBadPage
	}
	if err := c.store.hold(int(header.Size) + offsetSize*entries); err != nil {
		return err
	}
	page, err := c.store.read(c.source, header, c.codec, nil)
	if err != nil {
		return err
	}
	c.dictionary, err = newDictionary(page, entries, c.width)
	return err
}

func (c *parquetColumn) startV1(header pageHeaderV1) error {
	if c.deepest.definition > 0 && header.Definitions != format.RLE {
		return unreadEncoding(header.Definitions)
	}
	prefixed := func(deepest uint64) runs {
		if deepest == 0 {
			return levelRuns(nil, 0)
		}
		return levelRuns(c.page.prefixed(), deepest)
	}
	c.repetitions = prefixed(c.deepest.repetition)
	c.definitions = prefixed(c.deepest.definition)
	return c.startValues(int(header.Entries), header.Encoding)
}

func (c *parquetColumn) startV2(header pageHeaderV2) error {
	c.repetitions = levelRuns(c.page.take(int(header.RepetitionBytes)), c.deepest.repetition)
	c.definitions = levelRuns(c.page.take(int(header.DefinitionBytes)), c.deepest.definition)
	return c.startValues(int(header.Entries), header.Encoding)
}

func levelRuns(data []byte, deepest uint64) runs {
	return runs{cursor: cursor{data: data}, width: bits.Len64(deepest)}
}

func (c *parquetColumn) startValues(entries int, encoding format.Encoding) (err error) {
	if c.page.short || entries < 0 || int64(entries) > c.unread {
		return errBadPage
	}
	if err := c.store.file.unpack(parquetEntryCost * entries); err != nil {
		return err
	}
	c.left = entries
	c.unread -= int64(entries)
	c.values, err = c.decoder(encoding, entries)
	return err
}
