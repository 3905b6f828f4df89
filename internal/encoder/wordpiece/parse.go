package wordpiece

// A tokenizer.json names each part of its pipeline by type. These are the parts that are read:
//
//	{"added_tokens":   [{"id": 0, "content": "[PAD]", "normalized": false}, …],
//	 "normalizer":     {"type": "BertNormalizer", "lowercase": true, …},
//	 "pre_tokenizer":  {"type": "BertPreTokenizer"},
//	 "model":          {"type": "WordPiece", "unk_token": "[UNK]", "vocab": {"[PAD]": 0, …}},
//	 "post_processor": {"type": "TemplateProcessing", "single": […], "pair": […], "special_tokens": {…}}}
//
// Its padding and truncation are ignored, as sentence-transformers ignores them.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"
)

// Parse reads a tokenizer.json. It refuses, by name, any part that it cannot reproduce.
func Parse(data string) (*Tokenizer, error) {
	if !gjson.Valid(data) {
		return nil, errors.New("it is not valid JSON")
	}
	file := gjson.Parse(data).Map()
	t := &Tokenizer{}
	if err := t.readModel(file["model"].Map()); err != nil {
		return nil, err
	}
	if kind := typeOf(file["pre_tokenizer"]); kind != "BertPreTokenizer" {
		return nil, unsupported("pre-tokenizer", kind)
	}
	if err := t.readNormalizer(file["normalizer"]); err != nil {
		return nil, err
	}
	if err := t.readAdded(file["added_tokens"]); err != nil {
		return nil, err
	}
	return t, t.readTemplates(file["post_processor"])
}

const none = "none"

func typeOf(part gjson.Result) string { return cmp.Or(part.Get("type").Str, none) }

func unsupported(part, name string) error {
	return fmt.Errorf("its %s is %.40s, which secondpass cannot reproduce; it has BERT's WordPiece only, so put this model behind a server and give the URL", part, name)
}

func (t *Tokenizer) readModel(model map[string]gjson.Result) error {
	kind := model["type"].Str
	// Old files name no type.
	switch {
	case kind != "":
	case model["merges"].Exists():
		kind = "BPE"
	case model["vocab"].IsArray():
		kind = "Unigram"
	case model["max_input_chars_per_word"].Exists():
		kind = "WordPiece"
	}
	if kind != "WordPiece" {
		return unsupported("model", cmp.Or(kind, none))
	}
	t.starts, t.continuations = map[string]int64{}, map[string]int64{}
	for piece, id := range model["vocab"].ForEach {
		t.starts[piece.Str] = id.Int()
		if rest, continues := strings.CutPrefix(piece.Str, model["continuing_subword_prefix"].Str); continues {
			t.continuations[rest] = id.Int()
		}
	}
	t.longestWord = int(cmp.Or(model["max_input_chars_per_word"].Int(), 100))
	var known bool
	t.unknown, known = t.starts[model["unk_token"].Str]
	if !known {
		return errors.New("its vocabulary lacks the unk_token")
	}
	return nil
}

func (t *Tokenizer) readNormalizer(part gjson.Result) error {
	if kind := typeOf(part); kind != "BertNormalizer" && kind != none {
		return unsupported("normalizer", kind)
	}
	lower, strip := part.Get("lowercase").Bool(), part.Get("strip_accents")
	t.normalizer = normalizer{
		clean:           part.Get("clean_text").Bool(),
		spaceIdeographs: part.Get("handle_chinese_chars").Bool(),
		stripAccents:    strip.Bool() || lower && strip.Type == gjson.Null,
		lower:           lower,
	}
	return nil
}

// readAdded ignores lstrip and rstrip, which swallow white space that makes no token anyway.
func (t *Tokenizer) readAdded(list gjson.Result) error {
	for _, token := range list.Array() {
		text, tokens := token.Get("content").Str, &t.written
		if token.Get("normalized").Bool() {
			text, tokens = t.normalizer.apply(text), &t.normalized
		}
		if token.Get("single_word").Bool() || strings.ContainsFunc(text, unicode.IsSpace) {
			return unsupported("added token", fmt.Sprintf("%q, which depends on word boundaries", text))
		}
		tokens.add(text, token.Get("id").Int())
	}
	return nil
}

func (t *Tokenizer) readTemplates(part gjson.Result) error {
	a, b := slot{text: 0}, slot{text: 1}
	start := slot{special: []int64{part.Get("cls.1").Int()}}
	end := slot{special: []int64{part.Get("sep.1").Int()}}
	switch kind := typeOf(part); kind {
	case none:
		t.single, t.pair = template{a}, template{a, b.ofType(1)}
	case "BertProcessing":
		t.single, t.pair = template{start, a, end}, template{start, a, end, b.ofType(1), end.ofType(1)}
	case "RobertaProcessing":
		t.single, t.pair = template{start, a, end}, template{start, a, end, end, b, end}
	case "TemplateProcessing":
		specials := part.Get("special_tokens").Map()
		t.single, t.pair = readTemplate(part.Get("single"), specials), readTemplate(part.Get("pair"), specials)
	default:
		return unsupported("post-processor", kind)
	}
	if !t.single.takes(0) || !t.pair.takes(0, 1) || max(t.single.specials(), t.pair.specials()) > MostSpecials {
		return errors.New("its post-processor's templates are not valid")
	}
	return nil
}

// MostSpecials bounds the special tokens of a template. A limit on tokens must be above it.
const MostSpecials = 5

func (s slot) ofType(id int64) slot {
	s.typeID = id
	return s
}

// takes reports whether the template holds just those texts.
func (t template) takes(texts ...int) bool {
	var held []int
	for _, s := range t {
		if s.special == nil {
			held = append(held, s.text)
		}
	}
	slices.Sort(held)
	return slices.Equal(held, texts)
}

// readTemplate gives a slot that it cannot make out the text -1.
func readTemplate(pieces gjson.Result, specials map[string]gjson.Result) (t template) {
	for _, piece := range pieces.Array() {
		s := slot{text: slices.Index([]string{"A", "B"}, piece.Get("Sequence.id").Str), typeID: piece.Get("*.type_id").Int()}
		for _, id := range specials[piece.Get("SpecialToken.id").Str].Get("ids").Array() {
			s.special = append(s.special, id.Int())
		}
		t = append(t, s)
	}
	return t
}
