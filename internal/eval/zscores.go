package eval

// trec_eval's -Z takes what a reference set of runs scored, a line for each topic and measure:
//
//	topic measure mean deviation

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"secondpass/internal/input"
)

// Norms holds the reference scores by topic and measure.
type Norms map[[2]string]norm

type norm struct{ mean, deviation float64 }

// ReadNorms reads a file of them.
func ReadNorms(ctx context.Context, path string) (Norms, error) {
	norms := Norms{}
	err := input.Read(ctx, path, input.Options{}, func(f *input.File) error {
		text, err := f.Text()
		if err != nil {
			return err
		}
		for i, line := range strings.Split(text, "\n") {
			if err := norms.add(line); err != nil {
				return f.At(i+1, err)
			}
		}
		return nil
	})
	return norms, err
}

func (n Norms) add(line string) error {
	if input.IsBlank(line) || input.IsComment(line) {
		return nil
	}
	words := strings.Fields(line)
	if len(words) != 4 {
		return fmt.Errorf("the line has %d columns, not those of `topic measure mean deviation`; mend or remove it", len(words))
	}
	var numbers input.Decimals
	mean, meanErr := numbers.Parse(words[2])
	deviation, deviationErr := numbers.Parse(words[3])
	n[[2]string{words[0], words[1]}] = norm{mean, deviation}
	return errors.Join(meanErr, deviationErr)
}

// Standardise turns a system's values into deviations from the reference mean.
// Counts stay as they are.
func (e *Evaluator) Standardise(system System, norms Norms) error {
	for _, topic := range sortedTopics(system.Values) {
		values := system.Values[topic]
		for i, m := range e.Measures {
			if m.family.summary != mean {
				continue
			}
			reference, found := norms[[2]string{topic, m.Name}]
			if !found || reference.deviation == 0 && values[i] != reference.mean {
				return fmt.Errorf("-Z has no mean and deviation that fit %s on topic %s; add them, or choose the measures with -m", m.Name, topic)
			}
			values[i] = ratio(values[i]-reference.mean, reference.deviation)
		}
	}
	return nil
}
