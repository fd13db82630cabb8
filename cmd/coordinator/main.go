// Command coordinator runs Monte Carlo studies and reports their results.
package main

import (
	"os"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/cli"
)

// commands is filled by the file of each command.
var commands []kong.Option

func main() {
	var grammar struct{ cli.Common }
	os.Exit(cli.Main("coordinator", "Run Monte Carlo studies of tests in cointegrated VARs, and report their results.", &grammar, append(commands, cli.Completion())...))
}
