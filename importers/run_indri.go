package importers

// Without trecFormat, IndriRunQuery prints no topic ids and nothing between topics:
//
//	score TAB docno TAB begin TAB end
//
// The topics therefore come from Options.TopicIDs, and their boundaries from one of:
//   - the "# query:" line that printQuery puts before each;
//   - a rise in the score, if there is one rise for each boundary;
//   - an equal number of lines for each topic, as when all reach -count. Every rise must then
//     fall on such a boundary. If the rises also fit longer blocks, some topics may have
//     found nothing, and the file is refused.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"secondpass/internal/input"
)

const rerunIndri = "run IndriRunQuery again with -trecFormat=true"

func isIndriPlain(line string) bool {
	words := input.SplitWords(nil, line, 5)
	return len(words) == 4 && !input.IsDigits(words[0]) && strings.Trim(words[0], "-+.e0123456789") == "" &&
		strings.ContainsAny(words[0][:min(len(words[0]), 3)], "-.") && input.IsDigits(words[2]) && input.IsDigits(words[3])
}

type plainHit struct {
	Hit
	line int
}

func (r *runReader) readIndriPlain() error {
	if len(r.options.TopicIDs) == 0 {
		return errors.New("this is Indri's plain output, which has no topic ids; give the topics with --topics, or " + rerunIndri)
	}
	hits, starts, err := r.plainHits()
	if err != nil || len(hits) == 0 {
		return err
	}
	topics := r.options.TopicIDs
	if len(starts) == 0 {
		topics = slices.DeleteFunc(slices.Clone(topics), func(id string) bool { return slices.Contains(r.failed, id) })
		starts = r.inferStarts(hits, len(topics))
	}
	if len(starts) != len(topics) || starts[0] != 0 {
		return fmt.Errorf("this is Indri's plain output, and it is not certain where each of the %d topics starts; %s", len(topics), rerunIndri)
	}
	starts = append(starts, len(hits))
	for i, topic := range topics {
		for _, hit := range hits[starts[i]:starts[i+1]] {
			if err := r.add(candidate{topic: topic, doc: hit.Doc, score: hit.Score, rank: noRank, line: hit.line}); err != nil {
				return r.file.At(hit.line, err)
			}
		}
	}
	return nil
}

// plainHits returns the hits, and the index of the first after each "# query:".
func (r *runReader) plainHits() (hits []plainHit, starts []int, err error) {
	var held budget
	err = r.lines(func(comment string) {
		if strings.HasPrefix(comment, "# query:") && len(starts) <= len(r.options.TopicIDs) {
			starts = append(starts, len(hits))
		}
	}, func(words []string) error {
		if len(words) != 4 {
			return fmt.Errorf("the line has %d columns, not the 4 of `score docno begin end`; %s", len(words), rerunIndri)
		}
		score, err := r.scores.Parse(words[0])
		if err != nil {
			return fmt.Errorf("the score %w; mend or remove the line", err)
		}
		hits = append(hits, plainHit{Hit{Doc: strings.Clone(words[1]), Score: score}, r.file.Line()})
		return held.spend(len(words[1]))
	})
	return hits, starts, err
}

// inferStarts returns the index of each hit that is known to start a topic.
func (r *runReader) inferStarts(hits []plainHit, topics int) []int {
	starts, block := []int{0}, len(hits)
	for i := 1; i < len(hits); i++ {
		if hits[i].Score > hits[i-1].Score {
			starts, block = append(starts, i), gcd(block, i)
		}
	}
	if len(starts) == topics {
		return starts
	}
	if len(starts) == 1 || block*topics != len(hits) {
		return starts
	}
	r.file.Warnf(0, "Indri's plain output was cut into %d topics of %d lines each; to be sure of that, %s", topics, block, rerunIndri)
	starts = make([]int, topics)
	for i := range starts {
		starts[i] = i * block
	}
	return starts
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
