package column

import (
	"math"
	"testing"
)

func TestNaNIsNull(t *testing.T) {
	values := Missing(10)
	values[0], values[9] = 1.5, 0
	got := Of(values)
	if got.NullN() != 8 || !got.IsValid(0) || !got.IsValid(9) || !got.IsNull(8) || !math.IsNaN(got.Float64Values()[8]) {
		t.Errorf("got %v", got)
	}
	if Of(nil).Len() != 0 {
		t.Error("an empty column has rows")
	}
}
