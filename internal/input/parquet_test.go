package input

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// rowsOf spells each row as its values with bars between.
func rowsOf(t *testing.T, content string, layout Layout) (rows, warnings []string, err error) {
	t.Helper()
	o := Options{Stdin: strings.NewReader(content), Warn: func(message string) { warnings = append(warnings, message) }}
	err = Read(t.Context(), "-", o, func(f *File) error {
		return f.Rows("", layout, func(row *Row) error {
			var values []string
			for _, field := range row.Fields {
				if !utf8.ValidString(field.Value) || field.Kind == Nested && !json.Valid([]byte(field.Value)) {
					t.Errorf("invalid value %q", field.Value)
				}
				values = append(values, field.Value)
			}
			if row.Line > 5000 {
				return errors.New("enough rows for a test")
			}
			if len(rows) < 100 {
				rows = append(rows, strings.Join(values, "|"))
			}
			return nil
		})
	})
	return rows, warnings, err
}

func wantRows(t *testing.T, content string, layout Layout, want ...string) {
	t.Helper()
	got, _, err := rowsOf(t, content, layout)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("error %v\n%s", err, diff)
	}
}

func wantRefusal(t *testing.T, name, content, want string) {
	t.Helper()
	if _, _, err := rowsOf(t, content, idAndText); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: error %v, want %q", name, err, want)
	}
}

// testChunk is a column, laid out by hand so that it can be wrong.
type testChunk struct {
	codec   format.CompressionCodec
	entries int
	pages   string
}

func compact(value any) string {
	return string(must(thrift.Marshal(new(thrift.CompactProtocol), value)))
}

func prefixed(data string) string {
	return string(binary.LittleEndian.AppendUint32(nil, uint32(len(data)))) + data
}

func withFooter(pages, footer string) string {
	return parquetMagic + pages + footer + prefixed(footer)[:4] + parquetMagic
}

func parquetFile(schema []format.SchemaElement, rows int, chunks ...testChunk) string {
	pages, group := "", parquetGroup{Rows: int64(rows)}
	for _, chunk := range chunks {
		place := chunkPlace{Codec: chunk.codec, Entries: int64(chunk.entries), Data: int64(len(parquetMagic + pages))}
		group.Chunks = append(group.Chunks, parquetChunk{place})
		pages += chunk.pages
	}
	return withFooter(pages, compact(&parquetFooter{Schema: schema, Groups: []parquetGroup{group}}))
}

func dataPage(entries int, encoding format.Encoding, size int, stored string) string {
	v1 := pageHeaderV1{Entries: int32(entries), Encoding: encoding, Definitions: format.RLE}
	return compact(&pageHeader{Size: int32(size), StoredSize: int32(len(stored)), V1: v1}) + stored
}

func plainChunk(entries int, page string) testChunk {
	return testChunk{entries: entries, pages: dataPage(entries, format.Plain, len(page), page)}
}

// levelsOf makes each digit a run of one.
func levelsOf(digits string) string {
	var encoded []byte
	for _, digit := range []byte(digits) {
		encoded = append(encoded, 1<<1, digit-'0')
	}
	return prefixed(string(encoded))
}

func group(name string, repetition format.FieldRepetitionType, children int) format.SchemaElement {
	return format.SchemaElement{Name: name, RepetitionType: thrift.New(repetition), NumChildren: thrift.New(int32(children))}
}

func leaf(name string, repetition format.FieldRepetitionType, physical format.Type) format.SchemaElement {
	return format.SchemaElement{Name: name, RepetitionType: thrift.New(repetition), Type: thrift.New(physical)}
}

func marked(element format.SchemaElement, as deprecated.ConvertedType) format.SchemaElement {
	element.ConvertedType.Set(as)
	return element
}

var (
	oneText = []format.SchemaElement{group("", format.Required, 1), leaf("text", format.Required, format.ByteArray)}

	nestedSchema = []format.SchemaElement{
		group("", format.Required, 3),
		marked(group("passages", format.Optional, 1), deprecated.List),
		group("list", format.Repeated, 1),
		group("element", format.Optional, 2),
		leaf("text", format.Optional, format.ByteArray),
		leaf("tags", format.Repeated, format.ByteArray),
		marked(group("counts", format.Optional, 1), deprecated.Map),
		group("key_value", format.Repeated, 2),
		leaf("key", format.Required, format.ByteArray),
		leaf("value", format.Optional, format.Int32),
		marked(group("vector", format.Required, 1), deprecated.List),
		leaf("array", format.Repeated, format.Int32),
	}
	nestedChunks = []testChunk{
		plainChunk(5, levelsOf("01100")+levelsOf("42310")+prefixed(`a"`)),
		plainChunk(6, levelsOf("021100")+levelsOf("442310")+prefixed("x")+prefixed("y")),
		plainChunk(4, levelsOf("0100")+levelsOf("2210")+prefixed("k")+prefixed("l")),
		plainChunk(4, levelsOf("0100")+levelsOf("3210")+"\xff\xff\xff\xff"),
		plainChunk(4, levelsOf("0100")+levelsOf("1100")+"\x01\x00\x00\x00\x02\x00\x00\x00"),
	}
	nestedFile = parquetFile(nestedSchema, 3, nestedChunks...)
)

func TestParquetAssembly(t *testing.T) {
	const first = `[{"text":"a\"","tags":["x","y"]},null,{"text":null,"tags":[]}]|{"k":-1,"l":null}|`
	wantRows(t, nestedFile, Layout{Lists: true}, first+"[1,2]", "[]|{}|[]", "||[]")

	unreadVector := append(slices.Clone(nestedChunks[:4]), testChunk{entries: 4, pages: "no page at all"})
	wantRows(t, parquetFile(nestedSchema, 3, unreadVector...), Layout{}, first, "[]|{}|", "||")
}

func compressors() map[format.CompressionCodec]func([]byte) []byte {
	block := func(page []byte) []byte {
		out := make([]byte, lz4.CompressBlockBound(len(page)))
		return out[:must(lz4.CompressBlock(page, out, nil))]
	}
	return map[format.CompressionCodec]func([]byte) []byte{
		format.Snappy: func(page []byte) []byte { return snappy.Encode(nil, page) },
		format.Zstd:   func(page []byte) []byte { return must(zstd.NewWriter(nil)).EncodeAll(page, nil) },
		format.Lz4Raw: block,
		format.Lz4: func(page []byte) []byte {
			sizes := binary.BigEndian.AppendUint64(nil, uint64(len(page))<<32|uint64(len(block(page))))
			return append(sizes, block(page)...)
		},
		format.Gzip: func(page []byte) []byte {
			var out bytes.Buffer
			w := gzip.NewWriter(&out)
			must(w.Write(page))
			must(0, w.Close())
			return out.Bytes()
		},
	}
}

func TestParquetPageGetsOnlyTheRoomItClaims(t *testing.T) {
	text := strings.Repeat("a", 1000)
	page := prefixed(text)
	for codec, compress := range compressors() {
		claiming := func(size int, stored string) string {
			return parquetFile(oneText, 1, testChunk{codec, 1, dataPage(1, format.Plain, size, stored)})
		}
		stored := string(compress([]byte(page)))
		wantRows(t, claiming(len(page), stored), Layout{}, text)
		wantRefusal(t, codec.String()+" too small", claiming(10, stored), "damaged")
		wantRefusal(t, codec.String()+" too large", claiming(len(page)+1, stored), "damaged")
		wantRefusal(t, codec.String()+" huge", claiming(1<<30, stored), "over the limit of 128 MiB")
		wantRefusal(t, codec.String()+" garbled", claiming(len(page), "\xff\xff\xff"), "damaged")
	}
}

func TestParquetLimits(t *testing.T) {
	one := plainChunk(1, prefixed("a"))
	wide := append([]format.SchemaElement{group("", format.Required, MaxColumns+1)}, slices.Repeat(oneText[1:], MaxColumns+1)...)
	deep := append(slices.Repeat(oneText[:1], MaxNesting+2), oneText[1])
	list := []format.SchemaElement{oneText[0], leaf("text", format.Repeated, format.ByteArray)}
	run := func(n int, value string) string { return string(binary.AppendUvarint(nil, uint64(n)<<1)) + value }
	// repeating has a dictionary of one value, and refers to it in no bits at all.
	repeating := func(value string, entries int, levels string) testChunk {
		size := int32(len(prefixed(value)))
		header := pageHeader{Type: format.DictionaryPage, Size: size, StoredSize: size, Dictionary: dictionaryHeader{1}}
		data := dataPage(entries, format.RLEDictionary, len(levels)+1, levels+"\x00")
		return testChunk{entries: entries, pages: compact(&header) + prefixed(value) + data}
	}
	long := strings.Repeat("a", 1<<16)
	oneLongList := prefixed(run(1, "\x00")+run(9999, "\x01")) + prefixed(run(10000, "\x01"))
	for _, c := range []struct{ name, content, want string }{
		{"columns", parquetFile(wide, 1, one), "more columns than the limit"},
		{"nesting", parquetFile(deep, 1, one), "nested deeper"},
		{"many rows in no bytes", parquetFile(oneText, 1<<30, repeating("", 1<<30, "")), "grows past the limit"},
		{"a long value many times", parquetFile(oneText, 1<<20, repeating(long, 1<<20, "")), "grows past the limit"},
		{"a long list", parquetFile(list, 1, repeating(long, 10000, oneLongList)), "value is over the limit"},
		{"a list in the footer", withFooter("", "\x15\x02\x19\xfc\xff\xff\xff\xff\x07"), "metadata cannot be decoded"},
		{"nesting in the footer", withFooter("", "\x15\x02"+strings.Repeat("\x1c", 1<<16)), "metadata cannot be decoded"},
		{"too few rows", parquetFile(oneText, 2, one), "disagree"},
		{"too many rows", parquetFile(oneText, 1, plainChunk(2, prefixed("a")+prefixed("b"))), "disagree"},
		{"cut short", nestedFile[:len(nestedFile)-1], "truncated or damaged (it has no footer)"},
	} {
		wantRefusal(t, c.name, c.content, c.want)
	}
}

// FuzzParquet relies on rowsOf, which checks every value.
func FuzzParquet(f *testing.F) {
	f.Add(nestedFile)
	const deltas = "\x80\x01\x04\x02\x02\x00\x01\x00\x00\x00\x01\x00\x00\x00"
	for _, encoding := range []format.Encoding{format.DeltaLengthByteArray, format.DeltaByteArray, format.RLEDictionary} {
		f.Add(parquetFile(oneText, 2, testChunk{entries: 2, pages: dataPage(2, encoding, 2*len(deltas), deltas+deltas)}))
	}
	f.Fuzz(func(t *testing.T, content string) {
		_, _, _ = rowsOf(t, content, Layout{Lists: true})
	})
}
