package importers

// `dumpindex INDEX invlist` prints the whole index. Documents go by internal id,
// and positions count from 0:
//
//	tokens documents
//	term cf df
//	TAB id tf position…
//
// `dumpindex INDEX dv ID` prints one document, and not its id, which is
// therefore taken from the last number in the file's name:
//
//	--- Fields ---
//	--- Terms ---
//	position local-id stem
//
// A stopword is left out of the first, and is "0 [OOV]" in the second.

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

const (
	dvFields = "--- Fields ---"
	dvTerms  = "--- Terms ---"
)

var errTooManyTokens = fmt.Errorf("a document is over the limit of %d terms; import its text instead", input.MaxTokens)

// docnos maps Indri's internal ids to the names that runs use.
type docnos struct {
	names             map[string]string
	unnamed, unlisted int
}

func (n *docnos) report(o Options) {
	if n.unnamed > 0 {
		o.warnf("the documents are named by Indri's internal ids, which need not be the docnos of a run; map them with --docnos")
	}
	if n.unlisted > 0 {
		o.warnf("%d documents are left out because %s does not list their internal ids", n.unlisted, o.Docnos)
	}
}

func (r *documentReader) addAnalyzed(internalID string, analyzed *record.Analyzed) error {
	id, listed := r.docnos.names[internalID]
	switch {
	case r.options.Docnos == "":
		r.docnos.unnamed++
		id = internalID
	case !listed:
		r.docnos.unlisted++
		return nil
	}
	return r.add(Document{ID: id, Analyzed: analyzed}, "", 0)
}

var invlistStart = regexp.MustCompile(`^\d+ \d+ *\n\S+ \d+ \d+ *\n[\t ]+\d+ \d+ \d`)

func isInvlist(f *input.File) bool {
	lines := f.HeadLines()
	return invlistStart.MatchString(strings.Join(lines[:min(len(lines), 3)], "\n"))
}

// invlistLines passes on the counts of an invlist, and each posting with its term.
func invlistLines(f *input.File, count func(Statistic) error, posting func(term string, numbers []string) error) error {
	var words []string
	term, started := "", false
	return f.Lines(func(line string) error {
		switch words = input.SplitWords(words[:0], line, input.MaxTokens); {
		case len(words) == 0:
			return nil
		case !started && len(words) == 2:
			started = true
			return emitCounts(count, record.Totals, "", words[1], words[0])
		case term != "" && (line[0] == '\t' || line[0] == ' '):
			return posting(term, words)
		case started && len(words) == 3:
			term = words[0]
			return emitCounts(count, record.TermCount, term, words[2], words[1])
		}
		return errors.New("expected `term cf df` or an indented posting; run dumpindex invlist again")
	})
}

func (r *documentReader) readInvlist() error {
	documents := newSpool(r.ctx)
	defer documents.close()
	var entry []byte
	var total, found int64
	err := invlistLines(r.file, func(s Statistic) error {
		if s.Kind == record.Totals {
			total = s.CF
		}
		return nil
	}, func(term string, numbers []string) (err error) {
		if entry, err = appendPosting(entry[:0], term, numbers); err != nil {
			return err
		}
		g, err := documents.group(numbers[0])
		if err != nil {
			return err
		}
		return documents.add(g, entry)
	})
	if err != nil {
		return err
	}
	err = documents.drain(func(id string, count int, postings *decoder) error {
		analyzed, err := invert(count, postings)
		if err != nil {
			return err
		}
		found += int64(analyzed.Length)
		return r.addAnalyzed(id, analyzed)
	})
	if err == nil && found != total {
		r.file.Warnf(0, "the documents' lengths add up to %d of the index's %d tokens, because an invlist does not show stopwords "+
			"at the end of a document, or is incomplete; for exact lengths import dv dumps or the text", found, total)
	}
	return err
}

func appendPosting(entry []byte, term string, numbers []string) ([]byte, error) {
	if len(numbers) < 3 || !input.IsDigits(numbers[0]) || numbers[1] != strconv.Itoa(len(numbers)-2) {
		return nil, errors.New("expected `id tf` and tf positions; run dumpindex invlist again, since this one may be truncated")
	}
	entry = appendText(entry, term)
	for _, number := range numbers[1:] {
		n, err := strconv.ParseUint(number, 10, 31)
		if err != nil {
			return nil, fmt.Errorf("%.40q is not a position; run dumpindex invlist again", number)
		}
		entry = binary.AppendUvarint(entry, n)
	}
	return entry, nil
}

// invert puts one document's postings back in the order of its text.
func invert(count int, postings *decoder) (*record.Analyzed, error) {
	var tokens []record.Token
	for range count {
		term := postings.text()
		for range postings.number() {
			tokens = append(tokens, record.Token{Term: term, Pos: int(postings.number())})
		}
		if len(tokens) > input.MaxTokens {
			return nil, errTooManyTokens
		}
	}
	slices.SortFunc(tokens, func(a, b record.Token) int { return cmp.Or(a.Pos-b.Pos, strings.Compare(a.Term, b.Term)) })
	return &record.Analyzed{Tokens: tokens, Length: tokens[len(tokens)-1].Pos + 1}, nil
}

var lastNumber = regexp.MustCompile(`0*(\d+)\D*$`)

func (r *documentReader) readDocumentVector() error {
	id := lastNumber.FindStringSubmatch(strings.TrimSuffix(filepath.Base(r.file.Name), ".bz2"))
	if id == nil {
		return errors.New("dv output does not say which document it is; put the internal id in the file's name, as in dv.17.txt")
	}
	var analyzed record.Analyzed
	var held budget
	inTerms := false
	err := r.file.Lines(func(line string) error {
		words := input.SplitWords(nil, line, 4)
		switch {
		case !inTerms || len(words) == 0:
			inTerms = inTerms || strings.TrimSpace(line) == dvTerms
			return nil
		case len(words) != 3 || words[0] != strconv.Itoa(analyzed.Length):
			return fmt.Errorf("expected `%d id stem`; a file holds the dv output for one document", analyzed.Length)
		case analyzed.Length == input.MaxTokens:
			return errTooManyTokens
		case words[2] != "[OOV]":
			analyzed.Tokens = append(analyzed.Tokens, record.Token{Term: words[2], Pos: analyzed.Length})
		}
		analyzed.Length++
		return held.spend(len(line))
	})
	if err != nil {
		return err
	}
	if !inTerms {
		return fmt.Errorf("the line %q is missing; run dumpindex dv again", dvTerms)
	}
	return r.addAnalyzed(id[1], &analyzed)
}
