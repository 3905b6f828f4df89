package parallel

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

func TestMapKeepsOrder(t *testing.T) {
	items := rand.New(rand.NewPCG(1, 1)).Perm(500)
	dawdle := func(_ context.Context, n int) (int, error) {
		for range n % 7 {
			runtime.Gosched()
		}
		return n, nil
	}
	for workers := 1; workers < 6; workers++ {
		var got []int
		err := Map(t.Context(), Items(items), slices.Repeat([]func(context.Context, int) (int, error){dawdle}, workers),
			func(n int) error { got = append(got, n); return nil })
		if err != nil || !slices.Equal(got, items) {
			t.Errorf("%d workers: order lost, error %v", workers, err)
		}
	}
}

func TestMapReturnsTheFirstErrorFromAnyStage(t *testing.T) {
	failure := errors.New("failure")
	for _, stage := range []string{"source", "work", "emit"} {
		fail := func(at string, n int) error {
			if at == stage && n == 20 {
				return failure
			}
			return nil
		}
		endless := func(yield func(int, error) bool) {
			for n := 0; yield(n, fail("source", n)); {
				n++
			}
		}
		work := func(_ context.Context, n int) (int, error) { return n, fail("work", n) }
		err := Map(t.Context(), endless, []func(context.Context, int) (int, error){work, work}, func(n int) error { return fail("emit", n) })
		if !errors.Is(err, failure) {
			t.Errorf("%s: got %v", stage, err)
		}
	}
}

func TestBatches(t *testing.T) {
	var got [][]int
	for batch, err := range Batches(Items([]int{1, 2, 9, 1}), 3, func(n *int) int { return *n }) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, batch)
	}
	if want := [][]int{{1, 2}, {9}, {1}}; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}
