// Command coordinator runs Monte Carlo studies and reports their results.
package main

import (
	"os"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/cli"
)

// commands is filled by the file of each command.
var commands []kong.Option

// register adds a command, whose grammar has its flags and a method Run.
func register(name, help string, grammar any) {
	commands = append(commands, kong.DynamicCommand(name, help, "", grammar))
}

func main() {
	const description = "Run Monte Carlo studies of tests in cointegrated VARs, and report their results."
	var grammar struct{ cli.Common }
	options := append(commands, cli.Completion(), kong.PostBuild(arrangeHelp))
	os.Exit(cli.Main("coordinator", description, &grammar, options...))
}

// helpGroups give the order of the commands in --help.
var helpGroups = []struct {
	title    string
	commands []string
}{
	{title: "Run a study:", commands: []string{"run", "submit", "status", "cancel"}},
	{title: "Write a study:", commands: []string{"list", "new", "statistic", "check", "schema"}},
	{title: "Read its results:", commands: []string{"report", "plot", "compare", "surface", "export", "replay"}},
}

// arrangeHelp sorts the commands into helpGroups, and puts any others last.
func arrangeHelp(parser *kong.Kong) error {
	others := parser.Model.Children
	var arranged []*kong.Node
	for _, group := range helpGroups {
		for _, name := range group.commands {
			i := slices.IndexFunc(others, func(command *kong.Node) bool { return command.Name == name })
			if i < 0 {
				continue
			}
			others[i].Group = &kong.Group{Key: group.title, Title: group.title}
			arranged = append(arranged, others[i])
			others = slices.Delete(others, i, i+1)
		}
	}
	for _, command := range others {
		command.Group = &kong.Group{Key: "others", Title: "Other commands:"}
	}
	parser.Model.Children = append(arranged, others...)
	return nil
}
