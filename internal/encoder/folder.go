package encoder

// A sentence-transformers export is a folder. Only the first two files are required:
//
//	onnx/model.onnx                     or model.onnx, or the only .onnx file in either place
//	tokenizer.json
//	modules.json                        the steps after the transformer
//	1_Pooling/config.json               how the tokens' vectors become one
//	sentence_bert_config.json           max_seq_length, do_lower_case
//	config_sentence_transformers.json   prompts
//	config.json, tokenizer_config.json  other limits on the length

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"secondpass/internal/encoder/wordpiece"
)

// folder remembers its first error, so that its many optional files can be read one after another.
type folder struct {
	path string
	err  error
}

func newFolder(path string) (*folder, error) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		shown, _, _ := strings.Cut(path, "?") // it may be an address with a key, and no scheme
		return nil, fmt.Errorf("%s is no folder with an ONNX model, and no URL", shown)
	}
	absolute, err := filepath.Abs(path)
	return &folder{path: absolute}, err
}

func (f *folder) fail(format string, args ...any) {
	f.err = cmp.Or(f.err, fmt.Errorf("%s: %w", f.path, fmt.Errorf(format, args...)))
}

// config reads a JSON file that may be absent.
func (f *folder) config(name string) gjson.Result {
	data, err := os.ReadFile(filepath.Join(f.path, name))
	text := strings.TrimPrefix(string(data), "\uFEFF")
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		f.fail("%w", err)
	case !gjson.Valid(text):
		f.fail("%s is not valid JSON", name)
	}
	return gjson.Parse(text)
}

// transformer reads what an encoder and a cross-encoder have in common. It also returns the digests of the files.
func (f *folder) transformer() (t *transformer, digests []string) {
	t = &transformer{path: f.modelFile(), Limit: f.lengthLimit(), Lower: f.config("sentence_bert_config.json").Get("do_lower_case").Bool()}
	tokenizerFile := f.config("tokenizer.json")
	if !tokenizerFile.Exists() {
		f.fail("it has no tokenizer.json; save the model again with a fast tokenizer")
	}
	tokenizer, err := wordpiece.Parse(tokenizerFile.Raw)
	if err != nil {
		f.fail("tokenizer.json: %w", err)
	}
	t.readTokenizer = func() (*wordpiece.Tokenizer, error) { return tokenizer, nil }
	// A large model keeps its weights in a file beside the graph.
	digests = []string{f.digest(t.path), f.digest(filepath.Join(f.path, "tokenizer.json"))}
	for _, weights := range []string{t.path + "_data", t.path + ".data"} {
		if isFile(weights) {
			digests = append(digests, f.digest(weights))
		}
	}
	return t, digests
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func (f *folder) digest(path string) string {
	if f.err != nil {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		f.fail("%w", err)
		return ""
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		f.fail("%w", err)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func (f *folder) modelFile() string {
	var found []string
	for _, pattern := range []string{"onnx/model.onnx", "model.onnx", "onnx/*.onnx", "*.onnx"} {
		found, _ = fs.Glob(os.DirFS(f.path), pattern) // the patterns are valid
		if len(found) > 0 {
			break
		}
	}
	switch len(found) {
	case 0:
		f.fail("it has no model.onnx, nor onnx/model.onnx; export the model to ONNX")
	case 1:
		return filepath.Join(f.path, found[0])
	default:
		f.fail("it has %s; name the one to use model.onnx", strings.Join(found, ", "))
	}
	return ""
}

// lengthLimit is in tokens.
func (f *folder) lengthLimit() int {
	// Attention needs memory by the square of the length, and a tokenizer with no limit gives 1e30.
	const usual, most = 512, 8192
	limit := f.config("sentence_bert_config.json").Get("max_seq_length").Float()
	if limit == 0 {
		positions := cmp.Or(f.config("config.json").Get("max_position_embeddings").Float(), usual)
		limit = min(positions, cmp.Or(f.config("tokenizer_config.json").Get("model_max_length").Float(), positions))
	}
	if limit <= wordpiece.MostSpecials {
		f.fail("its length limit of %g tokens leaves no room for text", limit)
	}
	return int(min(limit, most))
}

// steps reads the pooling, and lists the later steps that only the ONNX graph itself could do.
func (f *folder) steps() (p pooling, others []string) {
	place := "1_Pooling"
	for _, module := range f.config("modules.json").Array() {
		kind := module.Get("type").Str
		switch kind = kind[strings.LastIndex(kind, ".")+1:]; kind {
		case "Transformer", "Normalize":
		case "Pooling":
			place = module.Get("path").Str
		default:
			others = append(others, kind)
		}
	}
	config := f.config(filepath.Join(place, "config.json"))
	p.SkipsPrefix = config.Get("include_prompt").Type == gjson.False
	for _, mode := range config.Get("pooling_mode").Array() {
		p.Modes = append(p.Modes, mode.Str)
	}
	for key, value := range config.ForEach {
		if mode, isMode := strings.CutPrefix(key.Str, "pooling_mode_"); isMode && value.Bool() {
			p.Modes = append(p.Modes, mode)
		}
	}
	if err := p.resolve(); err != nil {
		f.fail("%w", err)
	}
	return p, others
}

func (f *folder) prefixes() prefixes {
	config := f.config("config_sentence_transformers.json")
	prompts := config.Get("prompts").Map()
	first := func(names ...string) string {
		names = append(names, config.Get("default_prompt_name").Str)
		if i := slices.IndexFunc(names, func(name string) bool { return prompts[name].Str != "" }); i >= 0 {
			return prompts[names[i]].Str
		}
		return ""
	}
	return prefixes{Query: first("query", "search_query"), Document: first("document", "passage", "corpus", "search_document")}
}
