package store

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
)

// scripts is the SQL that a store runs on, as package sql holds it.
type scripts struct {
	// migrations[n] takes a database from format n to n+1. A released one never changes.
	migrations []string
	// readers[n] shows format n+1 as the latest, to a connection that cannot migrate it.
	readers    []string
	views      string
	aggregates map[string]aggregate
}

// aggregate is one file of features/.
type aggregate struct {
	query  string
	frames []string // those that it reads
}

func loadScripts(files fs.FS) (*scripts, error) {
	s := &scripts{aggregates: map[string]aggregate{}}
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".sql" {
			return err
		}
		text, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		return s.add(name, string(text))
	})
	return s, err
}

// add takes the files in order of name.
func (s *scripts) add(name, text string) error {
	folder, stem := path.Split(strings.TrimSuffix(name, ".sql"))
	switch folder {
	case "migrations/":
		s.migrations = append(s.migrations, text)
	case "migrations/reading/":
		s.readers = append(s.readers, text)
	case "":
		s.views = text
	case "features/":
		frames, err := declaredFrames(text)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		s.aggregates[stem] = aggregate{text, frames}
	}
	return nil
}

// declaredFrames reads an aggregate's line "-- Frames: a, b".
func declaredFrames(query string) ([]string, error) {
	const label = "-- Frames:"
	for line := range strings.Lines(query) {
		list, found := strings.CutPrefix(line, label)
		if !found {
			continue
		}
		frames := strings.Fields(strings.ReplaceAll(list, ",", " "))
		for _, frame := range frames {
			if !slices.ContainsFunc(frameLayouts, func(l frameLayout) bool { return l.name == frame }) {
				return nil, fmt.Errorf("there is no frame %s", frame)
			}
		}
		return frames, nil
	}
	return nil, fmt.Errorf("no line starts with %q", label)
}
