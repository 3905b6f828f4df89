package bench

import (
	"context"
	_ "embed"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"secondpass/internal/record"
)

//go:embed Baseline.java
var baselineSource []byte

// Lucene says where to find the baseline's jars, and what runs them.
type Lucene struct {
	Classpath string // jars, or folders of them
	Java      string // by default that of JAVA_HOME or PATH
}

func (Lucene) name() string { return "Lucene" }

// prepare compiles the Java program, and writes the documents as it wants them.
func (l Lucene) prepare(ctx context.Context, b *Bench, files *Files) (index, rescore *step, err error) {
	launch, err := l.compile(ctx, b)
	if err != nil {
		return nil, nil, err
	}
	folder, docs := b.indexOf(l), b.path("docs.tsv")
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

// compile builds the program and returns the command that starts it.
func (l Lucene) compile(ctx context.Context, b *Bench) ([]string, error) {
	java, err := findJava(l.Java)
	if err != nil {
		return nil, fmt.Errorf("the baseline needs a JDK, 11 or later; name its java with --java: %w", err)
	}
	classpath, source := b.Dir+string(filepath.ListSeparator)+classpathOf(l.Classpath), b.path("Baseline.java")
	if err := os.WriteFile(source, baselineSource, 0o600); err != nil {
		return nil, err
	}
	if _, err := execute(ctx, filepath.Join(filepath.Dir(java), "javac"), "-Xmaxerrs", "1", "-cp", classpath, source); err != nil {
		return nil, fmt.Errorf("the baseline does not compile: --classpath needs the core and common analysis jars of Lucene 8, 9 or 10, and --java a JDK new enough for them: %w", err)
	}
	return b.javaCommand(java, classpath, "Baseline"), nil
}

// writePlain writes each document as its id, a tab and its text.
func writePlain(ctx context.Context, w io.Writer, paths []string) error {
	oneLine := strings.NewReplacer("\n", " ", "\r", " ")
	return eachDocument(ctx, paths, func(_ int, doc record.Document) error {
		_, err := fmt.Fprintf(w, "%s\t%s\n", doc.ID, oneLine.Replace(doc.Content()))
		return err
	})
}
