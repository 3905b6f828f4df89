package integration

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A block is a fenced piece of a page.
type block struct {
	language string
	file     string // if the fence names one, the block is saved there
	inClone  bool   // whether its commands run in the repository
	text     string
}

var fenced = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$")

func blockOf(match []string) block {
	if match[2] == "clone" {
		return block{language: match[1], inClone: true, text: match[3]}
	}
	return block{language: match[1], file: match[2], text: match[3]}
}

// consoleCommands leaves the output out. A command goes on after a backslash or inside single quotes.
func consoleCommands(text string) (commands []string) {
	continued := false
	for line := range strings.Lines(text) {
		switch {
		case continued:
			commands[len(commands)-1] += line
		case strings.HasPrefix(line, "$ "):
			commands = append(commands, line[len("$ "):])
		default:
			continue
		}
		continued = strings.HasSuffix(line, "\\\n") || strings.Count(commands[len(commands)-1], "'")%2 == 1
	}
	return commands
}

// A script runs a page's blocks in one shell, so that each finds what the last one left.
type script struct {
	strings.Builder
	t       *testing.T
	folder  string // of its own files
	files   int
	outputs []string // a file for each command of a console block
	// local turns what the page says, such as a server's address, into what the test has.
	local *strings.Replacer
	// shown does the reverse.
	shown *strings.Replacer
}

func (s *script) save(text string) string {
	s.files++
	path := filepath.Join(s.folder, fmt.Sprint(s.files))
	check(s.t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

var inBackground = regexp.MustCompile(`(?m)^secondpass serve .*--listen (\S+) &$`)

func (s *script) add(b block) {
	text := s.local.Replace(b.text)
	switch {
	case b.file != "":
		fmt.Fprintf(s, "cp '%s' '%s'\n", s.save(text), b.file)
	case b.inClone:
		fmt.Fprintf(s, "(cd \"$CLONE\"\n%s)\n", text)
	case b.language == "sh":
		s.WriteString(inBackground.ReplaceAllString(text, "$0\ncurl -sf --retry 30 --retry-delay 1 --retry-connrefused http://$1/healthz"))
	case b.language == "console":
		for _, command := range consoleCommands(text) {
			s.outputs = append(s.outputs, s.save(""))
			fmt.Fprintf(s, "{ %s} >'%s' 2>&1\n", command, s.outputs[len(s.outputs)-1])
		}
	case b.language == "sql":
		fmt.Fprintf(s, "rows=$(secondpass sql --db job.db --format json \"$(cat '%s')\")\ntest -n \"$rows\"\n", s.save(text))
	case b.language == "python":
		fmt.Fprintf(s, "python '%s'\n", s.save(text))
	case b.language == "pycon":
		fmt.Fprintf(s, "python -m doctest '%s'\n", s.save(text))
	case b.language != "text" && b.language != "go" && b.language != "java":
		s.t.Errorf("no test runs this block:\n%s", b.text)
	}
}

// withOutputs returns the page with what its console blocks have really printed.
func (s *script) withOutputs(page string) string {
	outputs := s.outputs
	return fenced.ReplaceAllStringFunc(page, func(whole string) string {
		b := blockOf(fenced.FindStringSubmatch(whole))
		if b.language != "console" {
			return whole
		}
		var session strings.Builder
		for _, command := range consoleCommands(b.text) {
			session.WriteString("$ " + command + s.shown.Replace(content(s.t, outputs[0])))
			outputs = outputs[1:]
		}
		return "```console\n" + session.String() + "```"
	})
}
