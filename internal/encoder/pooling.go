package encoder

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/blas/gonum"

	"secondpass/internal/record"
)

// pooling makes one vector of those of a text's tokens.
type pooling struct {
	// Modes are keys of poolers. The results of several are joined.
	Modes       []string
	SkipsPrefix bool
}

// A pooler gets the tokens' vectors, of which those before first are the prefix's.
type pooler func(tokens []record.Vector, first int) record.Vector

var poolers = map[string]pooler{
	"cls":       func(tokens []record.Vector, _ int) record.Vector { return tokens[0] },
	"lasttoken": func(tokens []record.Vector, _ int) record.Vector { return tokens[len(tokens)-1] },
	"max":       poolMax,
	"mean": func(tokens []record.Vector, first int) record.Vector {
		return weightedSum(tokens, first, func(int) float64 { return 1 / float64(len(tokens)-first) })
	},
	"mean_sqrt_len": func(tokens []record.Vector, first int) record.Vector {
		return weightedSum(tokens, first, func(int) float64 { return 1 / math.Sqrt(float64(len(tokens)-first)) })
	},
	"weightedmean": func(tokens []record.Vector, first int) record.Vector {
		total := (len(tokens) - first) * (len(tokens) + first + 1) / 2
		return weightedSum(tokens, first, func(place int) float64 { return float64(place+1) / float64(total) })
	},
}

// resolve takes the modes as a config spells them. With none it is the mean.
func (p *pooling) resolve() error {
	if len(p.Modes) == 0 {
		p.Modes = []string{"mean"}
	}
	for i, spelled := range p.Modes {
		p.Modes[i] = strings.TrimSuffix(strings.TrimSuffix(spelled, "_tokens"), "_token")
		if poolers[p.Modes[i]] == nil {
			return fmt.Errorf("its pooling is %q; secondpass has %s", spelled, strings.Join(slices.Sorted(maps.Keys(poolers)), ", "))
		}
	}
	return nil
}

func (p pooling) apply(tokens []record.Vector, first int) (pooled record.Vector) {
	for _, mode := range p.Modes {
		pooled = append(pooled, poolers[mode](tokens, first)...)
	}
	return pooled
}

func weightedSum(tokens []record.Vector, first int, weight func(place int) float64) record.Vector {
	sum := make(record.Vector, len(tokens[0]))
	for place := first; place < len(tokens); place++ {
		gonum.Implementation{}.Saxpy(len(sum), float32(weight(place)), tokens[place], 1, sum, 1)
	}
	return sum
}

func poolMax(tokens []record.Vector, first int) record.Vector {
	highest := slices.Clone(tokens[first])
	for _, token := range tokens[first:] {
		for i, x := range token {
			highest[i] = max(highest[i], x)
		}
	}
	return highest
}
