// Package column makes the Arrow arrays that hold one feature for one topic.
package column

import (
	"math"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/bitutil"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

// Of wraps values without copying them. A NaN becomes a null and stays NaN in
// Float64Values, so arithmetic can skip the validity bitmap. The memory is Go's
// own, so the array need not be released.
func Of(values []float64) *array.Float64 {
	valid, nulls := make([]byte, bitutil.BytesForBits(int64(len(values)))), 0
	for i, v := range values {
		if math.IsNaN(v) {
			nulls++
		} else {
			bitutil.SetBit(valid, i)
		}
	}
	buffers := []*memory.Buffer{memory.NewBufferBytes(valid), memory.NewBufferBytes(arrow.Float64Traits.CastToBytes(values))}
	return array.NewFloat64Data(array.NewData(arrow.PrimitiveTypes.Float64, len(values), buffers, nil, nulls, 0))
}

// Missing returns n missing values, to be filled in and passed to Of.
func Missing(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.NaN()
	}
	return values
}

// Strings makes an array of n texts.
func Strings(n int, text func(i int) string) *array.String {
	builder := array.NewStringBuilder(memory.DefaultAllocator)
	defer builder.Release()
	builder.Reserve(n)
	for i := range n {
		builder.Append(text(i))
	}
	return builder.NewStringArray()
}
