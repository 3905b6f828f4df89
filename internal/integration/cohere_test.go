package integration

import (
	"slices"
	"strings"
	"testing"

	"secondpass/internal/testenv"
)

func TestCoheresClientReranksWithNoDatabase(t *testing.T) {
	t.Parallel()
	python := testenv.Python(t, "cohere", "prometheus_client")
	var got struct {
		Order    []int
		Scores   []float64
		Refusal  string
		Requests float64
	}
	documents := []string{"The bridge club met on Monday", "Ferry times", "Harbour bridge closed by the storm", "The storm closes a bridge"}
	testenv.Ask(t, python, "testdata/cohere_client.py", map[string]any{"url": serve(t), "query": "harbour bridge closing in a storm", "documents": documents}, &got)
	if !slices.Equal(got.Order, []int{2, 3}) || got.Scores[0] >= 1 || got.Scores[1] <= 0.5 || !strings.Contains(got.Refusal, "top_n") || got.Requests != 2 {
		t.Errorf("got %+v", got)
	}
}
