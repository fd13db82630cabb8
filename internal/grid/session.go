package grid

import (
	"errors"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/hashicorp/go-hclog"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// LocalWorker is the name of the coordinator's own threads, whose coming and going is no news.
const LocalWorker = "local"

// session is one worker's stream. The dispatcher's lock guards what changes.
type session struct {
	author  *author
	name    string
	threads int
	worker  *scheduler.Worker
	// outbox gathers the next message, so that nothing waits for a slow worker
	// while holding the lock. mail says that there is something in it.
	outbox *gridpb.WorkResponse
	mail   signal
	// expelled says that the worker is refused, and that its outcomes are gone.
	expelled signal
	// knows has the jobs that have been sent, and is true for those with their layouts.
	knows map[int]bool

	// trials have not been leased yet, and unproven counts those that have not been passed.
	trials   []trial
	unproven int
	// checks are the unanswered leases of trials and audits.
	checks map[uint64]purpose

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
	s, err := d.admit(first.GetHello())
	if err != nil {
		return err
	}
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
		case <-s.expelled:
			return d.refusalOf(s)
		case <-d.dismissed:
			if err := d.refusalOf(s); err != nil {
				return err
			}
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
		err := stream.Send(message)
		if err != nil || finished && settled {
			return err
		}
	}
}

// refusalOf is nil unless the worker has been convicted.
func (d *Dispatcher) refusalOf(s *session) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if s.author.refusal == "" {
		return nil
	}
	return status.Error(codes.FailedPrecondition, s.author.refusal)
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
	case d.phase == closed || s.author.refusal != "":
		d.scheduler.Drain(s.worker)
	case wire.Refusal(cause):
		// The fault is known to be the worker's, so it is not held against the shards.
		d.scheduler.Drain(s.worker)
		reason := status.Convert(cause).Message()
		log.Warn("refused a worker's message and hung up", "worker", s.name, "reason", reason)
		d.noteRefusal(Refusal{Worker: s.name, Build: s.author.Build, Reason: reason})
	case s.leaving == wire.ToldToStop:
		log.Log(s.newsLevel(), "a worker left", "worker", s.name, "reason", s.leaving)
	case s.leaving != "":
		log.Warn("a worker left", "worker", s.name, "reason", s.leaving)
		d.noteRefusal(Refusal{Worker: s.name, Build: s.author.Build, Reason: s.leaving})
	default:
		d.noteTrialDeath(s)
		log.Warn("a worker vanished; its shards go to others", "worker", s.name)
	}
	d.scheduler.Leave(s.worker)
	d.sessions = slices.DeleteFunc(d.sessions, func(other *session) bool { return other == s })
	d.reassignAudits(s)
	d.auditLast(s.author, false)
	d.reportAbandoned()
	d.changed.raise()
}

func (d *Dispatcher) reportAbandoned() {
	for _, a := range d.scheduler.Abandoned()[d.reported:] {
		d.config.Log.Error("left unfinished, because the workers that held them kept vanishing or stopping short",
			"replications", d.describe(a).String())
		d.reported++
	}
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
