package train

import "testing"

func TestAProgramCanTrainWithoutBridge(t *testing.T) {
	topic := Topic{Features: [][]float64{{1, 0}}, Grades: []int{0, 1}}
	weights, err := Fit(t.Context(), []Topic{topic}, Options{})
	if err != nil || weights[0] != -1 {
		t.Fatalf("got %v, %v", weights, err)
	}
	validation, err := CrossValidate(t.Context(), []Topic{topic, topic}, 2, Options{Learner: Pairwise})
	if err != nil || validation.HeldOut[0] != 1 || validation.FirstStage[0] != 0.5 {
		t.Errorf("got %+v, %v", validation, err)
	}
}
