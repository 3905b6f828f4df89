package rank

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// specFormat is the version of the model files that this release writes.
const specFormat = 1

// largestFile is in bytes, for a model file or a query.
const largestFile = 16 << 20

// Spec is a ranker as a model file holds it.
type Spec struct {
	Format int    `json:"format"`
	Name   string `json:"name,omitempty"`
	About  string `json:"about,omitempty"`
	// Norm is applied to each feature within a topic: z (the default), z01, minmax or none.
	Norm     string             `json:"norm,omitempty"`
	Weights  map[string]float64 `json:"weights"`
	Settings Values             `json:"settings,omitempty"`
	// SQL holds the queries of the features named FILE.sql. Those that it lacks
	// are read from their files.
	SQL map[string]string `json:"sql,omitempty"`

	scorer      string
	withSources map[string]float64
	trees       *trees
	folder      string // of its file, where SQL files are looked for too
}

// specFile has the keys that Spec, which package rankers publishes, keeps to itself.
type specFile struct {
	Spec
	// WithSources weighs features that count only if the job has the sources that they read.
	WithSources map[string]float64 `json:"with_sources,omitempty"`
	Scorer      string             `json:"scorer,omitempty"`
	trees
}

// Values holds settings as text. In JSON they may be numbers too.
type Values map[string]string

// UnmarshalJSON reads an object of strings and numbers.
func (v *Values) UnmarshalJSON(data []byte) error {
	var raw map[string]json.RawMessage
	if err := json.Unmarshal(data, &raw); err != nil {
		return err
	}
	*v = Values{}
	for name, value := range raw {
		var text string
		if json.Unmarshal(value, &text) != nil {
			text = string(value)
		}
		(*v)[name] = text
	}
	return nil
}

// Write writes s as a model file.
func (s Spec) Write(w io.Writer) error {
	s.Format = specFormat
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	file := specFile{Spec: s, WithSources: s.withSources, Scorer: s.scorer}
	if s.trees != nil {
		file.trees, file.Weights = *s.trees, map[string]float64{}
	}
	return encoder.Encode(file)
}

// Names lists the built-in rankers, whose files are in a folder named models.
func Names(builtIn fs.FS) []string {
	names, _ := fs.Glob(builtIn, "models/*.json")
	for i, name := range names {
		names[i] = strings.TrimSuffix(filepath.Base(name), ".json")
	}
	return slices.Insert(names, 0, Auto)
}

// LoadSpec reads a built-in ranker other than Auto, or else a model file.
func LoadSpec(builtIn fs.FS, nameOrPath string) (Spec, error) {
	data, err := fs.ReadFile(builtIn, "models/"+nameOrPath+".json")
	if err != nil {
		data, err = readFile(nameOrPath, largestFile)
	}
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(nameOrPath, "./") {
		return Spec{}, unknown("ranker or model file", nameOrPath, Names(builtIn))
	} else if err != nil {
		return Spec{}, err
	}
	spec, err := ParseSpec(data)
	if err != nil {
		return Spec{}, fmt.Errorf("%s: %w", nameOrPath, err)
	}
	spec.folder = filepath.Dir(nameOrPath)
	if spec.Name == "" {
		spec.Name = strings.TrimSuffix(filepath.Base(nameOrPath), ".json")
	}
	return spec, nil
}

// ParseSpec reads the content of a model file.
func ParseSpec(data []byte) (Spec, error) {
	if bytes.HasPrefix(data, []byte("tree")) {
		return Spec{}, errors.New("these are LightGBM's trees; give the model file that names them, which 'features --format lightgbm' wrote")
	}
	var version struct{ Format int }
	if err := json.Unmarshal(data, &version); err != nil {
		return Spec{}, fmt.Errorf("not a model file: %w", err)
	}
	if version.Format > specFormat {
		return Spec{}, fmt.Errorf("written by a newer secondpass (format %d; this one reads up to %d); upgrade secondpass", version.Format, specFormat)
	}
	var file specFile
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&file); err != nil {
		return Spec{}, fmt.Errorf("not a model file: %w", err)
	}
	spec := file.Spec
	spec.scorer, spec.withSources = file.Scorer, file.WithSources
	if file.Features != nil || file.TreesFile+file.TreesText != "" {
		spec.trees = &file.trees
	}
	if len(spec.Weights) == 0 && !spec.hasTrees() {
		return Spec{}, errors.New(`the model has no "weights"`)
	}
	return spec, nil
}

// readFile reads a model or a query, in whatever encoding an editor saved it.
func readFile(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(transform.NewReader(io.LimitReader(file, limit), unicode.BOMOverride(transform.Nop)))
	if int64(len(data)) >= limit {
		return nil, fmt.Errorf("%s is over %d MiB, too large for a model or a query", path, limit>>20)
	}
	return data, err
}
