// Package onnx runs a transformer through ONNX Runtime, which it loads when the first model is opened.
package onnx

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	ort "github.com/yalue/onnxruntime_go"
)

var loading sync.Mutex

// Load loads the runtime from the library that find names, unless the process has one already.
func Load(find func() (string, error)) error {
	loading.Lock()
	defer loading.Unlock()
	if ort.IsInitialized() {
		return nil
	}
	library, err := find()
	if err != nil {
		return err
	}
	ort.SetSharedLibraryPath(library)
	// Errors are returned, so the runtime need not print them too.
	if err := ort.InitializeEnvironment(ort.WithLogLevelFatal()); err != nil {
		return fmt.Errorf("%s cannot be loaded as ONNX Runtime 1.22 or later; 'secondpass encoder install' installs one that can: %w", library, err)
	}
	return ort.DisableTelemetry()
}

// Model is safe for concurrent use. Each run takes one core.
type Model struct {
	session *ort.DynamicAdvancedSession
	inputs  []ort.InputOutputInfo
}

// Tensor is a model's output.
type Tensor struct {
	Shape  []int64
	Values []float32
}

const (
	inputIDs   = "input_ids"
	inputMask  = "attention_mask"
	inputTypes = "token_type_ids"
)

// Open takes the first of outputs that the model has, or else the model's first. Call Load before it.
func Open(path string, outputs ...string) (*Model, error) {
	options, err := ort.NewSessionOptions()
	if err != nil {
		return nil, err
	}
	defer free(options)
	// The first session only lists the names, and so is not optimised.
	err = errors.Join(options.SetIntraOpNumThreads(1), options.SetInterOpNumThreads(1), options.SetLogSeverityLevel(ort.LoggingLevelFatal),
		options.SetGraphOptimizationLevel(ort.GraphOptimizationLevelDisableAll))
	if err != nil {
		return nil, err
	}
	inputs, offered, err := ort.GetInputOutputInfoWithOptions(path, options)
	if err != nil {
		return nil, fmt.Errorf("it is not an ONNX model that the runtime can read: %w", err)
	}
	if err := checkInputs(namesOf(inputs)); err != nil {
		return nil, err
	}
	if len(offered) == 0 {
		return nil, errors.New("it has no output")
	}
	if err := options.SetGraphOptimizationLevel(ort.GraphOptimizationLevelEnableAll); err != nil {
		return nil, err
	}
	session, err := ort.NewDynamicAdvancedSession(path, namesOf(inputs), []string{firstOf(outputs, namesOf(offered))}, options)
	return &Model{session, inputs}, err
}

// free can fail only for what is freed already.
func free(value interface{ Destroy() error }) { _ = value.Destroy() }

func namesOf(values []ort.InputOutputInfo) (names []string) {
	for _, value := range values {
		names = append(names, value.Name)
	}
	return names
}

func firstOf(wanted, offered []string) string {
	for _, name := range wanted {
		if slices.Contains(offered, name) {
			return name
		}
	}
	return offered[0]
}

func checkInputs(names []string) error {
	known := []string{inputIDs, inputMask, inputTypes}
	isUnknown := func(name string) bool { return !slices.Contains(known, name) }
	if slices.ContainsFunc(names, isUnknown) || !slices.Contains(names, inputIDs) {
		return fmt.Errorf("it takes %s, and secondpass gives only %s", strings.Join(names, ", "), strings.Join(known, ", "))
	}
	return nil
}

// Run takes one text, with no padding. A quantised model scales its activations
// over the whole batch, so in a batch a text's vector would depend on the others.
func (m *Model) Run(ids, types []int64) (Tensor, error) {
	given := map[string][]int64{inputIDs: ids, inputTypes: types, inputMask: slices.Repeat([]int64{1}, len(ids))}
	inputs := make([]ort.Value, len(m.inputs))
	for i, input := range m.inputs {
		tensor, err := newRow(given[input.Name], input.DataType)
		if err != nil {
			return Tensor{}, err
		}
		defer free(tensor)
		inputs[i] = tensor
	}
	outputs := []ort.Value{nil}
	if err := m.session.Run(inputs, outputs); err != nil {
		return Tensor{}, err
	}
	defer free(outputs[0])
	output, ok := outputs[0].(*ort.Tensor[float32])
	if !ok {
		return Tensor{}, errors.New("its output is not of 32-bit floats")
	}
	return Tensor{output.GetShape(), output.GetData()}, nil
}

func newRow(values []int64, kind ort.TensorElementDataType) (ort.Value, error) {
	shape := ort.NewShape(1, int64(len(values)))
	if kind != ort.TensorElementDataTypeInt32 {
		return ort.NewTensor(shape, values)
	}
	narrow := make([]int32, len(values))
	for i, value := range values {
		narrow[i] = int32(value)
	}
	return ort.NewTensor(shape, narrow)
}

// Close frees the model. No run may be in progress.
func (m *Model) Close() error { return m.session.Destroy() }
