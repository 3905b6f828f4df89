// Secondpass reranks the runs of Indri and Lucene, expands their queries and
// evaluates the result. Run it without arguments for a list of commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"secondpass/internal/output"
)

// commands lists the commands in the order in which help shows them.
func commands() []*cli.Command {
	return []*cli.Command{
		demoCommand(),
		rerankCommand(),
		importCommand(),
		removeCommand(),
		infoCommand(),
		featuresCommand(),
		sqlCommand(),
		explainCommand(),
		expandCommand(),
		countsCommand(),
		timelineCommand(),
		evalCommand(),
		compareCommand(),
		ablateCommand(),
		agreeCommand(),
		trainCommand(),
		fuseCommand(),
		serveCommand(),
		encoderCommand(),
		exportCommand(),
		listCommand(),
		benchCommand(),
		completionCommand(),
		manualCommand(),
	}
}

const (
	exitOK          = 0
	exitBadInput    = 1
	exitBadUsage    = 2
	exitInterrupted = 130
)

func main() {
	paceCollector()
	// Catching SIGPIPE turns a closed pipe into an error, so that deferred clean-up runs.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run carries out a command line and returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	app := newApp(stdout, stderr)
	line, err := parseCommandLine(app, args)
	if err == nil {
		err = app.RunContext(ctx, line.args)
	}
	_, failed := errors.AsType[failure](err)
	switch {
	case err == nil || readerLeft(err):
		return exitOK
	case ctx.Err() != nil:
		say(stderr, "interrupted")
		return exitInterrupted
	case failed:
		say(stderr, err.Error())
		return exitBadInput
	}
	say(stderr, fmt.Sprintf("%v\nRun '%s --help' for usage.", err, strings.Join(line.path, " ")))
	return exitBadUsage
}

func newApp(stdout, stderr io.Writer) *cli.App {
	app := &cli.App{
		Name:                      "secondpass",
		Usage:                     "rerank the runs of Indri, Lucene, Solr and OpenSearch",
		UsageText:                 "secondpass COMMAND [options] [arguments]",
		Version:                   version(),
		Commands:                  commands(),
		Writer:                    stdout,
		ErrWriter:                 stderr,
		DisableSliceFlagSeparator: true,                         // -m P.5,10 is one value
		ExitErrHandler:            func(*cli.Context, error) {}, // run decides how to exit
		OnUsageError:              passUsageError,
	}
	configure(app.Commands)
	app.Setup()
	return app
}

func configure(commands []*cli.Command) {
	for _, command := range commands {
		command.OnUsageError = passUsageError
		command.HideHelpCommand = true // a file may be called "help"
		configure(command.Subcommands)
	}
}

// passUsageError keeps the library from printing help among the results.
func passUsageError(_ *cli.Context, err error, _ bool) error { return err }

// readerLeft reports whether standard output was closed early, as by head.
func readerLeft(err error) bool {
	pathErr, ok := errors.AsType[*fs.PathError](err)
	return ok && pathErr.Path == os.Stdout.Name() && errors.Is(err, syscall.EPIPE)
}

// say prints a message that may quote the user's files.
func say(stderr io.Writer, message string) {
	lines := strings.Split(message, "\n")
	for i, line := range lines {
		lines[i] = output.Printable(line)
	}
	fmt.Fprintf(stderr, "secondpass: %s\n", strings.Join(lines, "\n"))
}

// version adds the commit to the release, where the go command has stamped it in.
func version() string {
	const release = "0.1.0"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("%s+%.12s", release, setting.Value)
			}
		}
	}
	return release
}
