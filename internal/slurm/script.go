package slurm

import (
	"fmt"
	"strings"
)

// batch is one call of sbatch.
type batch struct {
	role role
	// tasks is the size of the array, or 0 for a plain job.
	tasks int
	// after is the id of a job that must have started first, if any.
	after string
	// added is set for workers whose coordinator is from an earlier submit.
	added bool
}

// spread divides workers among batches like b, each an array of at most limit
// tasks. A limit of 0 is a cluster without arrays.
func (b batch) spread(workers, limit int) (batches []batch) {
	for ; workers > 0; workers -= max(1, limit) {
		b.tasks = min(workers, limit)
		batches = append(batches, b)
	}
	return batches
}

func (s Study) scriptFile(r role) string { return s.file(string(r) + ".sh") }

// arguments holds the paths and the user's words, which an #SBATCH line could not quote safely.
func (s Study) arguments(r Request, b batch) []string {
	args := append([]string{"--parsable"}, r.optionsFor(b.role)...)
	if r.dependency(b) != "" {
		// Of several, sbatch obeys the last.
		args = append(args, "--dependency="+r.dependency(b))
	}
	args = append(args, "--job-name="+s.jobName(b.role), "--output="+s.logPattern(b.role, b.tasks > 0))
	return append(args, s.scriptFile(b.role))
}

// coordinatorBody stays behind the coordinator, for the case that it cannot
// start, or is killed (for memory, say), and so cannot end its workers itself.
const coordinatorBody = `%s &
pid=$! warned=
trap 'warned=1; kill -TERM $pid 2>/dev/null' TERM
while wait $pid; status=$?; kill -0 $pid 2>/dev/null; do :; done
if [ -z "$warned" ] && [ $status != 0 ] && [ $status != 1 ] && [ $status != 3 ]; then
  echo "the coordinator died with status $status, so its workers are cancelled; submit again to go on" >&2
  scancel --user="$(id -u)" --name=%s
fi
exit $status`

func (s Study) script(r Request, b batch) string {
	var text strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&text, format+"\n", args...) }
	command, cpus := r.Worker, r.CPUs
	if b.role == coordinator {
		command, cpus = r.Coordinator, r.CoordinatorCPUs
	}
	line("#!/bin/sh")
	line("#SBATCH --job-name=%s", s.jobName(b.role))
	line("#SBATCH --nodes=1\n#SBATCH --ntasks=1\n#SBATCH --cpus-per-task=%d", cpus)
	line("#SBATCH --time=%s", r.Time)
	line("#SBATCH --requeue\n#SBATCH --open-mode=append")
	if b.tasks > 0 {
		line("#SBATCH --array=0-%d", b.tasks-1)
	}
	line("# sbatch %s", strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(Quote(s.arguments(r, b)...)))
	line(`echo "job $SLURM_JOB_ID starts on $(uname -n) at $(date), after ${SLURM_RESTART_COUNT:-0} requeues"`)
	line("%s --version ||", Quote(command[0]))
	line(`  echo "this node cannot run the %s: %s" >&2`,
		b.role, "it must be on a shared file system and built for $(uname -sm)")
	if b.role == coordinator {
		line(coordinatorBody, Quote(command...), s.jobName(worker))
	} else {
		// With exec, Slurm's SIGTERM reaches the program and not a shell.
		line("exec %s", Quote(command...))
	}
	return text.String()
}

func standInScript(r Request) string { return "#!/bin/sh\nexec " + Quote(r.StandIn...) + "\n" }

// Scripts is what Submit would queue for a study that has no jobs, on a cluster
// with Slurm's default limit on arrays. It calls nothing and writes nothing.
func (s Study) Scripts(r Request) string {
	scripts := []string{s.script(r, batch{role: coordinator})}
	workers := batch{role: worker}
	for _, b := range workers.spread(r.Workers, defaultArrayLimit) {
		scripts = append(scripts, s.script(r, b))
	}
	return strings.Join(scripts, "\n")
}
