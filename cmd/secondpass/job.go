package main

import (
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/importers"
	"secondpass/internal/analysis"
	"secondpass/internal/input"
)

// This file turns the shared flags into a bridge.Job.

func (in *invocation) ranker() (ranker bridge.Ranker, err error) {
	ranker = bridge.Ranker{Name: in.String("ranker"), Norm: in.String("norm")}
	if in.IsSet("freshness") {
		ranker.Freshness = new(in.Float64("freshness"))
	}
	if in.IsSet("weights") {
		ranker.Weights, err = numberPairs("weights", strings.Split(in.String("weights"), ","))
	}
	in.inputs = slices.Concat(in.inputs, existing(ranker.Name), existing(slices.Collect(maps.Keys(ranker.Weights))...))
	return ranker, err
}

// existing keeps those of names that are files.
func existing(names ...string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !isFile(name) })
}

func isFile(name string) bool {
	_, err := os.Stat(name)
	return name == "-" || err == nil
}

// files returns bridge.Inputs that know how to read, but name nothing to import yet.
func (in *invocation) files() bridge.Inputs {
	files := bridge.Inputs{Reading: in.readOptions("", ""), Formats: map[string]string{}}
	for _, kind := range fileKinds {
		files.Formats[kind] = in.String(kind + "-format")
	}
	return files
}

// analyzer reads analyzerFlags.
func (in *invocation) analyzer() (bridge.Analyzer, error) {
	a := bridge.Analyzer{Name: in.String("analyzer"), Stemmer: in.String("stemmer"), TweetSkip: in.list("tweet-skip"),
		IndriManifest: in.String("indri-manifest"), Stopwords: in.String("stopwords"), Stems: in.String("stems"),
		Abbreviations: in.String("abbreviations"), Pages: in.String("pages")}
	in.inputs = append(in.inputs, a.IndriManifest, a.Stopwords, a.Stems, a.Abbreviations, a.Pages, in.String("docnos"))
	for _, config := range []analysis.Config{{Name: a.Name, Stemmer: a.Stemmer}, {Name: "tweet", Skip: a.TweetSkip}} {
		if err := config.Validate(); err != nil {
			return a, usageError{err}
		}
	}
	return a, nil
}

func (in *invocation) anySet(flags []cli.Flag) bool {
	return slices.ContainsFunc(flags, func(f cli.Flag) bool { return in.IsSet(f.Names()[0]) })
}

// method reads methodFlags.
func (in *invocation) method() (job bridge.Job, err error) {
	job = bridge.Job{Depth: in.Int("depth"), Drop: in.list("drop")}
	if in.IsSet("depth") && job.Depth < 1 || in.IsSet("workers") && in.Int("workers") < 1 {
		return job, usagef("--depth and --workers must be 1 or more")
	}
	job.Encoder, job.CrossEncoder, err = in.encoders()
	if err != nil {
		return job, err
	}
	job.Settings, err = pairs("set", in.list("set"))
	if err != nil {
		return job, err
	}
	job.ResourceWeights, err = numberPairs("resource-weight", in.list("resource-weight"))
	if err != nil {
		return job, err
	}
	if in.IsSet("now") {
		job.Now, err = input.ParseTime(in.String("now"))
		if err != nil {
			return job, usagef("--now: %w", err)
		}
	}
	if path := in.String("fresh-terms"); path != "" {
		in.inputs = append(in.inputs, path)
		job.FreshTerms, err = importers.FreshTerms(in.ctx, path, in.readOptions("", path))
	}
	return job, err
}

// job reads jobFlags.
func (in *invocation) job() (bridge.Job, error) {
	job, err := in.method()
	if err != nil {
		return job, err
	}
	job.Topics, job.Collection = in.list("topic"), in.String("collection")
	job.DropSelf = in.Bool("drop-self")
	ranked, err := in.rankedFiles()
	if err != nil {
		return job, err
	}
	if ranked.Run == "" {
		job.Run = in.String("run")
	}
	others, err := in.otherSources()
	job.Resources, job.Fresh = others.resources, others.fresh
	if in.anySet(analyzerFlags()) || ranked.TweetTimes || len(pathsOf(ranked))+len(others.inputs) > 0 {
		job.Inputs = append([]bridge.Inputs{ranked}, others.inputs...)
	}
	return job, err
}

// rankedFiles reads the flags for the run and what it ranks.
func (in *invocation) rankedFiles() (files bridge.Inputs, err error) {
	files = in.files()
	files.Topics, files.Qrels = in.StringSlice("topics"), in.StringSlice("qrels")
	files.Docs, files.Stats = in.StringSlice("docs"), in.StringSlice("stats")
	files.TweetTimes = in.Bool("tweet-times")
	switch run := in.String("run"); {
	case run == "" && !in.IsSet("db"):
		return files, usagef("give a run with --run, or a database that holds one with --db")
	case isFile(run) || !in.IsSet("db"):
		files.Run, files.RunName = run, in.String("name")
	case in.IsSet("name"):
		return files, usagef("--name is for a run that comes from a file")
	}
	files.Analyzer, err = in.analyzer()
	return files, err
}

func pathsOf(all ...bridge.Inputs) (paths []string) {
	for _, files := range all {
		paths = slices.Concat(paths, files.Topics, files.Docs, files.Stats, files.Qrels)
		if files.Run != "" {
			paths = append(paths, files.Run)
		}
	}
	return paths
}
