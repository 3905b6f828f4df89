package wordpiece

import (
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"secondpass/importers"
	"secondpass/internal/encoder/encodertest"
	"secondpass/internal/testenv"
)

const small = `{"version": "1.0",
"added_tokens": [
  {"id": 2, "content": "[SEP]", "normalized": false, "special": true, "single_word": false, "lstrip": true, "rstrip": false},
  {"id": 12, "content": "<Mask>", "normalized": true, "special": false, "single_word": false, "lstrip": false, "rstrip": false}],
"normalizer": {"type": "BertNormalizer", "clean_text": true, "handle_chinese_chars": true, "strip_accents": null, "lowercase": true},
"pre_tokenizer": {"type": "BertPreTokenizer"},
"post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2]},
"model": {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##", "max_input_chars_per_word": 8,
  "vocab": {"[UNK]": 0, "[CLS]": 1, "[SEP]": 2, "cafe": 3, "##s": 4, "'": 5, "s": 6, "東": 7, "É": 8, "##afe": 9, "C": 10, "i": 11}}}`

func parse(t testing.TB, file string) *Tokenizer {
	t.Helper()
	tokenizer, err := Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	return tokenizer
}

func TestEncode(t *testing.T) {
	tokenizer := parse(t, small)
	for text, want := range map[string][]int64{
		"":                 {1, 2},
		"CAFÉS's":          {1, 3, 4, 5, 6, 2},
		"s東京\u200bs":       {1, 6, 7, 0, 6, 2},
		"cafex cafesssss":  {1, 0, 0, 2},
		"s[SEP]s<MASK>":    {1, 6, 2, 6, 12, 2},
		"s s s s s s s s ": {1, 6, 6, 6, 6, 2},
	} {
		if got := tokenizer.Encode(text, 6).IDs; !slices.Equal(got, want) {
			t.Errorf("%q gives %v, want %v", text, got, want)
		}
	}
}

func TestWhatCannotBeReproducedIsRefusedByName(t *testing.T) {
	for _, c := range [][3]string{
		{`"type": "WordPiece"`, `"type": "Unigram"`, "model is Unigram"},
		{`"type": "WordPiece"`, `"merges": []`, "model is BPE"},
		{"BertNormalizer", "Precompiled", "normalizer is Precompiled"},
		{"BertPreTokenizer", "Metaspace", "pre-tokenizer is Metaspace"},
		{"BertProcessing", "ByteLevel", "post-processor is ByteLevel"},
		{"BertProcessing", "TemplateProcessing", "templates are not valid"},
		{`"single_word": false`, `"single_word": true`, `added token is "[SEP]"`},
		{`"[UNK]": 0,`, "", "lacks the unk_token"},
		{"}}}", "}}", "not valid JSON"},
	} {
		if _, err := Parse(strings.Replace(small, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: %v, want %q", c[1], err, c[2])
		}
	}
}

// agree compares with Hugging Face's tokenizers. Each input is a text or a pair.
func agree(t *testing.T, file string, limit int, inputs [][]string) {
	t.Helper()
	var want []uint32
	testenv.Ask(t, testenv.Python(t, "tokenizers"), "testdata/reference.py", map[string]any{"Tokenizer": file, "Limit": limit, "Inputs": inputs}, &want)
	tokenizer, differing := parse(t, file), 0
	for i, texts := range inputs {
		got := tokenizer.Encode(texts[0], limit)
		if len(texts) == 2 {
			got = tokenizer.EncodePair(texts[0], texts[1], limit)
		}
		packed, _ := binary.Append(nil, binary.NativeEndian, slices.Concat(got.IDs, got.Types))
		if crc32.ChecksumIEEE(packed) != want[i] {
			differing++
			t.Errorf("%+.80q gives other tokens than the reference: %v", texts, got.IDs[:min(len(got.IDs), 20)])
		}
		if differing == 20 {
			t.FailNow()
		}
	}
}

func TestRandomTextsAgreeWithHuggingFace(t *testing.T) {
	t.Parallel()
	pieces := []string{"cafe", "Café", "É", "İ", "s", "s ", "s ", "'", " ", "\t", "\u00a0", "\x00", "東", "[SEP]", "<mask>", "<Mask>", "\u0301"}
	random := rand.New(rand.NewPCG(1, 2))
	text := func() (s string) {
		for range random.IntN(16) {
			s += pieces[random.IntN(len(pieces))]
		}
		return s
	}
	var inputs [][]string
	for range 1000 {
		inputs = append(inputs, []string{text()}, []string{text(), text()})
	}
	for _, change := range [][2]string{
		{"", ""},
		{`"lowercase": true`, `"lowercase": false`},
		{`"strip_accents": null`, `"strip_accents": false`},
		{`"clean_text": true, "handle_chinese_chars": true`, `"clean_text": false, "handle_chinese_chars": false`},
		{`"BertProcessing"`, `"RobertaProcessing", "trim_offsets": true, "add_prefix_space": false`},
	} {
		agree(t, strings.Replace(small, change[0], change[1], 1), 10, inputs)
	}
}

func miniLM(t *testing.T) string {
	t.Helper()
	file, err := os.ReadFile(filepath.Join(encodertest.MiniLM(t), "tokenizer.json"))
	if err != nil {
		t.Fatal(err)
	}
	return string(file)
}

func TestEveryCharacterAgreesWithHuggingFace(t *testing.T) {
	t.Parallel()
	var inputs [][]string
	for r := range rune(unicode.MaxRune) {
		if plane := r >> 16; utf8.ValidRune(r) && (plane <= 2 || plane == 14 && r&0xffff < 0x200) {
			inputs = append(inputs, []string{"a" + string(r) + "b"})
		}
	}
	agree(t, miniLM(t), 256, inputs)
}

func TestTheCollectionsAgreeWithHuggingFace(t *testing.T) {
	t.Parallel()
	file := miniLM(t)
	folders, _ := filepath.Glob(filepath.Join(testenv.Data(t, "collections"), "*", "topics.tsv"))
	var inputs [][]string
	for _, path := range folders {
		topics, err := importers.Topics(t.Context(), path, importers.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, topic := range topics {
			inputs = append(inputs, []string{topic.Text})
		}
		for d, err := range importers.Documents(t.Context(), filepath.Join(filepath.Dir(path), "docs.jsonl.gz"), importers.Options{}) {
			if err != nil {
				t.Fatal(err)
			}
			inputs = append(inputs, []string{d.Content()})
		}
	}
	if len(inputs) < 30_000 {
		t.Fatalf("there are only %d texts", len(inputs))
	}
	agree(t, file, 1<<20, inputs)
}

func FuzzParse(f *testing.F) {
	f.Add(small, "Cafés [SEP] 東")
	f.Fuzz(func(t *testing.T, file, text string) {
		const limit = MostSpecials + 1
		tokenizer, err := Parse(file)
		if err != nil {
			return
		}
		if single, pair := tokenizer.Encode(text, limit), tokenizer.EncodePair(text, text, limit); max(len(single.IDs), len(pair.IDs)) > limit {
			t.Errorf("%v and %v are over the limit", single, pair)
		}
	})
}
