package encoder

import (
	"fmt"
	"strings"
	"sync"

	"secondpass/internal/encoder/install"
	"secondpass/internal/encoder/onnx"
	"secondpass/internal/encoder/wordpiece"
)

// transformer is an ONNX model and its tokenizer, loaded on first use. Its
// exported fields are part of the model's identity.
type transformer struct {
	Limit int // on the tokens of one run
	Lower bool

	path          string
	outputs       []string // in order of preference
	readTokenizer func() (*wordpiece.Tokenizer, error)

	loading   sync.Once
	err       error
	tokenizer *wordpiece.Tokenizer
	model     *onnx.Model
}

func (t *transformer) load() error {
	t.loading.Do(func() { t.err = t.open() })
	return t.err
}

func (t *transformer) open() (err error) {
	if err := onnx.Load(install.Runtime); err != nil {
		return err
	}
	t.tokenizer, err = t.readTokenizer()
	if err != nil {
		return err
	}
	t.model, err = onnx.Open(t.path, t.outputs...)
	if err != nil {
		return fmt.Errorf("%s: %w", t.path, err)
	}
	return nil
}

func (t *transformer) cased(text string) string {
	if t.Lower {
		return strings.ToLower(text)
	}
	return text
}

func (t *transformer) run(tokens wordpiece.Encoding) (onnx.Tensor, error) {
	output, err := t.model.Run(tokens.IDs, tokens.Types)
	if err != nil {
		return output, fmt.Errorf("it failed on a text of %d tokens: %w", len(tokens.IDs), err)
	}
	return output, nil
}

func (t *transformer) Close() error {
	if t.model == nil {
		return nil
	}
	return t.model.Close()
}
