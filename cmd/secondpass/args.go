package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// A commandLine is the user's arguments, rewritten for urfave/cli. That library
// stops reading flags at the first file name and knows nothing of -M100 or -qc.
type commandLine struct {
	path []string // "secondpass", then the command and its subcommand
	args []string // the path, --flag=value for each flag, "--", then the operands

	command  *cli.Command
	given    map[string]bool
	operands []string
	help     bool
}

// parseCommandLine reads args as GNU getopt would. Even with an error, the
// result has the path so far.
func parseCommandLine(app *cli.App, args []string) (*commandLine, error) {
	line := &commandLine{given: map[string]bool{}}
	line.enter(&cli.Command{Name: app.Name, Flags: app.Flags, Subcommands: app.Commands})
	for len(args) > 0 && !line.help {
		arg := args[0]
		args = args[1:]
		var err error
		switch {
		case arg == "--":
			for _, operand := range args {
				if err := line.addOperand(operand); err != nil {
					return line, err
				}
			}
			args = nil
		case arg == "-h" || arg == "-help" || arg == "--help":
			line.help = true
		case strings.HasPrefix(arg, "-") && arg != "-":
			args, err = line.addFlag(arg, args)
		default:
			err = line.addOperand(arg)
		}
		if err != nil {
			return line, err
		}
	}
	if line.help {
		line.args = append(slices.Clone(line.path), "--help")
	} else if len(line.operands) > 0 {
		line.args = slices.Concat(line.args, []string{"--"}, line.operands)
	}
	return line, nil
}

func (l *commandLine) enter(command *cli.Command) {
	l.command, l.path, l.args = command, append(l.path, command.Name), append(l.args, command.Name)
}

func (l *commandLine) addOperand(arg string) error {
	choices := l.command.Subcommands
	if len(choices) == 0 {
		l.operands = append(l.operands, arg)
		return nil
	}
	var names []string
	for _, command := range choices {
		if command.HasName(arg) {
			l.enter(command)
			return nil
		}
		names = append(names, command.Name)
	}
	return fmt.Errorf("unknown command %q: use %s", arg, strings.Join(names, ", "))
}

// addFlag reads one flag or a cluster of short ones, and returns the arguments
// that are left.
func (l *commandLine) addFlag(arg string, rest []string) ([]string, error) {
	typed, value, hasValue := strings.Cut(arg, "=")
	flag := l.findFlag(strings.TrimLeft(typed, "-"))
	if flag == nil && arg[1] != '-' && len(arg) > 2 {
		if flag = l.findFlag(arg[1:2]); flag != nil && !takesValue(flag) {
			l.args = append(l.args, "--"+flag.Names()[0])
			return l.addFlag("-"+arg[2:], rest)
		}
		value, hasValue = arg[2:], true
	}
	if flag == nil {
		return nil, l.unknownFlag(typed)
	}
	name := flag.Names()[0]
	switch {
	case l.given[name] && takesValue(flag) && !repeats(flag):
		return nil, fmt.Errorf("--%s may be given only once", name)
	case hasValue:
	case !takesValue(flag):
		value = "true"
	case len(rest) == 0:
		return nil, fmt.Errorf("%s needs a value", typed)
	default:
		value, rest = rest[0], rest[1:]
	}
	l.given[name], l.args = true, append(l.args, "--"+name+"="+value)
	return rest, nil
}

func (l *commandLine) findFlag(name string) cli.Flag {
	name = cmp.Or(trecEvalLongOptions[name], name)
	for _, flag := range l.command.Flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

func (l *commandLine) unknownFlag(typed string) error {
	if name := strings.TrimLeft(typed, "-"); len(name) > 2 {
		// The library always has a suggestion; one that starts differently is seldom right.
		if nearest := cli.SuggestFlag(l.command.Flags, name, true); strings.HasPrefix(nearest, "--"+name[:2]) {
			return fmt.Errorf("unknown flag %s: did you mean %s?", typed, nearest)
		}
	}
	return fmt.Errorf("unknown flag %s", typed)
}

func takesValue(flag cli.Flag) bool {
	documented, ok := flag.(cli.DocGenerationFlag)
	return ok && documented.TakesValue()
}

func repeats(flag cli.Flag) bool {
	slice, ok := flag.(cli.DocGenerationSliceFlag)
	return ok && slice.IsSliceFlag()
}
