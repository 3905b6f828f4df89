package exporter

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

//go:embed java/*.java
var sources embed.FS

const mainSource = "Exporter.java"

// javaCommand writes the program into folder and returns the command that runs
// it. The options go to its standard input, so none can be taken for Java's own.
func javaCommand(ctx context.Context, o Options, folder string) (*exec.Cmd, error) {
	java, err := findJava(o.Java)
	if err != nil {
		return nil, err
	}
	classpath, err := expandClasspath(o.Classpath)
	if err != nil {
		return nil, err
	}
	source, err := joinSources()
	if err != nil {
		return nil, err
	}
	path, err := filepath.Abs(filepath.Join(folder, mainSource))
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		return nil, fmt.Errorf("writing the Lucene exporter: %w", err)
	}
	// Without performance data, a killed Java leaves no file behind. The
	// language is that of the messages that explainFailure reads.
	cmd := exec.CommandContext(ctx, java, "-XX:-UsePerfData", "-Duser.language=en", "--class-path", classpath, path)
	if locale := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG"), "C"); locale == "C" || locale == "POSIX" {
		cmd.Env = append(os.Environ(), "LC_ALL=C.UTF-8") // or Java can open only ASCII paths
	}
	return cmd, nil
}

// joinSources makes one file of the program, as Java before 22 launches no
// more than that: all the imports, the main class, then the others.
func joinSources() (string, error) {
	files, err := fs.ReadDir(sources, "java")
	if err != nil {
		return "", err
	}
	var imports, main, others strings.Builder
	for _, file := range files {
		text, err := sources.ReadFile("java/" + file.Name())
		if err != nil {
			return "", err
		}
		for line := range strings.Lines(string(text)) {
			switch {
			case strings.HasPrefix(line, "import "):
				imports.WriteString(line)
			case file.Name() == mainSource:
				main.WriteString(line)
			default:
				others.WriteString(line)
			}
		}
	}
	return imports.String() + main.String() + others.String(), nil
}

func findJava(java string) (string, error) {
	if home := os.Getenv("JAVA_HOME"); java == "" && home != "" {
		java = filepath.Join(home, "bin", "java")
	}
	path, err := exec.LookPath(cmp.Or(java, "java"))
	if err != nil {
		return "", fmt.Errorf("reading a Lucene index needs Java: install a JDK, 11 or later, and set JAVA_HOME or PATH to it: %w", err)
	}
	return path, nil
}

// expandClasspath lists the jars in each folder and checks that every entry
// exists, as Java would silently ignore a wrong one.
func expandClasspath(classpath string) (string, error) {
	var entries []string
	for _, entry := range filepath.SplitList(classpath) {
		if entry == "" {
			continue
		}
		path := entry
		if base := filepath.Base(entry); base == "*" || base == "*.jar" {
			path = filepath.Dir(entry)
		}
		path, err := filepath.Abs(path)
		if err != nil {
			return "", err
		}
		info, err := os.Stat(path)
		if err != nil {
			return "", fmt.Errorf("reading --classpath: %w", err)
		}
		entries = append(entries, path) // a folder may hold classes too
		if info.IsDir() {
			entries = append(entries, filepath.Join(path, "*"))
		}
	}
	if len(entries) == 0 {
		return "", errors.New("reading a Lucene index needs --classpath: the jars that wrote it, or their folder")
	}
	return strings.Join(entries, string(filepath.ListSeparator)), nil
}

var classVersionPattern = regexp.MustCompile(`(?s)(?:class file has wrong version|class file version) (\d+)\.0.*?(?:should be|versions up to) (\d+)\.0`)

// explainFailure names the cause when Java ended before the export did.
func explainFailure(java, stderr string, exit error) error {
	if m := classVersionPattern.FindStringSubmatch(stderr); m != nil {
		return fmt.Errorf("the jars are too new for this Java: they need Java %d, and %s is Java %d; set JAVA_HOME to a newer JDK",
			javaRelease(m[1]), java, javaRelease(m[2]))
	}
	detail := firstLines(stderr)
	switch {
	case strings.Contains(stderr, "jdk.compiler"):
		return fmt.Errorf("%s has no compiler; install a full JDK, not only a runtime, and set JAVA_HOME to it", java)
	case strings.Contains(stderr, "Unrecognized option: --class-path"), strings.Contains(stderr, "find or load main class"):
		return fmt.Errorf("%s is too old; set JAVA_HOME to a JDK, 11 or later", java)
	case strings.Contains(stderr, "package org.apache.lucene.index does not exist"):
		return errors.New("--classpath holds no lucene-core jar")
	case strings.Contains(stderr, "compilation failed"):
		return fmt.Errorf("--classpath must hold the jars of one version of Lucene 8, 9 or 10; the exporter does not compile against these:\n%s", detail)
	}
	return fmt.Errorf("%s stopped before the export was complete (%w)\n%s", java, cmp.Or(exit, errCutShort), detail)
}

// javaRelease turns a class file's version into Java's: 61 is Java 17.
func javaRelease(classVersion string) int {
	n, _ := strconv.Atoi(classVersion) // the pattern matched digits
	return n - 44
}

func firstLines(text string) string {
	const most = 8
	lines := strings.SplitN(strings.TrimSpace(text), "\n", most+1)
	return strings.Join(lines[:min(len(lines), most)], "\n")
}

// headBuffer keeps the start of what is written to it.
type headBuffer struct{ kept []byte }

func (b *headBuffer) Write(p []byte) (int, error) {
	const most = 1 << 20
	b.kept = append(b.kept, p[:min(len(p), most-len(b.kept))]...)
	return len(p), nil
}

func (b *headBuffer) String() string { return string(b.kept) }
