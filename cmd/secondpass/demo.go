package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/examples"
	"secondpass/internal/eval"
)

func demoCommand() *cli.Command {
	return &cli.Command{
		Name:  "demo",
		Usage: "rerank a small built-in sample, and show what to try next",
		Description: `Needs no files, and leaves none unless asked to save the sample.

Examples:

   secondpass demo
   secondpass demo --save sample`,
		Flags:  []cli.Flag{&cli.PathFlag{Name: "save", Usage: "also write the sample's files to the folder `DIR`, replacing none"}},
		Action: action(runDemo),
	}
}

const demoIntroduction = `Reranking Lucene's BM25 run over a sample of news, with the default ranker.
The sample is model-written and model-labelled: it shows the tool, and proves nothing.

`

const demoFreshness = `
The same with --freshness 0.5, which lifts the newer among the relevant documents:

`

const demoNextSteps = `   secondpass rerank --db news.db --run run.txt --topics topics.tsv --docs news.jsonl --qrels qrels.txt -o auto.txt
   secondpass rerank --db news.db --freshness 0.5 --fresh posts.jsonl -o fresh.txt
   secondpass compare qrels.txt run.txt auto.txt fresh.txt --db news.db --html report.html
   secondpass explain --db news.db 1 n38
   secondpass expand --db news.db --method fresh --syntax lucene
   secondpass timeline --run posts-run.txt --topics topics.tsv --docs posts.jsonl --topic 1
`

func runDemo(in *invocation) error {
	if _, err := in.operands(0, 0); err != nil {
		return err
	}
	dir := in.Path("save")
	if dir == "" {
		temporary, err := os.MkdirTemp("", "secondpass-demo-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(temporary)
		dir = temporary
	}
	if err := saveSample(dir); err != nil {
		return err
	}
	plain, err := in.rerankSample(dir, bridge.Ranker{})
	if err != nil {
		return err
	}
	fresh, err := in.rerankSample(dir, bridge.Ranker{Freshness: new(0.5)})
	if err != nil {
		return err
	}
	return in.write(func(w io.Writer) error {
		fmt.Fprint(w, demoIntroduction)
		if err := plain.WriteBeforeAndAfter(w); err != nil {
			return err
		}
		fmt.Fprint(w, demoFreshness)
		if err := fresh.WriteBeforeAndAfter(w); err != nil {
			return err
		}
		_, err := fmt.Fprintf(w, "\nTry next:\n\n%s%s", stepsIntoSample(in.Path("save")), demoNextSteps)
		return err
	})
}

// saveSample writes all of the sample to dir, or nothing if a name is taken.
func saveSample(dir string) error {
	err := fs.WalkDir(examples.Sample, ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(dir, name)
		if _, absent := os.Lstat(path); err == nil && absent == nil && !entry.IsDir() {
			return fmt.Errorf("%s already exists, so nothing was saved: give --save another folder", path)
		}
		return err
	})
	if err != nil {
		return err
	}
	return os.CopyFS(dir, examples.Sample)
}

func (in *invocation) rerankSample(dir string, ranker bridge.Ranker) (*eval.Scoreboard, error) {
	db, err := bridge.Open(in.ctx, "", bridge.Options{Warn: in.warn})
	if err != nil {
		return nil, err
	}
	file := func(name string) []string { return []string{filepath.Join(dir, name)} }
	job := bridge.Job{Inputs: []bridge.Inputs{{
		Run: filepath.Join(dir, "run.txt"), Topics: file("topics.tsv"), Docs: file("news.jsonl"), Qrels: file("qrels.txt"),
	}}}
	board := eval.NewBeforeAndAfter()
	err = db.Rerank(in.ctx, job, ranker, func(r bridge.Ranking) error {
		board.AddBeforeAndAfter(r.Topic, r.Before, r.After, r.Grades)
		return nil
	})
	return board, errors.Join(err, db.Close())
}

// stepsIntoSample returns the commands that lead into a folder with the sample's files.
func stepsIntoSample(saved string) string {
	steps := "   cd " + shellFolder(cmp.Or(saved, "sample")) + "\n"
	if saved == "" {
		return "   secondpass demo --save sample\n" + steps
	}
	return steps
}

// shellFolder writes a folder's name so that a POSIX shell hands it to cd unchanged.
func shellFolder(name string) string {
	if strings.HasPrefix(name, "-") {
		name = "./" + name
	}
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./"
	if strings.Trim(name, plain) == "" {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
}
