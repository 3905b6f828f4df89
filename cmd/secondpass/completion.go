package main

import (
	"io"
	"strings"
	"text/template"

	"github.com/urfave/cli/v2"
)

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a script that completes commands and flags in your shell",
		ArgsUsage: "bash|zsh|fish",
		Description: `Add the line for your shell to its start-up file:

   source <(secondpass completion bash)
   source <(secondpass completion zsh)
   secondpass completion fish | source`,
		Action: action(runCompletion),
	}
}

// The scripts list every word themselves, so that pressing Tab never runs a command.
var completionScripts = template.Must(template.New("").Parse(`
{{- define "cases"}}
{{- range .}}
    {{.Pattern}}) choices='{{.Subcommands}}' flags='{{.Flags}}' ;;
{{- end}}
{{- end}}

{{- define "bash" -}}
_secondpass() {
  local word=${COMP_WORDS[COMP_CWORD]} choices flags
  case "${COMP_WORDS[*]:1:COMP_CWORD-1} " in{{template "cases" .}}
  esac
  [[ $word == -* ]] && choices=$flags
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _secondpass secondpass
{{end}}

{{- define "zsh" -}}
_secondpass() {
  local choices flags
  case "${words[2,CURRENT-1]} " in{{template "cases" .}}
  esac
  [[ $PREFIX == -* ]] && choices=$flags
  compadd -- ${=choices} || _files
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
compdef _secondpass secondpass
{{end}}`))

func runCompletion(in *invocation) error {
	args, err := in.operands(1, 1)
	if err != nil {
		return err
	}
	return in.write(func(w io.Writer) error {
		switch shell := args[0]; shell {
		case "bash", "zsh":
			return completionScripts.ExecuteTemplate(w, shell, completions("", in.App.VisibleFlags(), in.App.VisibleCommands()))
		case "fish":
			script, err := in.App.ToFishCompletion()
			if err == nil {
				_, err = io.WriteString(w, script)
			}
			return err
		default:
			return usagef("unknown shell %q: use bash, zsh or fish", shell)
		}
	})
}

// A completion is what may follow the words that match a shell pattern.
type completion struct{ Pattern, Subcommands, Flags string }

// completions lists a command's subcommands before the command, because a shell
// takes the first pattern that matches.
func completions(path string, flags []cli.Flag, subcommands []*cli.Command) []completion {
	var (
		all                     []completion
		commandNames, flagNames []string
	)
	for _, command := range subcommands {
		commandNames = append(commandNames, command.Name)
		if command.Name != "help" {
			all = append(all, completions(path+command.Name+" ", command.VisibleFlags(), command.VisibleCommands())...)
		}
	}
	for _, flag := range flags {
		flagNames = append(flagNames, "--"+flag.Names()[0])
	}
	return append(all, completion{"'" + path + "'*", strings.Join(commandNames, " "), strings.Join(flagNames, " ")})
}
