package slurm

import (
	"context"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
)

// job is a job, or one task of an array, that has not left the queue.
type job struct {
	// task is 12 for a job, and 12_3 for a task of an array.
	task                    string
	role                    role
	state, timeLeft, reason string
}

const (
	pending    = "PENDING"
	running    = "RUNNING"
	completing = "COMPLETING"
)

// id is shared by the tasks of an array.
func (j job) id() string {
	id, _, _ := strings.Cut(j.task, "_")
	return id
}

// thisTask is the task of the job that this process runs in.
func thisTask() string {
	array := os.Getenv("SLURM_ARRAY_JOB_ID")
	if array == "" {
		return os.Getenv("SLURM_JOB_ID")
	}
	return array + "_" + os.Getenv("SLURM_ARRAY_TASK_ID")
}

// live excludes a job that Slurm is taking down, though it may be requeued then.
func (j job) live() bool { return j.state != completing }

func (j job) running() bool { return j.state == running }

// needsHelp matches the reasons for waiting that do not pass by themselves.
var needsHelp = regexp.MustCompile(`(?i)` + strings.Join([]string{
	// The job is held: by the user, an administrator, or too many requeues.
	`held|^JobHold`,
	// It asks for what the partition, the account or the QOS does not allow.
	`^Partition|^Invalid|^BadConstraints|NotAllowed|^AccountingPolicy|^QOSMin|Per(Job|Node)|^MaxMemPerLimit`,
	// What it waits for can no longer happen.
	`NeverSatisfied|^DeadLine|^ReservationDeleted`,
	// A budget is spent.
	`Grp.*Minutes|GrpWall|^QOSUsageThreshold`,
}, "|"))

func (j job) stuck() bool {
	// A limit on RunMinutes counts running jobs only, and so eases as they end.
	return j.state == pending && needsHelp.MatchString(j.reason) && !strings.Contains(j.reason, "RunMinutes")
}

// ownShare matches the limits to which the user's own running jobs count.
var ownShare = regexp.MustCompile(`^(Assoc|QOS)?(Max|Grp)Jobs|^QOSMax(Cpu|Node)PerUser|^Licenses$`)

func (j job) capped() bool { return j.state == pending && ownShare.MatchString(j.reason) }

// endingSoon matches a time left, as squeue prints it, of under five minutes.
var endingSoon = regexp.MustCompile(`^(0?[0-4]:\d\d|INVALID)$`)

// hasFuture reports whether the job would still be there for a coordinator that is requeued now.
func (j job) hasFuture() bool {
	return j.live() && !j.stuck() && (j.state == pending || !endingSoon.MatchString(j.timeLeft))
}

// describe gives the state, and the reason for a wait.
func (j job) describe() string {
	state := strings.ToLower(j.state)
	switch {
	case j.stuck():
		return state + " (" + j.reason + ": will not start as things are)"
	case j.state == pending && j.reason != "None":
		return state + " (" + j.reason + ")"
	default:
		return state
	}
}

type queue []job

func (q queue) where(keep func(job) bool) queue {
	return slices.DeleteFunc(slices.Clone(q), func(j job) bool { return !keep(j) })
}

func (q queue) of(r role) queue { return q.where(func(j job) bool { return j.role == r }) }

func (q queue) ids() []string {
	var ids []string
	for _, j := range q {
		ids = append(ids, j.id())
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// needsRoom reports whether no worker has started, and a cap that the coordinator's job counts to keeps one back.
func (q queue) needsRoom() bool {
	workers := q.of(worker)
	started := slices.ContainsFunc(workers, func(j job) bool { return j.state != pending })
	return !started && slices.ContainsFunc(workers, job.capped)
}

func thisUser() string { return fmt.Sprint("--user=", os.Getuid()) }

// queueFormat asks squeue for the fields of a job, with its name in place of the role.
const queueFormat = "--format=%i|%j|%T|%L|%r"

func (s Study) queue(ctx context.Context) (queue, error) {
	// --all adds hidden partitions.
	out, err := s.ask(ctx, "squeue", "--noheader", "--all", "--array", thisUser(), "--name="+s.jobNames(), queueFormat)
	return s.parseQueue(out), err
}

// parseQueue skips other lines, such as the heading that squeue gives a cluster.
func (s Study) parseQueue(text string) (q queue) {
	for line := range strings.Lines(text) {
		field := strings.SplitN(strings.TrimSpace(line), "|", 5)
		for _, r := range roles {
			if len(field) == 5 && field[1] == s.jobName(r) {
				q = append(q, job{task: field[0], role: r, state: field[2], timeLeft: field[3], reason: field[4]})
			}
		}
	}
	return q
}

// String counts the jobs by role and state: "1 coordinator running, 8 workers pending (Priority)".
func (q queue) String() string {
	var parts []string
	for _, r := range roles {
		count := map[string]int{}
		for _, j := range q.of(r) {
			count[j.describe()]++
		}
		for _, state := range slices.Sorted(maps.Keys(count)) {
			parts = append(parts, counted(count[state], string(r))+" "+state)
		}
		if len(count) == 0 {
			parts = append(parts, "no "+string(r))
		}
	}
	return strings.Join(parts, ", ")
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
