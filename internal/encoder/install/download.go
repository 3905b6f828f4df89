package install

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// A fetch is a command that leaves a package in its working folder.
type fetch struct {
	tool, item string
	brings     []part
	programs   [][]string // ways to start the tool
	arguments  []string
}

func byMaven(artifact string, brings ...part) fetch {
	return fetch{"mvn", artifact, brings, [][]string{{"mvn"}},
		[]string{"--batch-mode", "--quiet", "-Dstyle.color=never", "dependency:copy", "-Dartifact=" + artifact, "-DoutputDirectory=."}}
}

// fetches are in order of preference: the wheel is a quarter of the jar's size.
// It is only downloaded, so none of its code runs.
var fetches = []fetch{
	{"pip", runtimePackage, []part{library}, [][]string{{"pip"}, {"pip3"}, {"python3", "-m", "pip"}},
		[]string{"download", "--quiet", "--disable-pip-version-check", "--no-deps", "--only-binary=:all:",
			"--python-version", wheelPython, "--platform", platform.wheel, runtimePackage}},
	byMaven(runtimeArtifact, library),
	byMaven(modelArtifact, model, tokenizer),
}

// download reports the fetches that failed only if something is still missing.
func (in *installer) download(ctx context.Context) error {
	var failures []error
	for _, f := range fetches {
		if in.lacksAny(f.brings) && (in.Tool == "" || in.Tool == f.tool) && ctx.Err() == nil {
			failures = append(failures, in.fetch(ctx, f))
		}
	}
	if len(in.missing) == 0 {
		return nil
	}
	return errors.Join(failures...)
}

func (in *installer) lacksAny(parts []part) bool {
	return slices.ContainsFunc(in.missing, func(missing part) bool {
		return slices.ContainsFunc(parts, func(p part) bool { return p.path == missing.path })
	})
}

func (in *installer) fetch(ctx context.Context, f fetch) error {
	way := slices.IndexFunc(f.programs, func(program []string) bool {
		_, err := exec.LookPath(program[0])
		return err == nil
	})
	if way < 0 {
		return fmt.Errorf("%s is not on PATH, so it cannot fetch %s", f.tool, f.item)
	}
	work, err := os.MkdirTemp("", "secondpass-install-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	in.Tell("fetching " + f.item + " with " + f.tool)
	words := slices.Concat(f.programs[way], f.arguments)
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Dir = work
	said, err := command.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%s could not fetch %s (%w): %.600s", f.tool, f.item, err, strings.TrimSpace(string(said)))
	}
	return in.takeAll(ctx, []string{work})
}
