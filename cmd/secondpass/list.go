package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"secondpass/internal/output"
	"secondpass/rankers"
)

func listCommand() *cli.Command {
	return &cli.Command{
		Name:      "list",
		Usage:     "list the features, rankers or settings, or print a built-in ranker's model file",
		ArgsUsage: "features|rankers|settings|RANKER",
		Description: `Examples:

   secondpass list features
   secondpass list context > my-context.json`,
		Flags:  []cli.Flag{formatFlag(output.TableFormats...), outputFlag()},
		Action: action(runList),
	}
}

func runList(in *invocation) error {
	operands, err := in.operands(1, 1)
	if err != nil {
		return err
	}
	format, err := in.choice("format", output.TableFormats...)
	if err != nil {
		return err
	}
	var table output.Table
	switch operands[0] {
	case "features":
		table = featureTable()
	case "settings":
		table = settingTable()
	case "rankers":
		if table, err = rankerTable(); err != nil {
			return err
		}
	case rankers.Auto:
		return usagef("%s picks between two models: list %s or %s", rankers.Auto, rankers.Posts, rankers.Text)
	default:
		spec, err := rankers.LoadSpec(operands[0])
		if err != nil {
			return err
		}
		return in.write(spec.Write)
	}
	return in.write(func(w io.Writer) error { return table.Write(w, format) })
}

func featureTable() output.Table {
	table := output.Table{Header: output.Row("feature", "value")}
	for _, f := range rankers.Features() {
		table.Rows = append(table.Rows, output.Row(f.Name, f.About))
	}
	return table
}

func settingTable() output.Table {
	table := output.Table{Header: output.Row("setting", "default", "meaning")}
	for _, s := range rankers.Settings() {
		table.Rows = append(table.Rows, output.Row(s.Name, s.Default, s.About))
	}
	return table
}

func rankerTable() (table output.Table, err error) {
	table.Header = output.Row("ranker", "what it is")
	for _, name := range rankers.Names() {
		spec := rankers.Spec{About: "The default: for each topic, posts, text or engine by what its candidates are."}
		if name != rankers.Auto {
			if spec, err = rankers.LoadSpec(name); err != nil {
				return table, err
			}
		}
		table.Rows = append(table.Rows, output.Row(name, spec.About))
	}
	return table, nil
}
