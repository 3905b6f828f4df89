package input

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/klauspost/compress/zstd"
)

func text(t *testing.T, content string, o Options) (got string, err error) {
	t.Helper()
	o.Stdin = strings.NewReader(content)
	err = Read(t.Context(), "-", o, func(f *File) error {
		got, err = f.Text()
		return err
	})
	return got, err
}

// bzipped is "a b\n". Go has no bzip2 writer.
const bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x0a\xe4\xec\xc4\x00\x00\x01\x51\x00\x00\x10\x40\x00" +
	"\x30\x00\x20\x00\x21\x9a\x68\x33\x4d\x17\x3c\x5d\xc9\x14\xe1\x42\x40\x2b\x93\xb3\x10"

func TestDecoding(t *testing.T) {
	for _, c := range []struct{ name, content, encoding, want, message string }{
		{name: "bzip2", content: bzipped, want: "a b\n"},
		{name: "UTF-32", content: "\xff\xfe\x00\x00a\x00\x00\x00", want: "a\n"},
		{name: "joined files", content: "\ufeffa\r\n\ufeffb\x1a", want: "a\nb\n"},
		{name: "mixed", content: "é\n\x93\xe9\n", want: "é\n“é\n", message: "standard input:2: bytes that are not UTF-8"},
		{name: "named", content: "\xcf\xf0\xe8\xe2\xe5\xf2\n", encoding: "cp1251", want: "Привет\n"},
		{name: "declared", content: "<?xml encoding='koi8-r'?>\xc1", want: "<?xml encoding='koi8-r'?>а\n"},
		{name: "declared wrongly", content: "<?xml encoding='latin1'?>é", want: "<?xml encoding='latin1'?>é\n"},
		{name: "not Western", content: "\xcf\xf0\xe8\xe2\xe5\xf2\n", message: "name its encoding with --encoding"},
		{name: "unknown name", content: "a", encoding: "runic", message: `--encoding "runic"`},
		{name: "workbook", content: "PK\x03\x04", message: "save it as CSV"},
		{name: "binary", content: "\x7fELF\x00\x00\x00\x00\x00\x00", message: "not a text file"},
	} {
		var message string
		got, err := text(t, c.content, Options{Encoding: c.encoding, Warn: func(m string) { message = m }})
		if err != nil {
			message = err.Error()
		}
		if got != c.want || !strings.Contains(message, c.message) || (message == "") != (c.message == "") {
			t.Errorf("%s: %q with message %q", c.name, got, message)
		}
	}
}

// endless repeats its text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

var idAndText = Layout{Required: [][]string{{"id"}, {"text"}}}

func TestEndlessInputIsRefused(t *testing.T) {
	encoder, err := zstd.NewWriter(nil)
	if err != nil {
		t.Fatal(err)
	}
	frame := string(encoder.EncodeAll([]byte(strings.Repeat("1,"+strings.Repeat("a", 1<<16)+"\n", 64)), nil))
	for _, c := range []struct{ start, repeated, want string }{
		{"id,text\n1,", "a", ":2: the line is over the limit"},
		{"id,text\n1,\"", strings.Repeat("a", 99) + "\n", ":2: within the limit of 64 MiB"},
		{"id,text\n" + strings.Repeat(",", MaxColumns+1), "\n", ":2: the row is over the limit"},
		{`{"id": "`, "a", ":1: the record is over the limit"},
		{`{"id": `, "[", ":1: the JSON is nested deeper"},
		{string(encoder.EncodeAll([]byte("id,text\n"), nil)), frame, "grows past the limit"},
	} {
		source := io.MultiReader(strings.NewReader(c.start), &endless{text: strings.Repeat(c.repeated, 1+4096/len(c.repeated))})
		err := Read(t.Context(), "-", Options{Stdin: source}, func(f *File) error {
			return f.Rows("", idAndText, func(*Row) error { return nil })
		})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.20q: error %v, want %q", c.start, err, c.want)
		}
	}
}

func FuzzTextIsUTF8(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00", "\xe9\n", "\x1f\x8b\x08", "<?xml encoding='gbk'?>\xc1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if got, _ := text(t, content, Options{}); !utf8.ValidString(got) {
			t.Errorf("%q is not UTF-8", got)
		}
	})
}

// FuzzRowsReadWhatGoWrites takes the standard library's writers for the truth.
func FuzzRowsReadWhatGoWrites(f *testing.F) {
	f.Add("a,b", "\"c\"\nd;")
	f.Add("={\\", "}\t#")
	f.Fuzz(func(t *testing.T, a, b string) {
		if all := a + " " + b; !utf8.ValidString(all) || strings.ContainsAny(all, "\x00\r\x1a\ufeff") {
			t.Skip("the decoder changes these")
		}
		var table, lines bytes.Buffer
		if err := csv.NewWriter(&table).WriteAll([][]string{{"id", "text", "more"}, {"1", a, b}}); err != nil {
			t.Fatal(err)
		}
		if err := json.NewEncoder(&lines).Encode(struct{ ID, Text, More string }{"1", a, b}); err != nil {
			t.Fatal(err)
		}
		for _, source := range []io.Reader{&table, &lines} {
			var got []string
			err := Read(t.Context(), "-", Options{Stdin: source}, func(f *File) error {
				return f.Rows("", idAndText, func(row *Row) error {
					for _, field := range row.Fields {
						got = append(got, field.Value)
					}
					return nil
				})
			})
			if want := []string{"1", strings.TrimSpace(a), strings.TrimSpace(b)}; err != nil || !slices.Equal(got, want) {
				t.Errorf("read %q, %v; want %q", got, err, want)
			}
		}
	})
}
