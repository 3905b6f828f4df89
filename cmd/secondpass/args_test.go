package main

import (
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestParseCommandLine(t *testing.T) {
	app := &cli.App{Name: "sp", Commands: []*cli.Command{
		evalCommand(),
		{Name: "import", Subcommands: []*cli.Command{{Name: "run", Flags: []cli.Flag{outputFlag()}}}},
	}}
	for typed, want := range map[string]string{
		"eval a b -q":               "sp eval --per-topic=true -- a b",
		"eval -M100 a -l 2 -":       "sp eval --depth=100 --level=2 -- a -",
		"eval -qcm P.5,10 -mmap":    "sp eval --per-topic --complete --measure=P.5,10 --measure=map",
		"eval -level=2 -oa=b":       "sp eval --level=2 --output=a=b",
		"eval -o -q -- -c --help":   "sp eval --output=-q -- -c --help",
		"eval a -q --help --absent": "sp eval --help",
		"import run a -o b":         "sp import run --output=b -- a",
		"import walk":               `unknown command "walk": use run`,
		"eval -o":                   "-o needs a value",
		"eval -o a --output b":      "--output may be given only once",
		"eval -qz":                  "unknown flag -z",
		"eval --meassure map":       "unknown flag --meassure: did you mean --measure?",
		"eval --zebra":              "unknown flag --zebra",
		"eval -=":                   "unknown flag -",
	} {
		var got string
		if line, err := parseCommandLine(app, strings.Fields(typed)); err != nil {
			got = err.Error()
		} else {
			got = strings.Join(line.args, " ")
		}
		if got != want {
			t.Errorf("%s\n got %s\nwant %s", typed, got, want)
		}
	}
}
