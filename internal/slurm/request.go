package slurm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Request asks for the jobs of a study.
type Request struct {
	// Definition is the study, in a form that the Coordinator command gets back from Supervise.
	Definition []byte
	// Coordinator and Worker are the commands that the jobs run. StandIn is the
	// one with which a worker's job coordinates while the coordinator's is away.
	Coordinator, Worker, StandIn []string
	// Workers is how many to add, each with CPUs.
	Workers, CPUs, CoordinatorCPUs int
	// Time limits each job, in Slurm's syntax.
	Time string
	// Options go to sbatch for every job, and CoordinatorOptions after them for that one.
	Options, CoordinatorOptions []string
}

const (
	// maxWorkers is Slurm's largest MaxArraySize, and maxCPUs its largest --cpus-per-task.
	maxWorkers = 4_000_001
	maxCPUs    = 65_533
)

var timeLimit = regexp.MustCompile(`^(?i:(\d+-)?\d+(:\d+){0,2}|unlimited|infinite)$`)

// These say why an option or a variable of sbatch cannot be used.
const (
	whyName   = "the study's jobs are found by the name that submit gives them"
	whyArray  = "--workers sets the size of the array"
	whyLogs   = "the logs are kept beside the store"
	whyNoWait = "submit has more than one job to queue"
)

// reserved lists the sbatch options that would break what submit promises.
var reserved = []struct{ short, long, why string }{
	{short: "-J", long: "--job-name", why: whyName},
	{short: "-a", long: "--array", why: whyArray},
	{short: "-o", long: "--output", why: whyLogs},
	{short: "-e", long: "--error", why: whyLogs},
	{short: "-W", long: "--wait", why: whyNoWait},
	{short: "-Q", long: "--quiet", why: "submit needs the job's id"},
	{long: "--wrap", why: "submit writes the scripts"},
	{long: "--test-only", why: "--dry-run shows what would be submitted"},
}

// Validate names the first flag that is wrong.
func (r Request) Validate() error {
	switch {
	case r.Workers < 1 || r.Workers > maxWorkers:
		return fmt.Errorf("--workers must be from 1 to %d, not %d", maxWorkers, r.Workers)
	case r.CPUs < 1 || r.CPUs > maxCPUs:
		return fmt.Errorf("--cpus must be from 1 to %d, not %d", maxCPUs, r.CPUs)
	case !timeLimit.MatchString(r.Time):
		return fmt.Errorf("--time %q is not in Slurm's syntax: "+
			"minutes, hours:minutes:seconds or days-hours, such as 90, 8:00:00 or 2-12", r.Time)
	}
	if err := validateOptions(r.Options); err != nil {
		return err
	}
	return validateOptions(r.CoordinatorOptions)
}

func validateOptions(options []string) error {
	for i, option := range options {
		// sbatch would take any other word for the script.
		isValue := i > 0 && strings.HasPrefix(options[i-1], "-") && !strings.Contains(options[i-1], "=")
		if option == "--" || option == "-" || !strings.HasPrefix(option, "-") && !isValue {
			return fmt.Errorf("%q is not an option for sbatch; write them as in --partition=short", option)
		}
		name, _, _ := strings.Cut(option, "=")
		for _, o := range reserved {
			// sbatch accepts the start of a long option.
			if len(name) > 3 && strings.HasPrefix(o.long, name) || o.short != "" && strings.HasPrefix(name, o.short) {
				return fmt.Errorf("sbatch's %s cannot be used: %s", o.long, o.why)
			}
		}
	}
	return nil
}

func asksForMemory(option string) bool {
	name, _, _ := strings.Cut(option, "=")
	return name == "--mem" || strings.HasPrefix(name, "--mem-per-")
}

// optionsFor relies on the last of two like options winning. The ways to ask
// for memory exclude each other instead, so the coordinator's own replaces the others.
func (r Request) optionsFor(who role) []string {
	if who == worker {
		return r.Options
	}
	var options []string
	ownMemory := slices.ContainsFunc(r.CoordinatorOptions, asksForMemory)
	for i := 0; i < len(r.Options); i++ {
		option := r.Options[i]
		if !ownMemory || !asksForMemory(option) {
			options = append(options, option)
		} else if !strings.Contains(option, "=") {
			i++
		}
	}
	return append(options, r.CoordinatorOptions...)
}
