package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"secondpass/bridge"
)

// withDB opens --db, or a temporary database if there is none, for the length of use.
func (in *invocation) withDB(options bridge.Options, use func(*bridge.DB) error) error {
	if err := in.protect(in.String("db")); err != nil {
		return err
	}
	options.Workers, options.Warn, options.Progress = in.Int("workers"), in.warn, in.progress.Update
	options.Tell = func(message string) {
		in.progress.Clear()
		say(in.App.ErrWriter, message)
	}
	db, err := bridge.Open(in.ctx, in.String("db"), options)
	if err != nil {
		return err
	}
	return errors.Join(use(db), db.Close())
}

// withJob runs a command that takes jobFlags and the given number of operands.
func (in *invocation) withJob(operands int, use func(*bridge.DB, bridge.Job) error) error {
	if _, err := in.operands(operands, operands); err != nil {
		return err
	}
	job, err := in.job()
	if err != nil {
		return err
	}
	in.inputs = append(in.inputs, pathsOf(job.Inputs...)...)
	return in.withDB(bridge.Options{MustExist: len(pathsOf(job.Inputs...)) == 0}, func(db *bridge.DB) error { return use(db, job) })
}

func requiredDBFlag(usage string) cli.Flag { return &cli.PathFlag{Name: "db", Usage: usage} }

// withStoredDB is withDB for the commands that make no sense without --db.
func (in *invocation) withStoredDB(options bridge.Options, use func(*bridge.DB) error) error {
	if in.String("db") == "" {
		return usagef("give the database with --db")
	}
	return in.withDB(options, use)
}
