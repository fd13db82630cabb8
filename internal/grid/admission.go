package grid

import (
	"fmt"
	"hash/fnv"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/build"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// maxRefusals bounds those that Progress lists.
const maxRefusals = 100

// admit opens a session for a worker, or says why not.
func (d *Dispatcher) admit(hello *gridpb.Hello) (*session, error) {
	name := printable(hello.GetName())
	program := plan.Build{Name: printable(hello.GetBuild()), Program: printable(hello.GetProgram())}
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := d.vet(hello, program); err != nil {
		d.turnAway(name, program, status.Convert(err).Message())
		return nil, err
	}
	id := authorID(hello)
	if d.authors[id] == nil {
		// The coordinator's own threads have the referee's engine, so a trial would tell nothing.
		d.authors[id] = &author{Author: store.Author{ID: id, Build: program}, name: name, proven: name == LocalWorker}
	}
	now := time.Now()
	s := &session{
		author: d.authors[id], name: name, threads: int(hello.GetThreads()),
		outbox: &gridpb.WorkResponse{HeartbeatNanoseconds: int64(d.config.Scheduling.LeaseTime / heartbeats)},
		mail:   newSignal(), expelled: newSignal(), knows: map[int]bool{}, checks: map[uint64]purpose{},
	}
	s.worker = d.scheduler.Join(now, s.threads)
	s.worker.Plain = !hello.GetTakesOrders()
	d.config.Log.Log(s.newsLevel(), "a worker joined", "worker", s.name, "threads", s.threads)
	s.mail.raise()
	d.sessions = append(d.sessions, s)
	d.beginTrials(s)
	d.assign(now, s)
	return s, nil
}

// authorID falls back on the name, which has the host and the process, for a worker that sends no number.
func authorID(hello *gridpb.Hello) uint64 {
	if hello.GetInstance() != 0 {
		return hello.GetInstance()
	}
	hash := fnv.New64a()
	fmt.Fprint(hash, hello.GetName(), hello.GetBuild())
	return hash.Sum64()
}

// vet refuses a worker that would misread the protocol or compute other bits, or for which there is no room.
func (d *Dispatcher) vet(hello *gridpb.Hello, program plan.Build) error {
	known := d.authors[authorID(hello)]
	switch {
	case hello == nil:
		return status.Error(codes.InvalidArgument, "the first message must be a hello")
	case hello.GetProtocol() != wire.Protocol:
		return status.Errorf(codes.FailedPrecondition,
			"the worker speaks protocol version %d and the coordinator version %d: %s; use the same release for both",
			hello.GetProtocol(), wire.Protocol, compareBuilds(program))
	case hello.GetKnownAnswer() != d.config.Engine.KnownAnswer():
		return status.Errorf(codes.FailedPrecondition,
			"the worker fails the known-answer check, so it would compute other bits: its arithmetic is %s and "+
				"the coordinator's %s; %s; use the same build, on the same architecture, for both",
			printable(hello.GetKnownAnswer()), d.config.Engine.KnownAnswer(), compareBuilds(program))
	case hello.GetThreads() < 1 || hello.GetThreads() > wire.MaxThreads:
		return status.Errorf(codes.InvalidArgument,
			"a worker has 1 to %d threads, not %d", wire.MaxThreads, hello.GetThreads())
	case known != nil && known.refusal != "":
		return status.Error(codes.FailedPrecondition, known.refusal)
	case len(d.sessions) >= d.capacity.workers() && hello.GetName() != LocalWorker:
		const text = "the coordinator has all the %d workers that its limit of %d open files allows; " +
			"raise its ulimit -n, or use fewer workers with more threads"
		if known != nil {
			// Its place may be held by its own broken stream, so it is left to try again.
			return status.Errorf(codes.Unavailable, text, d.capacity.workers(), d.capacity.files)
		}
		return status.Errorf(codes.ResourceExhausted, text, d.capacity.workers(), d.capacity.files)
	}
	return nil
}

func compareBuilds(worker plan.Build) string {
	return fmt.Sprintf("the worker is %s, and the coordinator is %s", worker, build.String())
}

// turnAway logs a refusal.
func (d *Dispatcher) turnAway(name string, program plan.Build, reason string) {
	d.config.Log.Warn("refused a worker", "worker", name, "reason", reason)
	d.noteRefusal(Refusal{Worker: name, Build: program, Reason: reason})
}

func (d *Dispatcher) noteRefusal(r Refusal) {
	d.refusals = append(d.refusals[max(0, len(d.refusals)+1-maxRefusals):], r)
}

// capacity shares out the files that the process may have open.
type capacity struct{ files int }

// connections leaves enough for the store, the files beside it and the engine's interpreters.
func (c capacity) connections() int { return max(3, c.files-24-c.files/16) }

// workers leaves connections for commands such as status, and for telling other workers that there is no room.
func (c capacity) workers() int { return c.connections() - min(16, max(2, c.connections()/4)) }
