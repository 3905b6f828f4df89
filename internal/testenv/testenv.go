// Package testenv finds what some tests need from outside the repository. When
// a thing is absent the test is skipped with a reason; under CI=true it fails.
package testenv

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Missing skips the test, or fails it under CI=true.
func Missing(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// Rounds returns how often to repeat a slow random test: n times under CI=true, and otherwise a third as often.
func Rounds(n int) int {
	if os.Getenv("CI") == "true" {
		return n
	}
	return (n + 2) / 3
}

// Root returns the repository's top folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Data returns a path in the reference data, which is in $SECONDPASS_DATA or
// else beside the repository.
func Data(t testing.TB, path ...string) string {
	t.Helper()
	dir := os.Getenv("SECONDPASS_DATA")
	if dir == "" {
		dir = filepath.Join(Root(), "..", "shared", "data")
	}
	full := filepath.Join(dir, filepath.Join(path...))
	if _, err := os.Stat(full); err != nil {
		Missing(t, "no reference data (set SECONDPASS_DATA): %v", err)
	}
	return full
}

// cached returns the folder that a variable names, or else one in the user's cache.
func cached(t testing.TB, variable, name string) string {
	t.Helper()
	if folder := os.Getenv(variable); folder != "" {
		return folder
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		Missing(t, "no folder for jars (set %s): %v", variable, err)
	}
	return filepath.Join(cache, "secondpass", name)
}

// Program returns the path of the first of names that is on PATH.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, "%s is not on PATH", names[0])
	return ""
}

// Python returns an interpreter that has the given modules: $SECONDPASS_PYTHON,
// or else python3.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	python := os.Getenv("SECONDPASS_PYTHON")
	if python == "" {
		python = Program(t, "python3")
	}
	const probe = "import sys, importlib.util as u; sys.exit(u.find_spec(sys.argv[1]) is None)"
	for _, module := range modules {
		if err := exec.CommandContext(t.Context(), python, "-c", probe, module).Run(); err != nil {
			Missing(t, "%s lacks the module %s (set SECONDPASS_PYTHON)", python, module)
		}
	}
	return python
}

// WriteFile writes content to a new file in a temporary folder and returns its path.
func WriteFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Ask runs a Python script with request as JSON on its input, and decodes its output into answer.
func Ask(t testing.TB, python, script string, request, answer any) {
	t.Helper()
	input, err := json.Marshal(request)
	if err != nil {
		t.Fatal(err)
	}
	var messages bytes.Buffer
	command := exec.CommandContext(t.Context(), python, script)
	command.Stdin, command.Stderr = bytes.NewReader(input), &messages
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, answer)
	}
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, &messages)
	}
}
