package onnx

import (
	"strings"
	"testing"

	"secondpass/internal/testenv"
)

// Package encoder runs real models.

func TestAFileThatIsNoRuntimeIsNamed(t *testing.T) {
	path := testenv.WriteFile(t, "libonnxruntime.so", "text")
	err := Load(func() (string, error) { return path, nil })
	if err == nil || !strings.Contains(err.Error(), path+" cannot be loaded") {
		t.Errorf("got the error %v", err)
	}
}

func TestOnlyTokensCanBeGiven(t *testing.T) {
	for names, valid := range map[string]bool{"input_ids": true, "attention_mask input_ids": true, "attention_mask": false, "input_ids pixels": false} {
		if err := checkInputs(strings.Fields(names)); (err == nil) != valid {
			t.Errorf("%s gives the error %v", names, err)
		}
	}
}
