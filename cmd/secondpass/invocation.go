package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
	"secondpass/internal/output"
	"secondpass/internal/record"
)

// An invocation is one run of a command: its flags, and its way to the user.
type invocation struct {
	*cli.Context
	ctx      context.Context // cancelled by Ctrl-C
	progress *output.Progress
	inputs   []string       // files that no output may replace
	topics   []record.Topic // those of looseFileFlags, once read
}

// A usageError is a fault in the command line that a command found itself.
type usageError struct{ error }

// A failure is an error in a command's work. Any other error is one of usage.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// action adapts the body of a command to urfave/cli.
func action(body func(*invocation) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		in := &invocation{Context: c, ctx: c.Context, progress: output.NewProgress(c.App.ErrWriter)}
		defer in.progress.Clear()
		err := body(in)
		_, ours := errors.AsType[usageError](err)
		if _, theirs := errors.AsType[*bridge.UsageError](err); err == nil || ours || theirs {
			return err
		}
		return failure{err}
	}
}

const many = 1 << 30

// operands returns the arguments that are not flags, if their number is right.
func (in *invocation) operands(least, most int) ([]string, error) {
	switch n := in.NArg(); {
	case n < least:
		return nil, usagef("too few arguments: %s takes %s", in.Command.Name, in.Command.ArgsUsage)
	case n > most:
		return nil, usagef("unexpected argument %q", in.Args().Get(most))
	}
	return in.Args().Slice(), nil
}

// choice returns the value of a flag that must be one of choices.
func (in *invocation) choice(flag string, choices ...string) (string, error) {
	value := in.String(flag)
	if !slices.Contains(choices, value) {
		return "", usagef("--%s must be one of %s, not %q", flag, strings.Join(choices, ", "), value)
	}
	return value, nil
}

// protect declares the command's input files and checks -o against them, so
// that a bad name is refused before any work is done.
func (in *invocation) protect(inputs ...string) error {
	in.inputs = append(in.inputs, inputs...)
	if first := slices.Index(in.inputs, "-"); first >= 0 && slices.Contains(in.inputs[first+1:], "-") {
		return usagef("only one input can come from standard input")
	}
	return output.CheckTarget(in.String("output"), in.inputs)
}

// write sends the command's result to -o, or else to standard output.
func (in *invocation) write(content func(io.Writer) error) error {
	return in.writeFile(in.String("output"), content)
}

func (in *invocation) writeRun(format, tag string, produce func(emit func(record.Ranking) error) error) error {
	return in.write(func(w io.Writer) error { return output.WriteRun(w, format, tag, produce) })
}

func (in *invocation) writeFile(path string, content func(io.Writer) error) error {
	in.progress.Clear()
	return output.WriteFile(path, in.App.Writer, in.inputs, func(w io.Writer) error {
		if err := content(w); err != nil {
			return err
		}
		return in.ctx.Err() // an interrupted command leaves the old file
	})
}

// warn prints a warning on standard error.
func (in *invocation) warn(message string) {
	in.progress.Clear()
	say(in.App.ErrWriter, "warning: "+message)
}

func outputFlag() cli.Flag {
	return &cli.PathFlag{Name: "output", Aliases: []string{"o"}, Usage: "write to `FILE`, not standard output; .gz and .zst compress"}
}

var parquetName = regexp.MustCompile(`(?i)\.parquet(?:\.gz|\.zst)?$`)

// outputFormat is that of --format, or else Parquet if -o names such a file.
func (in *invocation) outputFormat(choices ...string) (string, error) {
	if !in.IsSet("format") && parquetName.MatchString(in.String("output")) {
		return "parquet", nil
	}
	return in.choice("format", choices...)
}

// formatFlag chooses among formats, of which the first is the default.
func formatFlag(formats ...string) cli.Flag {
	return &cli.StringFlag{Name: "format", Value: formats[0], Usage: "write as `FORMAT`: " + strings.Join(formats, ", ")}
}
