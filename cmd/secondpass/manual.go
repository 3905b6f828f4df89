package main

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/cpuguy83/go-md2man/v2/md2man"
	"github.com/urfave/cli/v2"
)

func manualCommand() *cli.Command {
	return &cli.Command{
		Name:  "manual",
		Usage: "print the reference to every command, flag, ranker, feature and setting",
		Description: `Example:

   secondpass manual --format man -o secondpass.1`,
		Flags:  []cli.Flag{formatFlag("markdown", "man"), outputFlag()},
		Action: action(runManual),
	}
}

const (
	markdownHead = "# Commands, features and settings\n\nThis page is the output of `secondpass manual`.\n\n"
	manHead      = "# SECONDPASS 1 \"\" \"secondpass %s\"\n\n## NAME\n\nsecondpass - %s\n\n## SYNOPSIS\n\n`%s`\n\n"
)

func runManual(in *invocation) error {
	if _, err := in.operands(0, 0); err != nil {
		return err
	}
	format, err := in.choice("format", "markdown", "man")
	if err != nil {
		return err
	}
	// The running app's commands have gained the library's own flags.
	body, err := manualBody(commands(), format == "man")
	if err != nil {
		return err
	}
	page := []byte(markdownHead + body)
	if format == "man" {
		page = md2man.Render(fmt.Appendf(nil, manHead+"%s", in.App.Version, in.App.Usage, in.App.UsageText, body))
	}
	return in.write(func(w io.Writer) error {
		_, err := w.Write(page)
		return err
	})
}

// A manual is Markdown that also makes a good man page, so it has lists and no tables.
type manual struct {
	strings.Builder
	// withExamples is for the man page. In the repository, the guides have the examples.
	withExamples bool
	// groups has the flags of a job by their category. They are described once, for all commands.
	groups     map[string][]cli.Flag
	categories []string
}

func manualBody(commands []*cli.Command, withExamples bool) (string, error) {
	m := &manual{withExamples: withExamples, groups: map[string][]cli.Flag{}}
	for _, flag := range slices.Concat(rankerFlags(), jobFlags()) {
		category := flag.(cli.CategorizableFlag).GetCategory()
		if m.groups[category] == nil {
			m.categories = append(m.categories, category)
		}
		m.groups[category] = append(m.groups[category], flag)
	}
	m.WriteString("## Commands\n\n")
	m.commands("", commands)
	m.WriteString("## Shared flags\n")
	for _, category := range m.categories {
		fmt.Fprintf(m, "\n### %s\n\n", category)
		m.flags(m.groups[category])
	}
	rankers, err := rankerTable()
	m.list("Rankers", rankers.Rows)
	m.list("Features", featureTable().Rows)
	var settings [][]string
	for _, row := range settingTable().Rows {
		settings = append(settings, []string{row[0] + "=" + row[1], row[2]})
	}
	m.list("Settings and their defaults", settings)
	return m.String(), err
}

func (m *manual) commands(parent string, commands []*cli.Command) {
	for _, command := range commands {
		name := parent + command.Name
		synopsis := strings.TrimSpace("secondpass " + name + " " + command.ArgsUsage)
		fmt.Fprintf(m, "### %s\n\n`%s`: %s.\n\n", name, synopsis, literal(command.Usage))
		m.description(command.Description)
		m.commandFlags(command.Flags)
		m.commands(name+" ", command.Subcommands)
	}
}

var examplesAtEnd = regexp.MustCompile(`(?s)(^|\n\n)Examples?:\n.*`)

// description turns the help's indented lines into code.
func (m *manual) description(text string) {
	if !m.withExamples {
		text = examplesAtEnd.ReplaceAllString(text, "")
	}
	if text == "" {
		return
	}
	for line := range strings.SplitSeq(text, "\n") {
		if strings.HasPrefix(line, "   ") {
			fmt.Fprintf(m, " %s\n", line)
		} else {
			fmt.Fprintln(m, literal(line))
		}
	}
	m.WriteString("\n")
}

// commandFlags describes a command's own flags, and only names the shared ones.
func (m *manual) commandFlags(flags []cli.Flag) {
	own := slices.Clone(flags)
	var shared []string
	for _, category := range m.categories {
		var taken []string
		for _, flag := range m.groups[category] {
			i := slices.IndexFunc(own, func(f cli.Flag) bool { return describeFlag(f) == describeFlag(flag) })
			if i >= 0 {
				own = slices.Delete(own, i, i+1)
				taken = append(taken, "`--"+flag.Names()[0]+"`")
			}
		}
		if len(taken) == len(m.groups[category]) {
			taken = []string{"all of *" + category + "*"}
		}
		shared = append(shared, taken...)
	}
	m.flags(own)
	if len(shared) > 0 {
		fmt.Fprintf(m, "- Of the shared flags: %s\n", strings.Join(shared, ", "))
	}
	if len(flags) > 0 {
		m.WriteString("\n")
	}
}

func (m *manual) flags(flags []cli.Flag) {
	for _, flag := range flags {
		m.item(flagEntry(flag))
	}
}

func (m *manual) list(title string, rows [][]string) {
	fmt.Fprintf(m, "\n## %s\n\n", title)
	for _, row := range rows {
		m.item(row[0], row[1])
	}
}

func (m *manual) item(name, about string) { fmt.Fprintf(m, "- `%s`: %s\n", name, literal(about)) }

var markup = regexp.MustCompile("[\\\\*`<\\[]")

// literal keeps help text from being read as Markdown.
func literal(text string) string { return markup.ReplaceAllString(text, `\$0`) }
