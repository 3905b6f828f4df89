package integration

import (
	"archive/zip"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"secondpass/internal/testenv"
)

// needPythonTools checks $SECONDPASS_PYTHON. No other interpreter is tried, since these tests are slow.
func needPythonTools(t *testing.T) {
	t.Helper()
	if os.Getenv("SECONDPASS_PYTHON") == "" {
		testenv.Missing(t, "SECONDPASS_PYTHON does not name a Python with the packages of .ci/requirements.txt")
	}
	testenv.Python(t, "hatchling", "pandas", "pyarrow", "pyterrier", "jnius")
}

// borrowPackages gives the venv in its argument this interpreter's packages. Its pip then builds
// with them and needs no network; pip stores a no- option inverted, so false turns isolation off.
const borrowPackages = `
import pathlib, sys, sysconfig
venv = pathlib.Path(sys.argv[1])
packages = sysconfig.get_path("purelib", "venv", {"base": venv})
pathlib.Path(packages, "borrowed.pth").write_text(sysconfig.get_path("purelib") + "\n")
(venv / "pip.conf").write_text("[global]\nno-build-isolation = false\ndisable-pip-version-check = true\n")
(venv / "bin/pip").write_text(f'#!/bin/sh\nexec "{venv}/bin/python" -m pip "$@"\n')
(venv / "bin/pip").chmod(0o755)
`

func makeVenv(folder string) error {
	python := os.Getenv("SECONDPASS_PYTHON")
	err := build(scratch, python, "-m", "venv", "--without-pip", folder)
	if err != nil {
		return err
	}
	return build(scratch, python, "-c", borrowPackages, folder)
}

// emptyVenv returns the bin folder of a venv that has everything but secondpass.
func emptyVenv(t *testing.T) string {
	t.Helper()
	needPythonTools(t)
	venv := t.TempDir()
	check(t, makeVenv(venv))
	return filepath.Join(venv, "bin")
}

var installWheel = sync.OnceValue(func() error {
	venv := filepath.Join(scratch, "venv")
	err := errors.Join(noteSources(), makeVenv(venv))
	if err != nil {
		return err
	}
	pip := filepath.Join(venv, "bin", "pip")
	wheels := filepath.Join(scratch, "wheels")
	err = build(testenv.Root(), pip, "wheel", "--no-deps", "--wheel-dir", wheels, "./python")
	if err != nil {
		return err
	}
	return build(scratch, pip, "install", "--no-index", "--find-links", wheels, "secondpass")
})

// noteSources shows the test cache the files that only child processes read.
func noteSources() error {
	return filepath.WalkDir(testenv.Root(), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		return err
	})
}

// installedPython returns the bin folder of a venv that has the wheel, pandas, PyTerrier and pip.
func installedPython(t *testing.T) string {
	t.Helper()
	needPythonTools(t)
	check(t, installWheel())
	return filepath.Join(scratch, "venv", "bin")
}

// terrierVariables point PyTerrier at the jars that .ci/run fetches, so that it downloads none.
func terrierVariables(t *testing.T) (variables []string) {
	t.Helper()
	testenv.Program(t, "java")
	cache, err := os.UserCacheDir()
	check(t, err)
	home := filepath.Join(cache, "secondpass", "terrier")
	jars := map[string]string{"TERRIER_VERSION": "terrier-assemblies-", "TERRIER_HELPER_VERSION": "terrier-python-helper-"}
	for variable, prefix := range jars {
		found, err := filepath.Glob(filepath.Join(home, prefix+"*.jar"))
		check(t, err)
		if len(found) == 0 {
			testenv.Missing(t, "%s lacks Terrier's jars, which .ci/run fetches", home)
		}
		variables = append(variables, variable+"="+versionInName.FindString(filepath.Base(found[len(found)-1])))
	}
	return append(variables, "PYTERRIER_HOME="+home)
}

var versionInName = regexp.MustCompile(`\d+(?:\.\d+)+`)

// outside returns a command that runs in an empty folder, far from the checkout.
func outside(t *testing.T, name string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = t.TempDir()
	return cmd
}

// withoutGo leaves cmd nothing on its PATH.
func withoutGo(cmd *exec.Cmd) *exec.Cmd {
	cmd.Env = append(cmd.Environ(), "PATH="+cmd.Dir)
	return cmd
}

func onlyFile(t *testing.T, folder, pattern string) string {
	t.Helper()
	found, err := filepath.Glob(filepath.Join(folder, pattern))
	check(t, err)
	if len(found) != 1 {
		t.Fatalf("%s matches %q, want one file", pattern, found)
	}
	return found[0]
}

func TestPythonAPI(t *testing.T) {
	python := filepath.Join(installedPython(t), "python")
	tests := filepath.Join(testenv.Root(), "python", "tests")
	files, err := fs.Glob(os.DirFS(tests), "test_*.py")
	check(t, err)
	if len(files) == 0 {
		t.Fatalf("%s has no tests", tests)
	}
	for _, file := range files {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			cmd := outside(t, python, "-B", "-m", "unittest", "discover", "--start-directory", tests, "--pattern", file)
			if file == "test_pyterrier.py" {
				cmd.Env = append(cmd.Environ(), terrierVariables(t)...)
			} else {
				withoutGo(cmd)
			}
			output(t, cmd)
		})
	}
}

func TestWheelInstallsAndRunsWithoutGo(t *testing.T) {
	installedPython(t)
	wheel := onlyFile(t, filepath.Join(scratch, "wheels"), "secondpass-*-py3-none-*.whl")
	if strings.HasSuffix(wheel, "-any.whl") {
		t.Errorf("%s claims to run anywhere", wheel)
	}
	archive, err := zip.OpenReader(wheel)
	check(t, err)
	defer archive.Close()
	for _, pattern := range []string{"secondpass/py.typed", "*.dist-info/licenses/LICENSE", "*.data/scripts/secondpass"} {
		found, err := fs.Glob(archive, pattern)
		if len(found) != 1 {
			t.Errorf("the wheel has no %s: %v", pattern, err)
		}
	}

	bin := emptyVenv(t)
	python := filepath.Join(bin, "python")
	target := t.TempDir()
	output(t, withoutGo(outside(t, python, "-m", "pip", "install", "--no-index", "--no-deps", "--target", target, wheel)))
	fromTarget := withoutGo(outside(t, python, "-m", "secondpass", "demo"))
	fromTarget.Env = append(fromTarget.Env, "PYTHONPATH="+target)
	want := output(t, fromTarget)
	if !strings.Contains(want, "ndcg") {
		t.Errorf("the demo printed no measures:\n%s", want)
	}

	output(t, withoutGo(outside(t, python, "-m", "pip", "install", "--no-index", wheel)))
	got := output(t, withoutGo(outside(t, filepath.Join(bin, "secondpass"), "demo")))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the command differs from the module (-module +command):\n%s", diff)
	}
}

func TestWheelBuildSaysWhatItNeeds(t *testing.T) {
	python := filepath.Join(emptyVenv(t), "python")
	source := filepath.Join(testenv.Root(), "python")
	noCompiler := outside(t, python, "-m", "pip", "install", source)
	noCompiler.Env = append(noCompiler.Environ(), "CC=absent-cc")
	builds := map[string]*exec.Cmd{
		"go is not on PATH":        withoutGo(outside(t, python, "-m", "pip", "install", source)),
		"absent-cc is not on PATH": noCompiler,
	}
	for want, cmd := range builds {
		said, err := cmd.CombinedOutput()
		if err == nil || !strings.Contains(string(said), want+". Building secondpass needs Go") {
			t.Errorf("want a failure that says %q, got %v:\n%s", want, err, said)
		}
	}
}

// The URL gives what is committed, and not the working tree.
func TestWheelBuildsFromGitURL(t *testing.T) {
	bin := emptyVenv(t)
	testenv.Program(t, "git")
	_, err := os.Stat(filepath.Join(testenv.Root(), ".git"))
	if err != nil {
		testenv.Missing(t, "the source is not a git checkout: %v", err)
	}
	t.Parallel()
	output(t, outside(t, filepath.Join(bin, "pip"), "install", "git+file://"+testenv.Root()+"#subdirectory=python"))
	version := output(t, withoutGo(outside(t, filepath.Join(bin, "python"), "-m", "secondpass", "--version")))
	if !strings.HasPrefix(version, "secondpass version ") {
		t.Errorf("--version printed %q", version)
	}
}

func TestReleaseArchive(t *testing.T) {
	python := filepath.Join(emptyVenv(t), "python")
	check(t, noteSources())
	t.Parallel()
	release := outside(t, filepath.Join(testenv.Root(), "scripts", "release"), "new folder")
	// With -trimpath, SQLite would be compiled again.
	goFlags := strings.TrimSpace(output(t, outside(t, "go", "env", "GOFLAGS"))) + " -trimpath=false"
	release.Env = append(release.Environ(), "SECONDPASS_PYTHON="+python, "GOFLAGS="+goFlags)
	output(t, release)

	made := filepath.Join(release.Dir, "new folder")
	wheel := filepath.Base(onlyFile(t, made, "*.whl"))
	name := strings.Replace(strings.TrimSuffix(wheel, ".whl"), "-py3-none", "", 1)
	output(t, outside(t, "tar", "-xzf", filepath.Join(made, name+".tar.gz"), "-C", made))
	folder := filepath.Join(made, name)
	contents := map[string]string{
		"LICENSE":                     "Apache License",
		"README.md":                   "# secondpass",
		"completions/_secondpass":     "#compdef secondpass\n",
		"completions/secondpass.bash": "complete ",
		"completions/secondpass.fish": "complete -c secondpass",
		"man/secondpass.1":            ".TH ",
		"secondpass":                  "SQLite format 3",
	}
	check(t, fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(folder, path))
		want, expected := contents[path]
		if !expected || !strings.Contains(string(content), want) {
			t.Errorf("%s is not expected in the archive, or lacks %q", path, want)
		}
		delete(contents, path)
		return err
	}))
	for path := range contents {
		t.Errorf("the archive lacks %s", path)
	}
	printed := output(t, withoutGo(outside(t, filepath.Join(folder, "secondpass"), "--version")))
	version := versionInName.FindString(printed)
	if !slices.Contains(strings.Split(name, "-"), version) {
		t.Errorf("%s holds the version %q", name, version)
	}
}
