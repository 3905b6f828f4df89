package main

import (
	"strings"

	"github.com/urfave/cli/v2"
)

func init() { cli.FlagStringer = describeFlag }

// describeFlag is a flag's line in the help. The library's own spells a
// repeatable flag out four times, which pushes every description off the screen.
func describeFlag(flag cli.Flag) string {
	documented, ok := flag.(cli.DocGenerationFlag)
	if !ok {
		return ""
	}
	var names []string
	for _, name := range flag.Names() {
		names = append(names, strings.Repeat("-", min(len(name), 2))+name)
	}
	spelling, usage := strings.Join(names, ", "), documented.GetUsage()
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
	return spelling + "\t" + strings.ReplaceAll(usage, "`", "")
}
