package bench

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"secondpass/importers"
)

//go:embed Baseline.java
var baselineSource []byte

// Lucene says where to find the baseline's jars, and what runs them.
type Lucene struct {
	Classpath string // jars, or folders of them
	Java      string // by default that of JAVA_HOME or PATH
}

// baseline compiles the Java program and writes the documents as it wants them,
// neither of which is timed. It returns the steps that are.
func (b *Bench) baseline(ctx context.Context, lucene Lucene, files Files) (index, rescore *step, err error) {
	launch, err := lucene.compile(ctx, b.Dir)
	if err != nil {
		return nil, nil, err
	}
	folder, docs := b.path("index"), b.path("docs.tsv")
	index = &step{
		label:   "Lucene indexing",
		prepare: func() error { return os.RemoveAll(folder) },
		command: slices.Concat(launch, []string{"index", folder, docs}),
	}
	rescore = &step{
		label:   "Lucene rescoring",
		command: slices.Concat(launch, []string{"rescore", folder, files.Runs[0], b.path("lucene.txt")}),
	}
	return index, rescore, create(docs, func(w io.Writer) error { return writePlain(ctx, w, files.Docs) })
}

// compile builds the program in dir and returns the command that starts it.
func (l Lucene) compile(ctx context.Context, dir string) ([]string, error) {
	if home := os.Getenv("JAVA_HOME"); home != "" {
		l.Java = cmp.Or(l.Java, filepath.Join(home, "bin", "java"))
	}
	java, err := exec.LookPath(cmp.Or(l.Java, "java"))
	if err == nil {
		java, err = filepath.EvalSymlinks(java) // its own javac is beside the real file
	}
	if err != nil {
		return nil, fmt.Errorf("the baseline needs a JDK, 11 or later; name its java with --java: %w", err)
	}
	entries := []string{dir}
	for _, entry := range filepath.SplitList(l.Classpath) {
		if info, err := os.Stat(entry); err == nil && info.IsDir() {
			entry = filepath.Join(entry, "*")
		}
		entries = append(entries, entry)
	}
	classpath, source := strings.Join(entries, string(filepath.ListSeparator)), filepath.Join(dir, "Baseline.java")
	if err := os.WriteFile(source, baselineSource, 0o600); err != nil {
		return nil, err
	}
	if _, err := execute(ctx, filepath.Join(filepath.Dir(java), "javac"), "-Xmaxerrs", "1", "-cp", classpath, source); err != nil {
		return nil, fmt.Errorf("the baseline does not compile: --classpath needs the core and common analysis jars of Lucene 8, 9 or 10, and --java a JDK new enough for them: %w", err)
	}
	return []string{java, "-cp", classpath, "Baseline"}, nil
}

// writePlain writes each document as its id, a tab and its text.
func writePlain(ctx context.Context, w io.Writer, paths []string) error {
	oneLine := strings.NewReplacer("\n", " ", "\r", " ")
	for _, path := range paths {
		for doc, err := range importers.Documents(ctx, path, importers.Options{}) {
			if err != nil {
				return err
			}
			fmt.Fprintf(w, "%s\t%s\n", doc.ID, oneLine.Replace(doc.Content()))
		}
	}
	return nil
}
