package encoder

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"secondpass/importers"
	"secondpass/internal/encoder/encodertest"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got the error %v, want %q", err, cause)
	}
}

// reference is a request to testdata/reference.py.
type reference struct {
	Model, Tokenizer, Pooling string
	Build                     bool
	Limit, Classes, Skipped   int
	Workers, ThreadsEach      int
	Inputs                    [][]string
}

func (r reference) ask(t testing.TB) (vectors []record.Vector, rate float64) {
	t.Helper()
	var answer struct {
		Vectors []record.Vector
		Rate    float64
	}
	testenv.Ask(t, testenv.Python(t, "onnx", "onnxruntime", "tokenizers"), "testdata/reference.py", r, &answer)
	return answer.Vectors, answer.Rate
}

const tinyTokenizer = `{"version": "1.0", "added_tokens": [],
"normalizer": {"type": "BertNormalizer", "clean_text": true, "handle_chinese_chars": true, "strip_accents": null, "lowercase": true},
"pre_tokenizer": {"type": "BertPreTokenizer"},
"post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2]},
"model": {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##", "max_input_chars_per_word": 100,
  "vocab": {"[UNK]": 0, "[CLS]": 1, "[SEP]": 2, "storm": 3, "##s": 4, "wall": 5, "gull": 6, "ask": 7, "tell": 8, ":": 9}}}`

var longText = strings.Repeat("storms wall gull ", 10)

// export writes files beside a tokenizer, and returns the request that builds the folder's model.
func export(t *testing.T, files map[string]string) (folder string, r reference) {
	t.Helper()
	folder = t.TempDir()
	all := map[string]string{"tokenizer.json": tinyTokenizer, "onnx/model.onnx": "not yet"}
	maps.Copy(all, files)
	for name, content := range all {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, name)), 0o700))
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	return folder, reference{Model: filepath.Join(folder, "onnx", "model.onnx"), Tokenizer: filepath.Join(folder, "tokenizer.json"), Build: true}
}

func runOne(t *testing.T, open func(Options) (Model, error), o Options, in Input) (record.Vector, error) {
	t.Helper()
	model, err := open(o)
	if err != nil {
		return nil, err
	}
	defer func() { must(t, model.Close()) }()
	vectors, err := model.Run(t.Context(), []Input{in})
	if err != nil {
		return nil, err
	}
	return vectors[0], nil
}

func TestAFolderIsReadAsSentenceTransformersReadsIt(t *testing.T) {
	encodertest.MiniLM(t)
	const prompts = `{"prompts": {"query": "ask: ", "passage": "tell: "}}`
	for name, c := range map[string]struct {
		files          map[string]string
		pooling        string
		limit, skipped int
		prefixes
	}{
		"bare": {pooling: "mean", limit: 512},
		"first token": {pooling: "cls", limit: 512, files: map[string]string{
			"modules.json":     `[{"type": "sentence_transformers.models.Pooling", "path": "pool"}, {"type": "sentence_transformers.models.Normalize"}]`,
			"pool/config.json": `{"pooling_mode_cls_token": true, "pooling_mode_mean_tokens": false}`}},
		"several modes": {pooling: "max+sqrt+weighted+last", limit: 9, files: map[string]string{
			"sentence_bert_config.json": `{"max_seq_length": 9}`,
			"1_Pooling/config.json": `{"pooling_mode_max_tokens": true, "pooling_mode_mean_sqrt_len_tokens": true,
				"pooling_mode_weightedmean_tokens": true, "pooling_mode_lasttoken": true}`}},
		"prefixes": {pooling: "mean", limit: 12, prefixes: prefixes{"ask: ", "tell: "}, files: map[string]string{
			"config_sentence_transformers.json": prompts, "config.json": `{"max_position_embeddings": 12}`,
			"tokenizer_config.json": `{"model_max_length": 1e30}`}},
		"prefixes left out of the pool": {pooling: "mean", limit: 512, skipped: 3, prefixes: prefixes{"ask: ", "tell: "}, files: map[string]string{
			"config_sentence_transformers.json": prompts, "1_Pooling/config.json": `{"pooling_mode": "mean", "include_prompt": false}`}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder, r := export(t, c.files)
			r.Pooling, r.Limit, r.Skipped = c.pooling, c.limit, c.skipped
			r.Inputs = [][]string{{c.Query + "Gulls"}, {c.Document + longText}}
			want, _ := r.ask(t)
			for i, in := range []Input{{Query: "Gulls"}, {Document: longText}} {
				got, err := runOne(t, Open, Options{Source: folder}, in)
				must(t, err)
				if len(got) != len(want[i]) || record.Cosine(got, want[i]) < 1-1e-9 {
					t.Errorf("%.20v gives %v, want %v", in, got, want[i].Unit())
				}
			}
		})
	}
}

func TestACrossEncoderScoresAsPythonDoes(t *testing.T) {
	t.Parallel()
	encodertest.MiniLM(t)
	for classes := 1; classes <= 2; classes++ {
		folder, r := export(t, map[string]string{"tokenizer_config.json": `{"model_max_length": 16}`})
		r.Classes, r.Limit, r.Inputs = classes, 16, [][]string{{"storm", "wall gull"}, {"wall gull", "storm"}, {"gulls", longText}}
		logits, _ := r.ask(t)
		for i, pair := range r.Inputs {
			want := logits[i][classes-1] - float32(classes-1)*logits[i][0]
			got, err := runOne(t, OpenCross, Options{Source: folder}, Input{pair[0], pair[1]})
			must(t, err)
			if len(got) != 1 || math.Abs(float64(got[0]-want)) > 1e-6 {
				t.Errorf("%d classes: %.20q scores %v, want %v", classes, pair, got, want)
			}
		}
	}
}

func TestAFaultyFolderIsRefusedWithItsCause(t *testing.T) {
	for cause, files := range map[string]map[string]string{
		"model is Unigram":          {"tokenizer.json": `{"model": {"type": "Unigram"}}`},
		"modules.json is not valid": {"modules.json": "["},
		`pooling is "attention"`:    {"1_Pooling/config.json": `{"pooling_mode": "attention"}`},
		"leaves no room for text":   {"sentence_bert_config.json": `{"max_seq_length": 2}`},
	} {
		folder, _ := export(t, files)
		_, err := Open(Options{Source: folder})
		wantError(t, err, cause)
	}
	_, err := Open(Options{Source: t.TempDir()})
	wantError(t, err, "it has no model.onnx")
	_, err = Open(Options{Source: "MiniLM-L12"})
	wantError(t, err, "is no folder")
}

func TestAFaultyModelIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	encodertest.MiniLM(t)
	folder, r := export(t, map[string]string{"modules.json": `[{"type": "sentence_transformers.models.Dense"}]`})
	_, err := runOne(t, Open, Options{Source: folder}, Input{Query: "storm"})
	wantError(t, err, "not an ONNX model")

	r.Pooling, r.Limit, r.Inputs = "mean", 10, [][]string{{"storm"}}
	r.ask(t)
	_, err = runOne(t, Open, Options{Source: folder}, Input{Query: "storm"})
	wantError(t, err, "lacks the step Dense")
	_, err = runOne(t, OpenCross, Options{Source: folder}, Input{"storm", "wall"})
	wantError(t, err, "an embedding model goes with --encoder")
}

func TestAModelIsKnownByWhatItsVectorsDependOn(t *testing.T) {
	digest := func(files map[string]string, o Options) string {
		o.Source, _ = export(t, files)
		model, err := Open(o)
		must(t, err)
		return model.Info().Digest
	}
	digests := []string{
		digest(nil, Options{}),
		digest(nil, Options{QueryPrefix: new("ask: ")}),
		digest(map[string]string{"onnx/model.onnx": "other"}, Options{}),
		digest(map[string]string{"onnx/model.onnx_data": "weights"}, Options{}),
		digest(map[string]string{"tokenizer.json": strings.Replace(tinyTokenizer, "gull", "tern", 1)}, Options{}),
		digest(map[string]string{"sentence_bert_config.json": `{"max_seq_length": 9}`}, Options{}),
		digest(map[string]string{"1_Pooling/config.json": `{"pooling_mode": "cls"}`}, Options{}),
	}
	if moved := digest(map[string]string{"README.md": "notes"}, Options{}); moved != digests[0] {
		t.Errorf("a copy of a folder has the digest %s, not %s", moved, digests[0])
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(digests))); len(distinct) < len(digests) {
		t.Errorf("different models share a digest: %v", digests)
	}
}

// miniLMOn returns every step-th document of some collections, and the request that encodes them.
func miniLMOn(t testing.TB, step int, collections ...string) (inputs []Input, r reference) {
	t.Helper()
	folder := encodertest.MiniLM(t)
	r = reference{Model: filepath.Join(folder, "model.onnx"), Tokenizer: filepath.Join(folder, "tokenizer.json"), Pooling: "mean", Limit: 256}
	for _, name := range collections {
		n := 0
		for d, err := range importers.Documents(t.Context(), testenv.Data(t, "collections", name, "docs.jsonl.gz"), importers.Options{}) {
			must(t, err)
			if n%step == 0 {
				inputs = append(inputs, Input{Document: d.Content()})
				r.Inputs = append(r.Inputs, []string{d.Content()})
			}
			n++
		}
	}
	return inputs, r
}

func TestMiniLMGivesPythonsVectors(t *testing.T) {
	t.Parallel()
	inputs, r := miniLMOn(t, 200, "dl19", "cosqa", "scifact", "qmsum", "piaf", "xquad-zh")
	want, _ := r.ask(t)
	model, err := Open(Options{Source: MiniLM})
	must(t, err)
	got, err := newBench(t, model, 2).vectors(inputs...)
	must(t, err)
	for i := range want {
		if cosine := record.Cosine(got[i], want[i]); !(cosine > 0.99999) {
			t.Errorf("%.40q is at a cosine of %v from Python's", inputs[i].Document, cosine)
		}
	}
}

// BenchmarkMiniLM takes turns with Python, which runs a text on each core, and then each text on all of them.
func BenchmarkMiniLM(b *testing.B) {
	for _, collection := range []string{"dl19", "scifact"} {
		b.Run(collection, func(b *testing.B) {
			inputs, r := miniLMOn(b, 15, collection)
			cores := runtime.GOMAXPROCS(0)
			rates := map[string]float64{}
			for b.Loop() {
				model, err := Open(Options{Source: MiniLM})
				must(b, err)
				bench := newBench(b, model, cores)
				must(b, bench.Try(b.Context(), inputs[0]))
				start := time.Now()
				_, err = bench.vectors(inputs...)
				must(b, err)
				rates["texts/s"] += float64(len(inputs)) / time.Since(start).Seconds()
				for unit, threads := range map[string]int{"python-texts/s": 1, "python-default-texts/s": cores} {
					r.Workers, r.ThreadsEach = cores/threads, threads
					_, rate := r.ask(b)
					rates[unit] += rate
				}
			}
			for unit, sum := range rates {
				b.ReportMetric(sum/float64(b.N), unit)
			}
		})
	}
}
