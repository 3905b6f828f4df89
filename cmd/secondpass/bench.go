package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/cmd/secondpass/internal/bench"
	"secondpass/internal/output"
)

func benchCommand() *cli.Command {
	const own, generated = "Your data", "Generated data"
	var scales strings.Builder
	for _, scale := range bench.Scales {
		fmt.Fprintf(&scales, "   %-12s%s\n", scale.Name, scale.About)
	}
	return &cli.Command{
		Name:  "bench",
		Usage: "measure time and memory, beside Lucene or Anserini, or at scale",
		Description: `On your files, it times an import, three rerankings and serve. Lucene or Anserini
may take turns with them, on the same cores. Or --scale generates the data, under TMPDIR:

` + scales.String() + `
Examples:

   secondpass bench --run run.txt --topics topics.txt --docs docs.jsonl --classpath lib/
   secondpass bench --topics topics.txt --docs docs.jsonl --anserini anserini-fatjar.jar
   secondpass bench --scale large --size 0.1`,
		Flags: []cli.Flag{
			repeated(own, "run", "rerank the run in `FILE`"),
			repeated(own, "topics", "read queries from `FILE`"),
			repeated(own, "docs", "import the documents in `PATH`"),
			text(own, "classpath", "compare with the Lucene in `JARS`: a list of jars, or a folder of them"),
			text(own, "anserini", "compare with BM25 and RM3 in the Anserini of `JAR`, which also makes the run if none is given"),
			text(own, "java", "run them with `PROGRAM`, not the java of JAVA_HOME or PATH"),
			text(generated, "scale", "take the measurement `NAME`"),
			&cli.Float64Flag{Category: generated, Name: "size", Value: 1, Usage: "multiply its documents, topics, terms and requests by `FACTOR`"},
			&cli.IntFlag{Name: "repeat", DefaultText: "5, or 1 with --scale", Usage: "report the median of `N` runs"},
			formatFlag("table", "markdown"),
			outputFlag(),
		},
		Action: action(runBench),
	}
}

type measurement func(*bench.Bench) ([]output.Table, error)

func runBench(in *invocation) error {
	if _, err := in.operands(0, 0); err != nil {
		return err
	}
	format, err := in.choice("format", "table", "markdown")
	if err != nil {
		return err
	}
	choose, repeat := in.benchFiles, 5
	if in.IsSet("scale") {
		choose, repeat = in.benchScale, 1
	}
	if in.IsSet("repeat") {
		if repeat = in.Int("repeat"); repeat < 1 {
			return usagef("--repeat must be 1 or more")
		}
	}
	measure, err := choose()
	if err != nil {
		return err
	}
	tables, err := in.withBench(repeat, measure)
	if err != nil {
		return err
	}
	return in.write(func(w io.Writer) error {
		fmt.Fprintf(w, "secondpass %s on %s/%s with %s; times are the median of %s.\n",
			version(), runtime.GOOS, runtime.GOARCH, output.Counted(runtime.GOMAXPROCS(0), "core"), output.Counted(repeat, "run"))
		for _, table := range tables {
			fmt.Fprintln(w)
			if err := table.Write(w, format); err != nil {
				return err
			}
		}
		return nil
	})
}

// withBench measures this very program, in a temporary folder.
func (in *invocation) withBench(repeat int, measure measurement) ([]output.Table, error) {
	if err := in.protect(); err != nil {
		return nil, err
	}
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "secondpass-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	return measure(&bench.Bench{Program: program, Dir: dir, Cores: runtime.GOMAXPROCS(0), Repeat: repeat, Progress: in.progress.Update})
}

func (in *invocation) benchFiles() (measurement, error) {
	files := bench.Files{Runs: in.StringSlice("run"), Topics: in.StringSlice("topics"), Docs: in.StringSlice("docs")}
	in.inputs = slices.Concat(files.Runs, files.Topics, files.Docs)
	switch {
	case len(files.Runs) == 0 && !in.IsSet("anserini") || len(files.Topics) == 0 || len(files.Docs) == 0:
		return nil, usagef("give --run, --topics and --docs, or else --scale")
	case slices.Contains(in.inputs, "-"):
		return nil, usagef("bench reads each input many times, so none can come from standard input")
	case in.IsSet("size"):
		return nil, usagef("--size needs --scale")
	case in.IsSet("java") && !in.IsSet("classpath") && !in.IsSet("anserini"):
		return nil, usagef("--java needs --classpath or --anserini")
	}
	var peers []bench.Peer
	if in.IsSet("anserini") {
		peers = append(peers, bench.Anserini{Classpath: in.String("anserini"), Java: in.String("java")})
	}
	if in.IsSet("classpath") {
		peers = append(peers, bench.Lucene{Classpath: in.String("classpath"), Java: in.String("java")})
	}
	return func(b *bench.Bench) ([]output.Table, error) { return b.Compare(in.ctx, files, peers...) }, nil
}

func (in *invocation) benchScale() (measurement, error) {
	if slices.ContainsFunc([]string{"run", "topics", "docs", "classpath", "anserini", "java"}, in.IsSet) {
		return nil, usagef("--scale generates its own data and runs no peer, so it takes no files")
	}
	const largest = 1000
	if size := in.Float64("size"); !(size > 0 && size <= largest) {
		return nil, usagef("--size must be above 0 and at most %d", largest)
	}
	var names []string
	for _, scale := range bench.Scales {
		names = append(names, scale.Name)
	}
	name, err := in.choice("scale", names...)
	return func(b *bench.Bench) ([]output.Table, error) {
		table, err := b.Measure(in.ctx, bench.Scales[slices.Index(names, name)], in.Float64("size"))
		return []output.Table{table}, err
	}, err
}
