package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

func init() { cli.FlagStringer = describeFlag }

// describeFlag is a flag's line in the help. The library's own spells a
// repeatable flag out four times, which pushes every description off the screen.
func describeFlag(flag cli.Flag) string {
	spelling, usage := flagEntry(flag)
	return spelling + "\t" + usage
}

// usualFlags lists some of flags, for the top of a command's help.
func usualFlags(flags []cli.Flag, names ...string) string {
	var lines strings.Builder
	for _, name := range names {
		i := slices.IndexFunc(flags, func(flag cli.Flag) bool { return flag.Names()[0] == name })
		spelling, usage := flagEntry(flags[i])
		fmt.Fprintf(&lines, "   %-19s%s\n", spelling, usage)
	}
	return "Most jobs need only these flags:\n\n" + lines.String() + "\n"
}

func flagEntry(flag cli.Flag) (spelling, usage string) {
	documented, ok := flag.(cli.DocGenerationFlag)
	if !ok {
		return "", ""
	}
	var names []string
	for _, name := range flag.Names() {
		names = append(names, strings.Repeat("-", min(len(name), 2))+name)
	}
	spelling, usage = strings.Join(names, ", "), documented.GetUsage()
	if documented.TakesValue() {
		placeholder := "VALUE"
		if parts := strings.Split(usage, "`"); len(parts) > 2 {
			placeholder = parts[1]
		}
		spelling += " " + placeholder
		if repeats(flag) {
			usage += "; may be repeated"
		}
		if value := documented.GetDefaultText(); value != "" {
			usage += " (default: " + strings.ReplaceAll(value, `"`, "") + ")"
		}
	}
	return spelling, strings.ReplaceAll(usage, "`", "")
}
