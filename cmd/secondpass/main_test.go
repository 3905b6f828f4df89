package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"secondpass/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"secondpass": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  filepath.Join("testdata", "script"),
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is the script command "exits STATUS PROGRAM ARGS...".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); ok {
		status = exit.ExitCode()
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	for _, command := range commands() {
		var stdout, stderr strings.Builder
		status := run(t.Context(), []string{command.Name, "--help"}, &stdout, &stderr)
		_, description, _ := strings.Cut(stdout.String(), "DESCRIPTION:")
		if status != exitOK || !strings.Contains(description, "secondpass "+command.Name) {
			t.Errorf("%s --help exits %d with\n%s%s", command.Name, status, &stdout, &stderr)
		}
	}
}

func longRun(t *testing.T) string {
	t.Helper()
	var lines strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&lines, "1 Q0 d%d %d %d tag\n", i, i+1, -i)
	}
	return testenv.WriteFile(t, "run.txt", lines.String())
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	reader.Close()
	var stderr bytes.Buffer
	path := longRun(t)
	process := exec.CommandContext(t.Context(), "secondpass", "fuse", path, path)
	process.Stdout, process.Stderr = writer, &stderr
	if err := process.Run(); err != nil || stderr.Len() > 0 {
		t.Errorf("error %v, message %q", err, &stderr)
	}
}

func TestInterruptionKeepsTheOldOutput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stderr strings.Builder
	path, out := longRun(t), testenv.WriteFile(t, "out.txt", "old")
	status := run(ctx, []string{"fuse", path, path, "-o", out}, nil, &stderr)
	if content, _ := os.ReadFile(out); status != exitInterrupted || string(content) != "old" {
		t.Errorf("status %d, message %q, output %.20q", status, &stderr, content)
	}
}

func TestNoCommandHasAFlagTwice(t *testing.T) {
	for _, command := range commands() {
		for _, c := range append(command.Subcommands, command) {
			var names []string
			for _, flag := range c.Flags {
				names = append(names, flag.Names()...)
			}
			if distinct := slices.Compact(slices.Sorted(slices.Values(names))); len(distinct) < len(names) {
				t.Errorf("%s %s has a name twice among %v", command.Name, c.Name, names)
			}
		}
	}
}

// page reads a file of the repository.
func page(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(testenv.Root(), path))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}
