package bench

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// findJava takes the one that is named, or else that of JAVA_HOME or PATH.
func findJava(named string) (string, error) {
	if home := os.Getenv("JAVA_HOME"); home != "" {
		named = cmp.Or(named, filepath.Join(home, "bin", "java"))
	}
	java, err := exec.LookPath(cmp.Or(named, "java"))
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(java) // its own javac is beside the real file
}

// classpathOf takes a list of jars, and of folders of them.
func classpathOf(list string) string {
	entries := filepath.SplitList(list)
	for i, entry := range entries {
		if info, err := os.Stat(entry); err == nil && info.IsDir() {
			entries[i] = filepath.Join(entry, "*")
		}
	}
	return strings.Join(entries, string(filepath.ListSeparator))
}

// javaCommand gives a program as many cores as we have.
func (b *Bench) javaCommand(java, classpath, class string, args ...string) []string {
	return append([]string{java, fmt.Sprint("-XX:ActiveProcessorCount=", b.Cores), "-cp", classpath, class}, args...)
}
