package importers

// An Indri repository has two files called manifest. The one at its top says
// how text was analysed, as does the parameter file that built it:
//
//	<parameters>
//	  <stemmer><name>krovetz</name></stemmer>
//	  <stopper><word>a</word>…</stopper>
//	</parameters>
//
// The one in index/0 has the counts:
//
//	<parameters><corpus><total-documents>…<total-terms>…<unique-terms>…</corpus></parameters>

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"secondpass/internal/input"
)

// IndriIndex is how an index's text was analysed.
type IndriIndex struct {
	// Stemmer is in lower case, and empty if there is none.
	Stemmer   string
	Stopwords []string
	// OmitsURLs says that injectURL was off.
	OmitsURLs bool
}

// IndriManifest is ReadIndriIndex for the stemmer and the stop list alone.
func IndriManifest(ctx context.Context, path string, o Options) (stemmer string, stopwords []string, err error) {
	index, err := ReadIndriIndex(ctx, path, o)
	return index.Stemmer, index.Stopwords, err
}

// ReadIndriIndex takes an index's manifest or its folder.
func ReadIndriIndex(ctx context.Context, path string, o Options) (index IndriIndex, err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "manifest")
	}
	err = o.read(ctx, path, func(f *input.File) error {
		markup, err := f.Text()
		switch {
		case err != nil:
			return err
		case input.IndexTag(markup, "parameters") < 0 || input.IndexTag(markup, "/parameters") < 0:
			return errors.New("this is not a whole Indri manifest; give the file called manifest at the top of the index")
		case input.IndexTag(markup, "total-documents") >= 0:
			return errors.New("this manifest has only counts, and can be given with --stats; the stemmer is in the one at the top of the index")
		}
		for _, element := range input.Elements(markup, "stemmer") {
			index.Stemmer = strings.ToLower(input.ElementText(element, "name"))
		}
		index.OmitsURLs = slices.Contains([]string{"false", "0", "no"}, strings.ToLower(input.ElementText(markup, "injecturl")))
		index.Stopwords, err = stopperWords(markup)
		return err
	})
	return index, err
}

func stopperWords(markup string) ([]string, error) {
	var words []string
	var held budget
	for _, element := range input.Elements(markup, "word") {
		if word := input.ElementText(element, "word"); word != "" {
			if err := held.spend(len(word)); err != nil {
				return nil, err
			}
			words = append(words, word)
		}
	}
	return words, nil
}

func readIndexManifest(f *input.File, emit func(Statistic) error) error {
	markup, err := f.Text()
	if err != nil {
		return err
	}
	documents := input.ElementText(markup, "total-documents")
	if documents == "" {
		return errors.New("this manifest has no counts; give it with --indri-manifest, and index/0/manifest with --stats")
	}
	return emitTotals(emit, documents, input.ElementText(markup, "total-terms"), input.ElementText(markup, "unique-terms"))
}
