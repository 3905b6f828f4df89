package main

import (
	"maps"
	"slices"
	"strings"

	"secondpass/bridge"
)

// otherSources is what the flags for resources, fresh sources and other runs ask for.
type otherSources struct {
	inputs           []bridge.Inputs
	resources, fresh []string
}

func (in *invocation) otherSources() (s otherSources, err error) {
	for _, value := range in.StringSlice("resource") {
		name, path, named := strings.Cut(value, "=")
		if !named && isFile(name) && !in.IsSet("db") {
			return s, usagef("give the resource a name: --resource NAME=%s", name)
		}
		s.resources = append(s.resources, name)
		s.addDocuments(in.files(), "resource", name, path)
	}
	for _, value := range in.StringSlice("fresh") {
		name, path, _ := strings.Cut(value, "=")
		if isFile(value) {
			name, path = "fresh", value
		}
		s.fresh = append(s.fresh, name)
		s.addDocuments(in.files(), "fresh", name, path)
	}
	searches, err := in.namedRuns("resource-run")
	if err != nil {
		return s, err
	}
	for _, files := range searches {
		files.Collection, files.Role = files.RunName, "resource"
		s.resources = append(s.resources, files.Collection)
		s.inputs = append(s.inputs, files)
	}
	runs, err := in.namedRuns("other-run")
	s.inputs = append(s.inputs, runs...)
	return s, err
}

// addDocuments does nothing without a path, when the name is that of a stored collection.
func (s *otherSources) addDocuments(files bridge.Inputs, role, name, path string) {
	if path != "" {
		files.Collection, files.Role, files.Docs = name, role, []string{path}
		files.Reading.VectorField = "" // only the candidates' vectors are compared
		s.inputs = append(s.inputs, files)
	}
}

// namedRuns reads a flag's NAME=RUN values.
func (in *invocation) namedRuns(flag string) (all []bridge.Inputs, err error) {
	paths, err := pairs(flag, in.StringSlice(flag))
	for _, name := range slices.Sorted(maps.Keys(paths)) {
		files := in.files()
		files.Run, files.RunName = paths[name], name
		all = append(all, files)
	}
	return all, err
}
