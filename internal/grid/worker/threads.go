package worker

import (
	"os"
	"runtime"
	"strconv"

	"github.com/cointgrid/cointgrid/internal/grid/wire"
)

// allocations are the variables in which Slurm, PBS, Grid Engine and LSF state a job's CPUs.
var allocations = []string{
	"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC",
}

// AllowedThreads is the number of CPUs that this process may keep busy. The Go
// runtime knows the affinity mask and the cgroup's quota; a batch system that
// enforces neither still states its allocation.
func AllowedThreads() int { return allowedThreads(os.Getenv, runtime.GOMAXPROCS(0)) }

func allowedThreads(getenv func(string) string, usable int) int {
	usable = min(usable, wire.MaxThreads)
	for _, name := range allocations {
		n, err := strconv.Atoi(getenv(name))
		if err == nil && n > 0 {
			return min(n, usable)
		}
	}
	return usable
}
