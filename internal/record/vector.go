package record

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Vector places a text by its meaning.
type Vector []float32

// MaxDimensions bounds a vector's length.
const MaxDimensions = 1 << 14

// Check refuses a vector that nothing can be computed from.
func (v Vector) Check() error {
	switch {
	case len(v) == 0:
		return errors.New("is empty")
	case len(v) > MaxDimensions:
		return fmt.Errorf("has more than %d dimensions", MaxDimensions)
	case slices.ContainsFunc(v, func(x float32) bool { return math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) }):
		return errors.New("holds a NaN or an infinity")
	}
	return nil
}

// Bytes returns little-endian 32-bit floats, as the store and the SQL function cosine have them.
func (v Vector) Bytes() []byte {
	packed := make([]byte, 0, 4*len(v))
	for _, x := range v {
		packed = binary.LittleEndian.AppendUint32(packed, math.Float32bits(x))
	}
	return packed
}

// VectorOf undoes Bytes. It returns nil for none.
func VectorOf(packed []byte) Vector {
	if len(packed) == 0 {
		return nil
	}
	v := make(Vector, len(packed)/4)
	for i := range v {
		v[i] = math.Float32frombits(binary.LittleEndian.Uint32(packed[4*i:]))
	}
	return v
}

// Cosine takes vectors of one length. It is NaN if either is absent or all zeros.
func Cosine(a, b Vector) float64 {
	if len(a) == 0 || len(b) == 0 {
		return math.NaN()
	}
	var product, squaresA, squaresB float64
	for i := range a {
		x, y := float64(a[i]), float64(b[i])
		product += x * y
		squaresA += x * x
		squaresB += y * y
	}
	return product / math.Sqrt(squaresA*squaresB)
}

// ParseVector reads numbers with commas or white space between, and perhaps brackets around.
func ParseVector(text string) (Vector, error) {
	list := strings.TrimSpace(text)
	if strings.HasPrefix(list, "[") && strings.HasSuffix(list, "]") {
		list = list[1 : len(list)-1]
	}
	numbers := strings.FieldsSeq(list)
	if strings.Contains(list, ",") {
		numbers = strings.SplitSeq(list, ",")
	}
	var v Vector
	for number := range numbers {
		x, err := strconv.ParseFloat(strings.TrimSpace(number), 32)
		if errors.Is(err, strconv.ErrSyntax) {
			return nil, fmt.Errorf("is not a list of numbers: it has %.20q", number)
		}
		v = append(v, float32(x))
		if len(v) > MaxDimensions {
			break
		}
	}
	return v, v.Check()
}

// VectorOfTopic returns nil if the topic has none.
func VectorOfTopic(t Topic) Vector {
	if t.Vector == nil {
		return nil
	}
	return *t.Vector
}

// Unit returns a copy of length 1, unless all its numbers are 0.
func (v Vector) Unit() Vector {
	squares := 0.0
	for _, x := range v {
		squares += float64(x) * float64(x)
	}
	unit := slices.Clone(v)
	if squares == 0 {
		return unit
	}
	scale := 1 / math.Sqrt(squares)
	for i, x := range v {
		unit[i] = float32(scale * float64(x))
	}
	return unit
}
