package importers

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

// Run reads a run from a file, or from the files in a folder. It yields whole topics in numeric order, each sorted as
// trec_eval sorts it. The lines may come in any order, and memory follows the
// largest topic.
func Run(ctx context.Context, path string, o Options) iter.Seq2[Ranking, error] {
	return stream(func(emit func(Ranking) error) error {
		r := newRunReader(ctx, path, o)
		defer r.spool.close()
		if err := r.kind().readAll(ctx, path, o, r.read); err != nil {
			return err
		}
		return input.At(record.Origin{File: input.Name(path)}, r.finish(emit))
	})
}

func (r *runReader) kind() kind {
	return kind{
		flag:    "--run-format",
		formats: []string{"trec", "indri", "msmarco"},
		detect:  r.detect,
		expected: "lines of `topic Q0 doc rank score tag`, JSON, or a table whose header has topic, doc and score " +
			"(--topic-id-field, --doc-id-field and --score-field name others)",
	}
}

func (r *runReader) detect(f *input.File) string {
	if f.RowFormat(r.layout()) != "" {
		return ""
	}
	lines := dataLines(f)
	switch words := usualWords(lines); {
	case len(lines) > 0 && isTop1000(strings.Split(lines[0], "\t")):
		return ""
	case isDelimited(words) && len(looseCells(lines[0])) == 3:
		return "msmarco"
	case isDelimited(words):
		return ""
	case slices.ContainsFunc(lines, isIndriPlain) && len(words) != 6:
		return "indri"
	case len(words) == 3 && !strings.EqualFold(words[1], "Q0"):
		return "msmarco"
	}
	return "trec"
}

// isDelimited reports whether a line's first word shows it to be CSV, or quoted.
func isDelimited(words []string) bool {
	return len(words) > 0 && strings.ContainsAny(words[0], `,;|"`)
}

// looseCells splits a line at the first separator that it holds, for a look at its shape.
func looseCells(line string) []string {
	line = strings.ReplaceAll(line, `"`, "")
	for _, separator := range []string{"\t", ";", "|", " ", ","} {
		if strings.Contains(strings.TrimSpace(line), separator) {
			cells := strings.Split(strings.ReplaceAll(line, " ", separator), separator)
			return slices.DeleteFunc(cells, input.IsBlank)
		}
	}
	return nil
}

// candidate is one line of a run.
type candidate struct {
	topic, doc, tag string
	score           float64
	rank            int64 // noRank if the line has none
	line            int
}

const noRank = -1

type runReader struct {
	options     Options
	pairs       pairReader
	score, rank column

	file     *input.File
	files    []string // the names of those read so far
	spool    *spool
	scores   input.Decimals
	rankOnly bool     // the run has no scores
	unsure   bool     // and what was taken for ranks has no name
	failed   []string // the topics that Indri reported an exception for

	disordered bool // it has been said that ranks and scores disagree
	entry      []byte
	seen       map[string]sighting // the documents of the topic being sorted
}

func newRunReader(ctx context.Context, path string, o Options) *runReader {
	return &runReader{
		options: o,
		pairs:   newPairReader(path, o, newColumn("--score-field", o.ScoreField, scoreListKeys)),
		score:   newColumn("--score-field", o.ScoreField, scoreKeys),
		rank:    newColumn("--rank-field", o.RankField, rankKeys),
		spool:   newSpool(ctx),
	}
}

func (r *runReader) read(f *input.File, format string) error {
	r.file, r.files = f, append(r.files, f.Name)
	switch format {
	case "trec":
		return r.readTREC()
	case "indri":
		return r.readIndriPlain()
	case "msmarco":
		return r.readMSMARCO()
	}
	return r.pairs.read(f, format, r.layout(), r.addPair)
}

func (r *runReader) finish(emit func(Ranking) error) error {
	if len(r.spool.groups) == 0 {
		return errEmpty
	}
	if err := r.pairs.check(maps.Keys(r.spool.groups)); err != nil {
		return err
	}
	return r.spool.drain(func(topic string, count int, entries *decoder) error {
		ranking, err := r.ranking(topic, count, entries)
		if err != nil {
			return err
		}
		ranking.Hits = record.Fold(ranking.Hits, r.options.MaxPassage)
		if r.options.DropSelf {
			ranking.Hits = record.WithoutSelf(ranking.Hits, topic)
		}
		if len(ranking.Hits) == 0 {
			return nil
		}
		return emit(ranking)
	})
}

// parse adds c with its rank, if it has one, and its score.
func (r *runReader) parse(c candidate, rank, score string) (err error) {
	c.rank = noRank
	if rank != "" {
		if c.rank, err = parseRank(rank); err != nil {
			return err
		}
	}
	if c.score, err = r.scores.Parse(score); err != nil {
		return fmt.Errorf("the score %w; mend or remove the line", err)
	}
	return r.add(c)
}

// parseRanked adds c from a run that has no scores.
func (r *runReader) parseRanked(c candidate, rank string) (err error) {
	if c.rank, err = parseRank(rank); err != nil {
		return err
	}
	c.score = float64(-c.rank)
	return r.add(c)
}

func parseRank(s string) (int64, error) {
	rank, err := input.ParseWhole(s)
	if strings.Contains(s, ",") && err != nil {
		rank, err = input.ParseCount(s)
	}
	if err != nil {
		return 0, fmt.Errorf("the rank %.40q is not a whole number; check the order of the columns, and that no id holds a space", s)
	}
	return rank, nil
}

func (r *runReader) add(c candidate) error {
	if err := checkIDs(c.topic, c.doc); err != nil {
		return err
	}
	g, err := r.spool.group(c.topic)
	if err := cmp.Or(err, checkTopicCount(len(r.spool.groups))); err != nil {
		return err
	}
	if g.count == input.MaxCandidates {
		return fmt.Errorf("topic %s has more candidates than the limit of %d; cut the run to a smaller depth", c.topic, input.MaxCandidates)
	}
	// The least tag, unlike the first, does not depend on the order of the lines.
	if tag := c.tag[:min(len(c.tag), maxID)]; g.count == 0 || tag < g.label {
		g.label = strings.Clone(tag)
	}
	r.entry = appendText(r.entry[:0], c.doc)
	for _, n := range [...]uint64{math.Float64bits(c.score), uint64(c.rank + 1), uint64(len(r.files) - 1), uint64(c.line)} {
		r.entry = binary.AppendUvarint(r.entry, n)
	}
	return r.spool.add(g, r.entry)
}
