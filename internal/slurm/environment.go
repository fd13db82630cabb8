package slurm

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

// overruled lists the variables by which sbatch would override what a script asks for.
var overruled = []struct{ name, why string }{
	{name: "SBATCH_NO_REQUEUE", why: "the jobs may be requeued, unless you give --no-requeue after --"},
	{name: "SBATCH_TIMELIMIT", why: "--time sets the limit"},
	{name: "SBATCH_ARRAY_INX", why: whyArray},
	{name: "SBATCH_JOB_NAME", why: whyName},
	{name: "SBATCH_OUTPUT", why: whyLogs},
	{name: "SBATCH_ERROR", why: whyLogs},
	{name: "SBATCH_OPEN_MODE", why: "a requeued job appends to its log"},
	{name: "SBATCH_WAIT", why: whyNoWait},
}

// meddles reports whether a NAME=VALUE of the environment must be kept from
// Slurm's commands: it is overruled, or would filter or reformat their answers.
func meddles(variable string) bool {
	name, _, _ := strings.Cut(variable, "=")
	for _, o := range overruled {
		if name == o.name {
			return true
		}
	}
	return strings.HasPrefix(name, "SQUEUE_") || strings.HasPrefix(name, "SCANCEL_") || name == "SLURM_TIME_FORMAT"
}

func commandEnvironment() []string { return slices.DeleteFunc(os.Environ(), meddles) }

// noteOverruled tells the user which of their settings have no effect.
func noteOverruled(notes io.Writer) {
	for _, o := range overruled {
		_, set := os.LookupEnv(o.name)
		if set {
			fmt.Fprintf(notes, "note: %s is ignored: %s\n", o.name, o.why)
		}
	}
}
