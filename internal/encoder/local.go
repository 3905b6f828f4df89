package encoder

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"secondpass/internal/encoder/install"
	"secondpass/internal/encoder/onnx"
	"secondpass/internal/encoder/wordpiece"
	"secondpass/internal/record"
)

// local is an encoder inside the process.
type local struct {
	*transformer
	info     Info
	pooling  pooling
	prefixes prefixes
	// laterSteps follow the pooling, and so have to be in the graph.
	laterSteps []string
}

func (l *local) identified(name string, digests []string) *local {
	l.outputs = []string{"last_hidden_state", "token_embeddings", "sentence_embedding"}
	if len(l.laterSteps) > 0 {
		l.outputs = []string{"sentence_embedding"}
	}
	l.info = Info{Encoder: identify(name, digests, l.transformer, l.pooling, l.prefixes, l.laterSteps), Batch: 1}
	l.info.EnglishOnly = digests[0] == install.ModelDigest
	return l
}

func openFolder(o Options) (Model, error) {
	f, err := newFolder(o.Source)
	if err != nil {
		return nil, fmt.Errorf("%w; the model that 'secondpass encoder install' brings is %s", err, MiniLM)
	}
	t, digests := f.transformer()
	l := &local{transformer: t, prefixes: f.prefixes().replacedBy(o)}
	l.pooling, l.laterSteps = f.steps()
	if f.err != nil {
		return nil, f.err
	}
	return l.identified(f.path, digests), nil
}

// openMiniLM reads no file yet, since a job may find all its vectors stored.
func openMiniLM(o Options) (Model, error) {
	const trainedLength = 256
	path, err := install.Model()
	if err != nil {
		return nil, err
	}
	readTokenizer := func() (*wordpiece.Tokenizer, error) {
		file, err := install.CheckedTokenizer()
		if err != nil {
			return nil, err
		}
		return wordpiece.Parse(file)
	}
	l := &local{transformer: &transformer{Limit: trainedLength, path: path, readTokenizer: readTokenizer},
		pooling: pooling{Modes: []string{"mean"}}, prefixes: prefixes{}.replacedBy(o)}
	return l.identified(MiniLM, []string{install.ModelDigest, install.TokenizerDigest}), nil
}

func (l *local) Info() Info { return l.info }

func (l *local) Run(_ context.Context, inputs []Input) ([]record.Vector, error) {
	if err := l.load(); err != nil {
		return nil, err
	}
	prefix, text := l.prefixes.of(inputs[0])
	output, err := l.run(l.tokenizer.Encode(l.cased(prefix+text), l.Limit))
	if err != nil {
		return nil, err
	}
	vector, err := l.pool(output, prefix)
	return []record.Vector{vector.Unit()}, err
}

func (l *local) pool(output onnx.Tensor, prefix string) (record.Vector, error) {
	const pooled, byToken = 2, 3
	switch {
	case len(output.Shape) == pooled && output.Shape[0] == 1:
		return output.Values, nil
	case len(output.Shape) != byToken || len(output.Values) == 0:
		return nil, fmt.Errorf("its output has the shape %v, which is no vector for a text or its tokens", output.Shape)
	case len(l.laterSteps) > 0:
		return nil, fmt.Errorf("its ONNX graph lacks the step %s of modules.json; export it with a sentence_embedding output", strings.Join(l.laterSteps, ", "))
	}
	tokens := slices.Collect(slices.Chunk(record.Vector(output.Values), int(output.Shape[2])))
	first := 0
	if l.pooling.SkipsPrefix && prefix != "" {
		// The prefix alone ends in a special token, which is not skipped.
		first = min(len(l.tokenizer.Encode(l.cased(prefix), l.Limit).IDs), len(tokens)) - 1
	}
	return l.pooling.apply(tokens, max(first, 0)), nil
}
