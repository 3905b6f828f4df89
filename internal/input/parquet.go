package input

// A Parquet file is groups of rows, each stored column by column in compressed
// pages, and then a footer with the schema and the place of each column:
//
//	PAR1  pages…  footer  the footer's length  PAR1
//
// Only one page of each column is in memory at a time. parquet-go decodes the
// metadata but not the pages, because it allocates whatever a page claims or
// decompresses to, and Go cannot recover from running out of memory.

import (
	"errors"
	"io"
)

const (
	parquetMagic = "PAR1"
	parquetStart = parquetMagic + "\x15" // the first field of a page header, or of the footer

	// parquetEntryCost is what a row or a value counts toward MaxExpansion besides
	// its bytes, since a run of any number of them takes no room.
	parquetEntryCost = 4
)

type parquetReader struct {
	file   *File
	data   *io.SectionReader
	schema *parquetNode
	pages  pageStore
	json   jsonText
	row    Row
}

func (f *File) parquetRows(layout Layout, use func(*Row) error) error {
	if f.binary != parquetData {
		return errors.New("the file does not start as Parquet does; check the path, and the flag that names its format")
	}
	data, err := f.randomAccess()
	if err != nil {
		return err
	}
	r := parquetReader{file: f, data: data, pages: pageStore{file: f}}
	defer r.pages.close()
	groups, err := r.open(layout)
	if err != nil {
		return f.explain("Parquet", err)
	}
	for _, group := range groups {
		if err := r.readGroup(group, use); err != nil {
			return err
		}
	}
	return nil
}

func (r *parquetReader) open(layout Layout) ([]parquetGroup, error) {
	footer, err := readParquetFooter(r.data)
	if err != nil {
		return nil, err
	}
	r.schema, err = newParquetSchema(footer, layout.Lists)
	if err != nil {
		return nil, err
	}
	for _, node := range r.schema.children {
		r.row.Fields = append(r.row.Fields, typedField(node.name))
	}
	return footer.Groups, nil
}

func (r *parquetReader) readGroup(group parquetGroup, use func(*Row) error) error {
	for i := range group.Rows {
		r.row.Line++
		err := r.file.Err()
		if err == nil && i == 0 {
			err = r.startGroup(group)
		}
		if err == nil {
			err = r.readRow(i == group.Rows-1)
		}
		if err != nil {
			return r.file.At(r.row.Line, r.file.explain("Parquet", err))
		}
		if err := use(&r.row); err != nil {
			return err
		}
	}
	return nil
}

func (r *parquetReader) startGroup(group parquetGroup) error {
	r.pages.held = 0
	for _, column := range r.schema.columns {
		if err := column.start(r.data, group.Chunks[column.index].Place, &r.pages); err != nil {
			return err
		}
	}
	return nil
}

var errColumnsDisagree = errors.New("the columns disagree on their rows")

func (r *parquetReader) readRow(isLast bool) error {
	r.row.Fields = r.row.Fields[:len(r.schema.children)] // the callback may have added some
	size := 0
	for i, node := range r.schema.children {
		value, kind, err := node.read(&r.json)
		if err != nil {
			return err
		}
		size += len(value)
		if size > MaxDocument {
			return errLargeTypedRow
		}
		r.row.Fields[i].Value, r.row.Fields[i].Kind = value, kind
	}
	for _, column := range r.schema.columns {
		if column.ended != isLast || column.repetition != 0 {
			return errColumnsDisagree
		}
	}
	return r.file.unpack(size + parquetEntryCost*(1+len(r.row.Fields)))
}
