package grid

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/hashicorp/go-hclog"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cointgrid/cointgrid/internal/build"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// LocalWorker is the name of the coordinator's own threads, whose coming and going is no news.
const LocalWorker = "local"

// session is one worker's stream. The dispatcher's lock guards what changes.
type session struct {
	name    string
	threads int
	worker  *scheduler.Worker
	// outbox gathers the next message, so that nothing waits for a slow worker
	// while holding the lock. mail says that there is something in it.
	outbox *gridpb.WorkResponse
	mail   signal
	knows  map[int]bool // the jobs that have been sent

	silent         bool
	heldBack       bool   // by a full backlog
	leaving        string // the reason, once it has given one
	unacknowledged int
	replications   int64
}

func (s *session) newsLevel() hclog.Level {
	if s.name == LocalWorker {
		return hclog.Debug
	}
	return hclog.Info
}

type gridService struct {
	gridpb.UnimplementedGridServiceServer
	dispatcher *Dispatcher
}

// Work admits a worker and writes to it, while another goroutine reads.
func (g gridService) Work(stream gridpb.GridService_WorkServer) error {
	d := g.dispatcher
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	hello := first.GetHello()
	if err := d.vet(hello); err != nil {
		d.config.Log.Warn("refused a worker", "worker", printable(hello.GetName()), "reason", status.Convert(err).Message())
		return err
	}
	s := d.admit(hello)
	ended := make(chan error, 1)
	go func() {
		err := d.listen(s, stream)
		// Not left to the writer, which may be stuck on a worker that does not read.
		d.release(s, err)
		ended <- err
	}()
	for finished := false; ; {
		select {
		case <-s.mail:
		case <-d.dismissed:
			message, _ := d.collect(s)
			message.Dismissal = d.dismissal
			return stream.Send(message)
		case <-stream.Context().Done():
			return stream.Context().Err()
		case err := <-ended:
			if !errors.Is(err, io.EOF) {
				return err
			}
			finished = true
			d.urgent.raise()
		}
		message, settled := d.collect(s)
		if err := stream.Send(message); err != nil || finished && settled {
			return err
		}
	}
}

// vet refuses a worker that would misread the protocol or compute other bits.
func (d *Dispatcher) vet(hello *gridpb.Hello) error {
	builds := fmt.Sprintf("the worker is %s and the coordinator is %s", printable(hello.GetBuild()), build.String())
	switch {
	case hello == nil:
		return status.Error(codes.InvalidArgument, "the first message must be a hello")
	case hello.GetProtocol() != wire.Protocol:
		return status.Errorf(codes.FailedPrecondition, "the worker speaks protocol version %d and the coordinator version %d: %s; use the same release for both",
			hello.GetProtocol(), wire.Protocol, builds)
	case hello.GetKnownAnswer() != d.config.KnownAnswer:
		return status.Errorf(codes.FailedPrecondition, "the worker fails the known-answer check, so it would compute other bits: %s; use the same build, on the same architecture, for both", builds)
	case hello.GetThreads() < 1 || hello.GetThreads() > wire.MaxThreads:
		return status.Errorf(codes.InvalidArgument, "a worker has 1 to %d threads, not %d", wire.MaxThreads, hello.GetThreads())
	}
	return nil
}

func (d *Dispatcher) admit(hello *gridpb.Hello) *session {
	s := &session{name: printable(hello.GetName()), threads: int(hello.GetThreads()), mail: newSignal(), knows: map[int]bool{}}
	d.config.Log.Log(s.newsLevel(), "a worker joined", "worker", s.name, "threads", s.threads)
	d.mu.Lock()
	defer d.mu.Unlock()
	now := time.Now()
	s.worker = d.scheduler.Join(now, s.threads)
	s.outbox = &gridpb.WorkResponse{HeartbeatNanoseconds: int64(d.config.Scheduling.LeaseTime / heartbeats)}
	s.mail.raise()
	d.sessions = append(d.sessions, s)
	d.assign(now, s)
	return s
}

// collect empties the outbox, and reports whether every result is acknowledged with it.
func (d *Dispatcher) collect(s *session) (message *gridpb.WorkResponse, settled bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	message, s.outbox = s.outbox, &gridpb.WorkResponse{}
	return message, s.unacknowledged == 0
}

// listen reads a worker's messages until the stream ends or one is refused.
func (d *Dispatcher) listen(s *session, stream gridpb.GridService_WorkServer) error {
	for {
		request, err := stream.Recv()
		if err != nil {
			return err
		}
		switch m := request.GetMessage().(type) {
		case *gridpb.WorkRequest_Result:
			err = d.receive(s, m.Result)
		case *gridpb.WorkRequest_Heartbeat:
			d.mu.Lock()
			d.scheduler.Heard(time.Now(), s.worker)
			d.mu.Unlock()
		case *gridpb.WorkRequest_Leaving:
			d.mu.Lock()
			s.leaving = printable(m.Leaving.GetReason())
			d.scheduler.Heard(time.Now(), s.worker)
			d.scheduler.Drain(s.worker)
			d.mu.Unlock()
		default:
			err = status.Error(codes.InvalidArgument, "expected a result, a heartbeat or a leaving")
		}
		if err != nil {
			return err
		}
	}
}

// release frees the shards of a worker whose stream has ended with cause.
func (d *Dispatcher) release(s *session, cause error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	log := d.config.Log
	switch {
	case d.phase == closed:
		d.scheduler.Drain(s.worker)
	case wire.Refusal(cause):
		// The fault is known to be the worker's, so it is not held against the shards.
		d.scheduler.Drain(s.worker)
		log.Warn("refused a worker's message and hung up", "worker", s.name, "reason", status.Convert(cause).Message())
	case s.leaving != "":
		log.Log(s.newsLevel(), "a worker left", "worker", s.name, "reason", s.leaving)
	default:
		log.Warn("a worker vanished; its shards go to others", "worker", s.name)
	}
	d.scheduler.Leave(s.worker)
	d.sessions = slices.DeleteFunc(d.sessions, func(other *session) bool { return other == s })
	for _, a := range d.scheduler.Abandoned()[d.reported:] {
		log.Error("left unfinished, because the workers that held them kept vanishing", "replications", d.describe(a).String())
		d.reported++
	}
	d.changed.raise()
}

// printable makes a worker's text fit for a log line or a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text[:min(len(text), 500)])
}
