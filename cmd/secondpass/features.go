package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/tidwall/gjson"
	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/output"
)

var featureFormats = []string{"tsv", "csv", "table", "arrow", "parquet", "svmlight", "lightgbm"}

func featuresCommand() *cli.Command {
	return &cli.Command{
		Name:  "features",
		Usage: "write the features of every candidate",
		Description: `Writes a row for each candidate, in first-stage order: topic, doc, and the
features, unrounded and not normalised. A missing value is empty, or null in Arrow and Parquet.
With --ranker they are computed under its settings, and are by default its own.

svmlight is the layout of RankLib, XGBoost and scikit-learn, with the grade as the
label. It puts the features' names in FILE.names. lightgbm is the same without the
qid and the comment, with the size of each topic in FILE.query. Save the trees that
LightGBM learns as FILE.trees.txt, and rerank with --ranker FILE.model.json.

Examples:

   secondpass features --run run.txt --topics topics.txt --docs docs.jsonl --features ql,kl,frel
   secondpass features --db job.db --features base,kl,dice --format arrow -o features.arrow`,
		Flags: slices.Concat([]cli.Flag{
			repeated("", "features", "compute the features `NAMES`; see 'secondpass list features'"),
			formatFlag(featureFormats...),
			outputFlag(),
		}, rankerFlags(), jobFlags()),
		Action: action(runFeatures),
	}
}

func runFeatures(in *invocation) error {
	format, err := in.outputFormat(featureFormats...)
	if err != nil {
		return err
	}
	names := in.list("features")
	ranker, err := in.ranker()
	if err != nil {
		return err
	}
	if len(names) == 0 && !in.anySet(rankerFlags()) {
		return usagef("say which features to compute, such as --features ql,kl or --ranker auto")
	}
	if len(names) > 0 && !in.IsSet("ranker") && !in.IsSet("weights") {
		ranker.Weights = map[string]float64{} // a ranker with no settings of its own
	}
	in.inputs = append(in.inputs, existing(names...)...)
	return in.withJob(0, func(db *bridge.DB, job bridge.Job) error {
		if format == "svmlight" || format == "lightgbm" {
			return in.writeSVMLight(db, job, ranker, names, format == "lightgbm")
		}
		return in.write(func(w io.Writer) error {
			return output.WriteRecords(w, format, func(emit func(arrow.Record) error) error { return db.FeaturesOf(in.ctx, job, ranker, names, emit) })
		})
	})
}

func (in *invocation) writeSVMLight(db *bridge.DB, job bridge.Job, ranker bridge.Ranker, names []string, bare bool) error {
	path := in.String("output")
	toFile := path != "" && path != "-" && !strings.HasPrefix(path, "/dev/")
	if bare && !toFile {
		return usagef("--format lightgbm writes several files, so it needs -o")
	}
	var exported *bridge.Exported
	err := in.write(func(w io.Writer) (err error) {
		exported, err = db.Export(in.ctx, job, ranker, names, bare, w)
		return err
	})
	if err != nil {
		return err
	}
	if !toFile {
		say(in.App.ErrWriter, "the features, from 1, are "+strings.Join(exported.Features, ", "))
		return nil
	}
	if err := in.writeFile(path+".names", linesOf(exported.Features)); err != nil {
		return err
	}
	if err := in.writeFile(path+".query", linesOf(exported.Groups)); err != nil || !bare {
		return err
	}
	return in.writeTreeModel(exported, path)
}

// writeTreeModel only warns if it cannot, since the rows are of use without a model file.
func (in *invocation) writeTreeModel(exported *bridge.Exported, rows string) error {
	path, trees := rows+".model.json", filepath.Base(rows)+".trees.txt"
	var model bytes.Buffer
	err := exported.WriteTreeModel(&model, trees)
	earlier, unread := os.ReadFile(path)
	if unread == nil && (gjson.GetBytes(earlier, "trees").Str != trees || output.CheckTarget(path, in.inputs) != nil) {
		err = errors.New("the job reads it, or it holds another model")
	}
	if err != nil {
		in.warn(fmt.Sprintf("%s is not written: %v", path, err))
		return nil
	}
	return in.writeFile(path, linesOf([]string{strings.TrimSpace(model.String())}))
}

func linesOf[T any](items []T) func(io.Writer) error {
	return func(w io.Writer) error {
		for _, item := range items {
			if _, err := fmt.Fprintln(w, item); err != nil {
				return err
			}
		}
		return nil
	}
}
