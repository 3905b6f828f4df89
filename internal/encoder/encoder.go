// Package encoder turns texts into vectors, and pairs of texts into scores, by
// an ONNX model inside the process or by a server. A Cache does each only once.
package encoder

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"time"

	"secondpass/internal/record"
	"secondpass/internal/remote"
	"secondpass/internal/store"
)

// Input is a query or a document for an encoder, and both for a cross-encoder.
type Input struct{ Query, Document string }

// Model is safe for concurrent use.
type Model interface {
	Info() Info
	// Run returns a vector for each input. A cross-encoder's holds one number, and its inputs share their query.
	Run(ctx context.Context, inputs []Input) ([]record.Vector, error)
	// Close frees the model. No Run may be in progress.
	Close() error
}

// Info describes a model.
type Info struct {
	store.Encoder
	// EnglishOnly is set where that is known.
	EnglishOnly bool `json:"english_only,omitempty"`
	// Batch is the most inputs that one Run may have.
	Batch int `json:"-"`
}

// Options names a model.
type Options struct {
	// Source is MiniLM, a folder or a URL.
	Source string
	// ServerModel and Timeout are for a server.
	ServerModel string
	Timeout     time.Duration
	// Prefixes that are not nil replace a folder's own.
	QueryPrefix, DocumentPrefix *string
}

// MiniLM names the model that package install provides.
const MiniLM = "minilm"

// Open opens an encoder. ONNX Runtime is loaded only when there is something to encode.
func Open(o Options) (Model, error) {
	switch {
	case remote.IsURL(o.Source):
		return openEmbeddingServer(o)
	case o.Source == MiniLM:
		return openMiniLM(o)
	}
	return openFolder(o)
}

// OpenCross opens a cross-encoder.
func OpenCross(o Options) (Model, error) {
	if remote.IsURL(o.Source) {
		return openRerankServer(o)
	}
	return openCrossFolder(o.Source)
}

// prefixes go before the texts, for a model that was trained with them.
type prefixes struct{ Query, Document string }

func (p prefixes) replacedBy(o Options) prefixes {
	if o.QueryPrefix != nil {
		p.Query = *o.QueryPrefix
	}
	if o.DocumentPrefix != nil {
		p.Document = *o.DocumentPrefix
	}
	return p
}

func (p prefixes) of(in Input) (prefix, text string) {
	if in.Query != "" {
		return p.Query, in.Query
	}
	return p.Document, in.Document
}

// identify digests all that a model's results depend on.
func identify(name string, parts ...any) store.Encoder {
	described, _ := json.Marshal(parts) // they are texts and numbers
	digest := sha256.Sum256(described)
	return store.Encoder{Name: name, Digest: hex.EncodeToString(digest[:8])}
}

// Recall stands in for the model of an earlier job, with only the results that
// were stored. So a database never makes us load a file or call a server. The one
// exception is minilm, whose files are pinned.
func Recall(info Info, flag string) Model {
	if model, err := openMiniLM(Options{}); err == nil && model.Info().Digest == info.Digest {
		return model
	}
	return recalled{info, flag}
}

type recalled struct {
	info Info
	flag string
}

func (r recalled) Info() Info   { return r.info }
func (r recalled) Close() error { return nil }

func (r recalled) Run(context.Context, []Input) ([]record.Vector, error) {
	return nil, fmt.Errorf("not all that this needs of it is stored; name it again with %s", r.flag)
}
