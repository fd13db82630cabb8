package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// completeCommand is what the shell's completion function calls, with the words typed so far.
const completeCommand = "__complete"

// Suggestions has the words that are offered for an argument or flag with the tag suggest:"NAME".
var Suggestions = map[string]func() []string{}

// Completion is the command that prints a shell's completion script.
func Completion() kong.Option {
	const help = "Print a script that makes a shell complete coordinator, worker and vecm."
	return kong.DynamicCommand("completion", help, "", &completionCommand{})
}

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"One of ${enum}."`
}

var completionScripts = map[string]string{
	"bash": `_cointgrid() {
  local IFS=$'\n'
  COMPREPLY=($("$1" __complete "${COMP_WORDS[@]:1:COMP_CWORD}"))
  # Files are offered beside shipped studies, and where nothing else is.
  [[ $COMPREPLY && $COMPREPLY != */* ]] || COMPREPLY+=($(compgen -f -- "$2"))
}
complete -o filenames -F _cointgrid coordinator worker vecm
`,
	"zsh": `_cointgrid() { compadd -- ${(f)"$(${words[1]} __complete "${(@)words[2,CURRENT]}")"}; _files }
compdef _cointgrid coordinator worker vecm
`,
	"fish": `for name in coordinator worker vecm
    complete -c $name -a "($name"' __complete (commandline -opc)[2..] (commandline -ct | string collect --allow-empty))'
end
`,
}

func (c *completionCommand) Run() error {
	_, err := fmt.Print(completionScripts[c.Shell])
	return err
}

// complete returns what the last word may become, one to a line. The shell adds file names.
func complete(node *kong.Node, words []string) string {
	if len(words) == 0 {
		return ""
	}
	// bash makes three words of --format=csv.
	isEquals := func(word string) bool { return word == "=" }
	if isEquals(words[len(words)-1]) {
		words = append(words, "")
	}
	words = slices.DeleteFunc(words, isEquals)
	last, earlier := words[len(words)-1], words[:len(words)-1]
	var candidates []string
	for _, child := range node.Children {
		if len(earlier) > 0 && child.Name == earlier[0] {
			return complete(child, words[1:])
		}
		candidates = append(candidates, child.Name)
	}
	if len(node.Positional) > 0 && len(earlier) == 0 {
		candidates = valuesOf(node.Positional[0])
	}
	for _, flag := range slices.Concat(node.AllFlags(true)...) {
		if len(earlier) > 0 && earlier[len(earlier)-1] == "--"+flag.Name && !flag.IsBool() {
			candidates = valuesOf(flag.Value)
			break
		}
		if strings.HasPrefix(last, "-") {
			candidates = append(candidates, "--"+flag.Name)
		}
	}
	var lines strings.Builder
	for _, candidate := range candidates {
		if strings.HasPrefix(candidate, last) {
			lines.WriteString(candidate + "\n")
		}
	}
	return lines.String()
}

func valuesOf(v *kong.Value) []string {
	suggest := Suggestions[v.Tag.Get("suggest")]
	if suggest != nil {
		return suggest()
	}
	return strings.FieldsFunc(v.Enum, func(r rune) bool { return r == ',' })
}
