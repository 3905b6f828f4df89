package importers

import (
	"bytes"
	"context"
	"errors"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"secondpass/internal/testenv"
)

// reader is the shape that all readers share once their records are collected.
type reader[T any] func(context.Context, string, Options) (T, error)

func collected[T any](read func(context.Context, string, Options) iter.Seq2[T, error]) reader[[]T] {
	return func(ctx context.Context, path string, o Options) ([]T, error) {
		var all []T
		for item, err := range read(ctx, path, o) {
			if err != nil {
				return nil, err
			}
			all = append(all, item)
		}
		return all, nil
	}
}

var (
	allRankings   = collected(Run)
	allStatistics = collected(Statistics)
)

// allDocuments leaves out the origins, which differ between equal files.
func allDocuments(ctx context.Context, path string, o Options) ([]Document, error) {
	docs, err := collected(Documents)(ctx, path, o)
	for i := range docs {
		docs[i].Origin.File, docs[i].Origin.Line = "", 0
	}
	return docs, err
}

// example is a file and what reading it gives: want, or else an error that holds fails.
type example[T any] struct {
	name, content string
	file          string // "in" if empty
	options       Options
	want          T
	fails, warns  string // parts of the message, with … between
}

func check[T any](t *testing.T, read reader[T], examples []example[T]) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			var warnings []string
			e.options.Warn = func(message string) { warnings = append(warnings, message) }
			if e.file == "" {
				e.file = "in"
			}
			got, err := read(t.Context(), testenv.WriteFile(t, e.file, e.content), e.options)
			if e.fails != "" {
				wantError(t, err, e.fails)
				return
			}
			wantEqual(t, got, err, e.want)
			if all := strings.Join(warnings, "\n"); (all == "") != (e.warns == "") || !holds(all, e.warns) {
				t.Errorf("warnings %q, want %q", warnings, e.warns)
			}
		})
	}
}

func holds(message, parts string) bool {
	for part := range strings.SplitSeq(parts, "…") {
		var found bool
		if _, message, found = strings.Cut(message, part); !found {
			return false
		}
	}
	return true
}

func wantError(t *testing.T, err error, parts string) {
	t.Helper()
	if err == nil || !holds(err.Error(), parts) {
		t.Errorf("error %v, want %q", err, parts)
	}
}

func wantEqual[T any](t *testing.T, got T, err error, want T) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func at(s string) time.Time { return must(time.Parse(time.RFC3339, s)) }

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	must(w.Write([]byte(s)))
	must(0, w.Close())
	return b.String()
}

func encoded(e encoding.Encoding) func(string) string {
	return func(s string) string { return must(e.NewEncoder().String(s)) }
}

// disguises are ways in which the same text reaches the disk.
var disguises = map[string]func(string) string{
	"gzip":             gzipped,
	"gzip twice":       func(s string) string { return gzipped(gzipped(s)) },
	"gzip in parts":    func(s string) string { return gzipped(s[:9]) + gzipped(s[9:]) },
	"zstd":             func(s string) string { return string(must(zstd.NewWriter(nil)).EncodeAll([]byte(s), nil)) },
	"BOM":              func(s string) string { return "\ufeff" + s },
	"UTF-16LE":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16BE no BOM":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
	"Windows-1252":     encoded(charmap.Windows1252),
	"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
	"CR":               strings.NewReplacer("\n", "\r").Replace,
	"no final newline": strings.TrimSpace,
	"blank rows":       func(s string) string { return "\n" + strings.ReplaceAll(s, "\n", "\n\n") },
}

func checkDisguises[T any](t *testing.T, read reader[T], samples ...string) {
	t.Helper()
	for _, sample := range samples {
		want := must(read(t.Context(), "-", Options{Stdin: strings.NewReader(sample)}))
		for name, disguise := range disguises {
			t.Run(name, func(t *testing.T) {
				got, err := read(t.Context(), testenv.WriteFile(t, "in", disguise(sample)), Options{})
				wantEqual(t, got, err, want)
			})
		}
		whole := gzipped(sample)
		_, err := read(t.Context(), testenv.WriteFile(t, "cut.gz", whole[:len(whole)-6]), Options{})
		wantError(t, err, "cut.gz…gzip data is truncated")
	}
}

func TestEveryReaderSeesThroughEncodings(t *testing.T) {
	checkDisguises(t, allRankings, "1 Q0 café 1 2 t\n1 Q0 b 2 1 t\n", "qid,doc,score\n1,café,2\n", `{"1": {"café": 2}}`+"\n")
	checkDisguises(t, Topics, "1\tcafé “prices”\n2\tb\n", "<top>\n<num>1\n<title>café\nprices\n</top>\n")
	checkDisguises(t, allDocuments, `{"id": "1", "text": "café"}`+"\n"+`{"id": "2", "text": "b"}`+"\n", "<DOC>\n<DOCNO>1</DOCNO>\ncafé\n</DOC>\n")
	checkDisguises(t, Qrels, "1 0 café 1\n1 0 b 0\n")
	checkDisguises(t, allStatistics, "TOTAL 9 3\ncafé 4 2\n", "term\tdf\tcf\ncafé\t2\t4\n")
	checkDisguises(t, Words, "été\nthe\nand\n")
	checkDisguises(t, Pairs, "cafés\tcafé\n")
	checkDisguises(t, FreshTerms, "1\tcafé prices\n")
	checkDisguises(t, Pages, "url,title\nhttp://a.example/,café\n")
}

func TestCancelEndsAReadThatWaits(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { must(0, errors.Join(w.Close(), r.Close())) })
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(10*time.Millisecond, cancel)
	if _, err := allRankings(ctx, "-", Options{Stdin: r}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want context.Canceled", err)
	}
}

func TestMissingFile(t *testing.T) {
	_, err := Qrels(t.Context(), filepath.Join(t.TempDir(), "absent"), Options{})
	if wantError(t, err, "absent: no such file"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("%v is not os.ErrNotExist", err)
	}
}
