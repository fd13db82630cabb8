package slurm

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
)

// job is a job, or one task of an array, that has not left the queue.
type job struct {
	// id is shared by the tasks of an array.
	id                      string
	role                    role
	state, timeLeft, reason string
}

const (
	pending    = "PENDING"
	completing = "COMPLETING"
)

// live excludes a job that Slurm is taking down, though it may be requeued then.
func (j job) live() bool { return j.state != completing }

// needsHelp matches the reasons for waiting that do not pass by themselves.
var needsHelp = regexp.MustCompile(`(?i)^Partition(Config|TimeLimit|NodeLimit)|^Invalid|^BadConstraints|NeverSatisfied|Per(Job|Node)|NotAllowed|^QOSMin|held`)

func (j job) stuck() bool { return j.state == pending && needsHelp.MatchString(j.reason) }

// endingSoon matches a time left, as squeue prints it, of under five minutes.
var endingSoon = regexp.MustCompile(`^(0?[0-4]:\d\d|INVALID)$`)

// hasFuture reports whether the job would still be there for a coordinator that is requeued now.
func (j job) hasFuture() bool {
	return j.live() && !j.stuck() && (j.state == pending || !endingSoon.MatchString(j.timeLeft))
}

type queue []job

func (q queue) where(keep func(job) bool) queue {
	return slices.DeleteFunc(slices.Clone(q), func(j job) bool { return !keep(j) })
}

func (q queue) of(r role) queue { return q.where(func(j job) bool { return j.role == r }) }

func (q queue) ids() []string {
	var ids []string
	for _, j := range q {
		ids = append(ids, j.id)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func thisUser() string { return fmt.Sprint("--user=", os.Getuid()) }

func (s Study) queue(ctx context.Context) (queue, error) {
	// --all adds hidden partitions.
	out, err := s.ask(ctx, "squeue", "--noheader", "--all", "--array", thisUser(), "--name="+s.jobNames(), "--format=%F|%j|%T|%L|%r")
	return s.parseQueue(out), err
}

// parseQueue skips other lines, such as the heading that squeue gives a cluster.
func (s Study) parseQueue(text string) (q queue) {
	for line := range strings.Lines(text) {
		field := strings.SplitN(strings.TrimSpace(line), "|", 5)
		for _, r := range []role{coordinator, worker} {
			if len(field) == 5 && field[1] == s.jobName(r) {
				q = append(q, job{field[0], r, field[2], field[3], field[4]})
			}
		}
	}
	return q
}

// String counts the jobs by role and state: "1 coordinator running, 8 workers pending (Priority)".
func (q queue) String() string {
	var parts []string
	for _, r := range []role{coordinator, worker} {
		var states []string
		count := map[string]int{}
		for _, j := range q.of(r) {
			state := strings.ToLower(j.state)
			if j.stuck() {
				state += " (" + j.reason + ": will not start as things are)"
			} else if j.state == pending && j.reason != "None" {
				state += " (" + j.reason + ")"
			}
			if count[state]++; count[state] == 1 {
				states = append(states, state)
			}
		}
		slices.Sort(states)
		for _, state := range states {
			parts = append(parts, counted(count[state], string(r))+" "+state)
		}
		if len(states) == 0 {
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
