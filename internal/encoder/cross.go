package encoder

import (
	"context"
	"fmt"

	"secondpass/internal/record"
)

// localCross is a cross-encoder inside the process: a classifier of a query and a document read together.
type localCross struct {
	*transformer
	info Info
}

func openCrossFolder(path string) (Model, error) {
	f, err := newFolder(path)
	if err != nil {
		return nil, err
	}
	t, digests := f.transformer()
	if f.err != nil {
		return nil, f.err
	}
	t.outputs = []string{"logits"}
	return &localCross{t, Info{Encoder: identify(f.path, "cross", digests, t), Batch: 1}}, nil
}

func (c *localCross) Info() Info { return c.info }

// Run gives the logit. Of two classes, the second is the relevant one.
func (c *localCross) Run(_ context.Context, inputs []Input) ([]record.Vector, error) {
	if err := c.load(); err != nil {
		return nil, err
	}
	output, err := c.run(c.tokenizer.EncodePair(c.cased(inputs[0].Query), c.cased(inputs[0].Document), c.Limit))
	switch logits := output.Values; {
	case err != nil:
		return nil, err
	case len(logits) == 1:
		return []record.Vector{logits}, nil
	case len(logits) == 2:
		return []record.Vector{{logits[1] - logits[0]}}, nil
	}
	return nil, fmt.Errorf("its output has the shape %v, and a cross-encoder's is one or two logits; an embedding model goes with --encoder", output.Shape)
}
