package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/internal/analysis"
)

// This file declares the flags that several commands share.

var fileKinds = []string{"run", "topics", "docs", "qrels", "stats"}

func text(category, name, usage string) cli.Flag {
	return &cli.StringFlag{Category: category, Name: name, Usage: usage}
}

func repeated(category, name, usage string) cli.Flag {
	return &cli.StringSliceFlag{Category: category, Name: name, Usage: usage, KeepSpace: true}
}

// jobFlags are the INPUTS of the commands that work on a run.
func jobFlags() []cli.Flag {
	const inputs, sources = "Inputs", "Other sources"
	return slices.Concat([]cli.Flag{
		text(inputs, "run", "work on the `RUN` in this file, or stored under this name"),
		repeated(inputs, "topics", "read queries from `FILE`"),
		repeated(inputs, "docs", "read the candidates' text from `PATH`, a file or a folder"),
		repeated(inputs, "stats", "read the engine's statistics from `FILE`"),
		repeated(inputs, "qrels", "read judgements from `FILE`"),
		text(inputs, "db", "keep inputs and features in the database `FILE`; what is not given is taken from there"),
		&cli.StringFlag{Category: inputs, Name: "name", DefaultText: "the file's name", Usage: "store the run as `NAME`"},
		&cli.StringFlag{Category: inputs, Name: "collection", DefaultText: "the run's own", Usage: "rank the stored collection `NAME`, or store --docs as that"},
		repeated(inputs, "topic", "work only on the topic `ID`"),
		tweetTimesFlag(inputs),
		dropSelfFlag(inputs),
		repeated(sources, "resource", "take context from `NAME=DOCS`, or from the stored resource NAME"),
		repeated(sources, "resource-run", "take a resource's top documents from the engine's run, as `NAME=RUN`"),
		repeated(sources, "fresh", "take fresh terms from the dated posts in `DOCS`, NAME=DOCS or the stored source NAME"),
		repeated(sources, "other-run", "make the feature run:NAME from `NAME=RUN`"),
	}, methodFlags(), analyzerFlags(), readFlags(fileKinds...))
}

// methodFlags are the parts of a job that name no input to import.
func methodFlags() []cli.Flag {
	const method = "Method"
	return []cli.Flag{
		repeated(method, "set", "change a parameter, as `KEY=VALUE`; 'secondpass list settings' has them all"),
		&cli.IntFlag{Category: method, Name: "depth", DefaultText: "all", Usage: "work on the top `N` candidates; the rest follow in their old order"},
		text(method, "now", "take `TIME` for the time of topics that have none"),
		dropFlag(method),
		repeated(method, "resource-weight", "weigh a resource in the mean, as `NAME=WEIGHT`"),
		text(method, "fresh-terms", "take the fresh terms outright from `FILE`"),
		&cli.IntFlag{Category: method, Name: "workers", DefaultText: "all cores", Usage: "use `N` cores"},
	}
}

func tweetTimesFlag(category string) cli.Flag {
	return &cli.BoolFlag{Category: category, Name: "tweet-times", Usage: "date undated documents by their tweet ids"}
}

func dropFlag(category string) cli.Flag {
	return repeated(category, "drop", "leave out `KINDS` of post: retweets, non-english, empty")
}

func analyzerFlags() []cli.Flag {
	const category = "Analysis"
	return []cli.Flag{
		&cli.StringFlag{Category: category, Name: "analyzer", DefaultText: "the stored one, or that of the documents' language",
			Usage: "make terms as `NAME` does: " + strings.Join(analysis.Names(), ", ")},
		text(category, "indri-manifest", "adopt the stemmer and stop list of the Indri index with this `MANIFEST`"),
		text(category, "stemmer", "stem with `NAME`: "+strings.Join(analysis.Stemmers(), ", ")),
		text(category, "stopwords", "take the stop list from `FILE`"),
		text(category, "stems", "take exact stems from `FILE`, a word, a tab and its stem on each line"),
		repeated(category, "tweet-skip", "switch off `STEPS` of the tweet analyzer: "+strings.Join(analysis.TweetSteps(), ", ")),
		text(category, "abbreviations", "add the tweet analyzer's abbreviations in `FILE`"),
		text(category, "pages", "replace links by the titles and keywords of the saved pages in `PATH`"),
	}
}

func rankerFlags() []cli.Flag {
	const category = "Ranker"
	return append([]cli.Flag{
		&cli.StringFlag{Category: category, Name: "ranker", DefaultText: "auto", Usage: "use the built-in ranker or model file `NAME`; see 'secondpass list rankers'"},
		text(category, "weights", "add up features with `WEIGHTS` such as base=1,kl=-1; see 'secondpass list features'"),
		&cli.StringFlag{Category: category, Name: "norm", DefaultText: "the ranker's own, or z", Usage: "rescale each feature within a topic by `NORM`: z, z01 (z, but 0/1 features stay), minmax or none"},
		&cli.Float64Flag{Category: category, Name: "freshness", DefaultText: "0", Usage: "trade relevance for freshness by `DIAL`, from 0 to 1 for the newest first among the relevant"},
	}, encoderFlags()...)
}

// list returns the values of a flag that may be repeated or joined by commas.
func (in *invocation) list(flag string) (values []string) {
	for _, joined := range in.StringSlice(flag) {
		for value := range strings.SplitSeq(joined, ",") {
			if value = strings.TrimSpace(value); value != "" {
				values = append(values, value)
			}
		}
	}
	return values
}

// pairs reads KEY=VALUE items.
func pairs(flag string, items []string) (map[string]string, error) {
	values := map[string]string{}
	for _, item := range items {
		key, value, ok := strings.Cut(item, "=")
		if key = strings.TrimSpace(key); !ok || key == "" {
			return nil, usagef("--%s takes NAME=VALUE, not %q", flag, item)
		}
		values[key] = strings.TrimSpace(value)
	}
	return values, nil
}

func numberPairs(flag string, items []string) (map[string]float64, error) {
	texts, err := pairs(flag, items)
	if err == nil && len(texts) < len(items) {
		return nil, usagef("--%s names something twice", flag)
	}
	numbers := map[string]float64{}
	for name, value := range texts {
		if numbers[name], err = strconv.ParseFloat(value, 64); err != nil {
			return nil, usagef("--%s needs a number for %s, not %q", flag, name, value)
		}
	}
	return numbers, err
}
