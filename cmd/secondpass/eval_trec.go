package main

import (
	"github.com/urfave/cli/v2"

	"secondpass/internal/eval"
)

// trecEvalLongOptions are its spellings of the short ones. As aliases they would crowd the help.
var trecEvalLongOptions = map[string]string{
	"query_eval_wanted":        "q",
	"complete_rel_info_wanted": "c",
	"level_for_rel":            "l",
	"nosummary":                "n",
	"Debug_level":              "D",
	"Judged_docs_only":         "J",
	"Number_docs_in_coll":      "N",
	"Max_retrieved_per_topic":  "M",
	"Rel_info_format":          "R",
	"Results_format":           "T",
	"Zscore":                   "Z",
}

// trecEvalFlags are the rest of its flags, so that its command lines run as they are.
func trecEvalFlags() []cli.Flag {
	const category = "As in trec_eval"
	return []cli.Flag{
		&cli.PathFlag{Category: category, Name: "zscores", Aliases: []string{"Z"}, Usage: "print z-scores, by the lines of topic, measure, mean and deviation in `FILE`"},
		&cli.StringFlag{Category: category, Name: "rel-format", Aliases: []string{"R"}, Value: "qrels", Usage: "`KIND` of judgements, which can only be qrels"},
		&cli.StringFlag{Category: category, Name: "results-format", Aliases: []string{"T"}, Value: "trec_results", Usage: "`KIND` of run, which can only be trec_results"},
		&cli.Int64Flag{Category: category, Name: "collection-size", Aliases: []string{"N"}, DefaultText: "none", Usage: "accepted; no measure here needs the `NUMBER` of documents"},
		&cli.StringFlag{Category: category, Name: "debug", Aliases: []string{"D"}, Usage: "accepted; nothing more is printed at any `LEVEL`"},
		&cli.BoolFlag{Category: category, Name: "version", Aliases: []string{"v"}, Usage: "print the version"},
	}
}

func (in *invocation) checkTrecEvalFormats() error {
	if kind := in.String("rel-format"); kind != "qrels" {
		return usagef("-R %s is not read: only qrels are, and no preferences or groups of judges", kind)
	}
	_, err := in.choice("results-format", "trec_results")
	return err
}

func (in *invocation) standardise(evaluator *eval.Evaluator, system eval.System) error {
	if !in.IsSet("zscores") {
		return nil
	}
	norms, err := eval.ReadNorms(in.ctx, in.String("zscores"))
	if err != nil {
		return err
	}
	return evaluator.Standardise(system, norms)
}
