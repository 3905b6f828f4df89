package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"testing"

	"secondpass/internal/testenv"
)

func pluginFolder() string { return filepath.Join(scratch, "lucene") }

func maven(args ...string) error {
	return build(pluginFolder(), "mvn", append([]string{"--batch-mode", "--no-transfer-progress"}, args...)...)
}

// buildPlugin works on a copy, so that the tree stays clean.
var buildPlugin = sync.OnceValue(func() error {
	if err := os.CopyFS(pluginFolder(), os.DirFS(filepath.Join(testenv.Root(), "bridge", "lucene"))); err != nil {
		return err
	}
	if err := os.RemoveAll(filepath.Join(pluginFolder(), "target")); err != nil {
		return err
	}
	return maven("package", "-DskipTests")
})

// plugin returns the class path of the built plugin.
func plugin(t *testing.T) string {
	t.Helper()
	testenv.Program(t, "mvn")
	testenv.Program(t, "javac")
	check(t, buildPlugin())
	return filepath.Join(pluginFolder(), "target", "*")
}

// TestPlugin runs the JUnit tests. Lucene 10 gets the very classes that were compiled for 9.
func TestPlugin(t *testing.T) {
	t.Parallel()
	for _, major := range []int{9, 10} {
		java, jars := testenv.Lucene(t, major)
		plugin(t)
		version := regexp.MustCompile(`lucene-core-([\d.]+)\.jar`).FindStringSubmatch(jars)
		if version == nil {
			t.Fatalf("lucene-core is not among %s", jars)
		}
		check(t, maven("surefire:test", "-Dlucene.version="+version[1], "-Djvm="+java, "-Dsecondpass="+program(t)))
	}
}

// searchExample compiles and runs the plugin's example, and returns the run that it prints.
func searchExample(t *testing.T, major int, args ...string) run {
	t.Helper()
	java, jars := testenv.Lucene(t, major)
	classes := t.TempDir()
	classpath := jars + string(filepath.ListSeparator) + plugin(t)
	source := filepath.Join(pluginFolder(), "examples", "Search.java")
	check(t, build("", "javac", "-Xlint:all", "-Werror", "-cp", classpath, "-d", classes, source))
	args = append([]string{"-cp", classpath + string(filepath.ListSeparator) + classes, "Search"}, args...)
	return parseRun(t, output(t, exec.CommandContext(t.Context(), java, args...)))
}
