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

// analyzer reads analyzerFlags and reports whether any was given.
func (in *invocation) analyzer() (a bridge.Analyzer, given bool, err error) {
	a = bridge.Analyzer{Name: in.String("analyzer"), Stemmer: in.String("stemmer"), TweetSkip: in.list("tweet-skip"),
		IndriManifest: in.String("indri-manifest"), Stopwords: in.String("stopwords"), Stems: in.String("stems"),
		Abbreviations: in.String("abbreviations"), Pages: in.String("pages")}
	in.inputs = append(in.inputs, a.IndriManifest, a.Stopwords, a.Stems, a.Abbreviations, a.Pages, in.String("docnos"))
	for _, config := range []analysis.Config{{Name: a.Name, Stemmer: a.Stemmer}, {Name: "tweet", Skip: a.TweetSkip}} {
		if err := config.Validate(); err != nil {
			return a, false, usageError{err}
		}
	}
	return a, slices.ContainsFunc(analyzerFlags(), func(f cli.Flag) bool { return in.IsSet(f.Names()[0]) }), nil
}

// method reads methodFlags.
func (in *invocation) method() (job bridge.Job, err error) {
	job = bridge.Job{Depth: in.Int("depth"), Drop: in.list("drop")}
	if in.IsSet("depth") && job.Depth < 1 || in.IsSet("workers") && in.Int("workers") < 1 {
		return job, usagef("--depth and --workers must be 1 or more")
	}
	if job.Settings, err = pairs("set", in.list("set")); err != nil {
		return job, err
	}
	if job.ResourceWeights, err = numberPairs("resource-weight", in.list("resource-weight")); err != nil {
		return job, err
	}
	if in.IsSet("now") {
		if job.Now, err = input.ParseTime(in.String("now")); err != nil {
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
	job.Topics = in.list("topic")
	target := in.files()
	target.Topics, target.Docs = in.StringSlice("topics"), in.StringSlice("docs")
	target.Stats, target.Qrels, target.TweetTimes = in.StringSlice("stats"), in.StringSlice("qrels"), in.Bool("tweet-times")
	switch run := in.String("run"); {
	case run == "" && !in.IsSet("db"):
		return job, usagef("give a run with --run, or a database that holds one with --db")
	case isFile(run) || !in.IsSet("db"):
		target.Run = run
	default:
		job.Run = run
	}
	var hasAnalyzer bool
	if target.Analyzer, hasAnalyzer, err = in.analyzer(); err != nil {
		return job, err
	}
	others, err := in.otherSources(&job)
	if hasAnalyzer || target.TweetTimes || len(pathsOf(target))+len(others) > 0 {
		job.Inputs = append([]bridge.Inputs{target}, others...)
	}
	return job, err
}

// otherSources reads the flags for resources, fresh sources and other runs.
func (in *invocation) otherSources(job *bridge.Job) (others []bridge.Inputs, err error) {
	addDocs := func(names *[]string, role, name, path string) {
		if *names = append(*names, name); path == "" {
			return
		}
		i := slices.IndexFunc(others, func(o bridge.Inputs) bool { return o.Collection == name })
		if i < 0 {
			i, others = len(others), append(others, in.files())
			others[i].Collection, others[i].Role = name, role
		}
		others[i].Docs = append(others[i].Docs, path)
	}
	for _, value := range in.StringSlice("resource") {
		name, path, named := strings.Cut(value, "=")
		if !named && isFile(name) && !in.IsSet("db") {
			return nil, usagef("give the resource a name: --resource NAME=%s", name)
		}
		addDocs(&job.Resources, "resource", name, path)
	}
	for _, value := range in.StringSlice("fresh") {
		name, path, _ := strings.Cut(value, "=")
		if isFile(value) {
			name, path = "fresh", value
		}
		addDocs(&job.Fresh, "fresh", name, path)
	}
	for _, flag := range []string{"resource-run", "other-run"} {
		runs, err := pairs(flag, in.StringSlice(flag))
		if err != nil {
			return nil, err
		}
		for _, name := range slices.Sorted(maps.Keys(runs)) {
			files := in.files()
			if files.Run, files.RunName = runs[name], name; flag == "resource-run" {
				files.Collection, files.Role, job.Resources = name, "resource", append(job.Resources, name)
			}
			others = append(others, files)
		}
	}
	return others, nil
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
