// Command vecm applies the estimators and tests of a study to the user's own data.
package main

import (
	"os"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
)

// commands is filled by the file of each command.
var commands []kong.Option

// register adds a command, whose grammar has its flags and a Run method.
func register(name, help string, grammar any) {
	commands = append(commands, kong.DynamicCommand(name, help, "", grammar))
}

// words are the lists and sentences that are too long for a flag's tag.
var words = kong.Vars{
	"cases":      strings.Join(estimators.None.Choices(), ","),
	"schemes":    strings.Join(bootstrap.Resample.Choices(), ","),
	"lag_choice": "Choose the lag order, from 1 up to --lags, by aic, hq, bic or maic.",
	"errors":     "One of " + strings.Join(bootstrap.Resample.Choices(), ", ") + ". Default: resample.",
	"methods": "Any of asymptotic, reinsel-ahn, bartlett, bootstrap, fdb1, fdb2, bootstrap-bartlett and double. " +
		"Default: asymptotic.",
	"estimates": "The parameters of the bootstrap and of a Bartlett factor: restricted, unrestricted or swensen. " +
		"Default: unrestricted for known vectors, else restricted.",
	"hypothesis": "The null as in a study, such as '{known: [a - b]}'. " +
		"Its keys are known, beta, alpha, vectors and rank.",
	"parameters":   "restricted,unrestricted,swensen",
	"shocks":       "forecast-error,orthogonal,generalised,permanent-transitory",
	"intervals":    "hall,percentile,delta",
	"interval":     "hall or percentile, from a bootstrap, or delta for the delta method. Default: hall.",
	"share_shocks": "orthogonal,generalised,permanent-transitory",
	"shock":        "forecast-error, orthogonal, generalised or permanent-transitory. Default: forecast-error.",
	"corrections":  "none,reinsel-ahn,bartlett",
	"estimators":   "ml,egls,two-stage,ls,minnesota",
	"correction":   "A small-sample correction of every test: none, reinsel-ahn or bartlett. Default: none.",

	"case":      "One of " + strings.Join(estimators.None.Choices(), ", ") + ". Default: constant.",
	"estimator": "One of ml, egls, two-stage, ls and minnesota. Default: ml.",
}

func main() { os.Exit(execute()) }

func execute() (code int) {
	const summary = "Fit and test a cointegrated VAR on your own data."
	var grammar struct{ cli.Common }
	return cli.Main("vecm", summary, &grammar, append(commands, words)...)
}
