// Command vecm applies the estimators and tests of a study to the user's own data.
package main

import (
	"os"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/cli"
)

// commands is filled by the file of each command.
var commands []kong.Option

func main() { os.Exit(execute()) }

func execute() (code int) {
	var grammar struct{ cli.Common }
	return cli.Main("vecm", "Fit and test a cointegrated VAR on your own data.", &grammar, commands...)
}
