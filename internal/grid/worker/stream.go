package worker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/cointgrid/cointgrid/internal/grid/compute"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

const (
	// admissionTime bounds the wait for a coordinator that is alive and says nothing;
	// pings find a dead one sooner. It is long because a busy coordinator may have
	// leased shards already, and would count a worker that hangs up as lost.
	admissionTime = 2 * time.Minute
	// leaveTime bounds handing in. Slurm kills 30 seconds after its SIGTERM, Docker 10.
	leaveTime = 5 * time.Second
	// closeTime bounds the wait for the threads after that.
	closeTime = 2 * time.Second
)

// work runs one stream, from the hello to its end.
func (c Config) work(ctx context.Context, f join.File, address string, hello *gridpb.Hello) ending {
	connection, err := wire.Dial(f, address)
	if err != nil {
		return ending{final: true, err: err}
	}
	defer func() { _ = connection.Close() }()
	// The stream outlives ctx, since handing in needs it.
	open, hangUp := context.WithCancel(context.Background())
	defer hangUp()

	limit := min(admissionTime, max(c.Patience, time.Second))
	admission, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	inTime := context.AfterFunc(admission, hangUp)
	stream, err := gridpb.NewGridServiceClient(connection).Work(open)
	var welcome *gridpb.WorkResponse
	if err == nil {
		// If sending fails, receiving says why.
		_ = stream.Send(&gridpb.WorkRequest{Message: &gridpb.WorkRequest_Hello{Hello: hello}})
		welcome, err = stream.Recv()
	}
	if !inTime() {
		err = fmt.Errorf("no answer in %v", limit)
	}
	if err != nil {
		return ending{err: err}
	}
	c.Log.Info("joined", "coordinator", address, "threads", c.Threads)

	// On a timer of its own, because a send blocks while the coordinator is suspended.
	defer context.AfterFunc(ctx, func() { time.AfterFunc(leaveTime, hangUp) })()
	computing, interrupt := context.WithCancel(open)
	defer interrupt()
	s := &session{
		Config: c, stream: stream, interrupt: interrupt, hangUp: hangUp, jobs: map[uint32]compute.Job{},
		// The coordinator leases fewer than this, so that queueing never blocks.
		queue: make(chan task, 2*c.Threads+1), answers: make(chan answer, 2*c.Threads+1),
	}
	var threads sync.WaitGroup
	for range c.Threads {
		threads.Go(func() { serve(computing, c.Engine, s.queue, s.answers) })
	}
	e := s.converse(ctx, welcome)
	interrupt()
	close(s.queue)
	awaitBriefly(&threads)
	return e
}

// awaitBriefly lets the threads close their runners, which may have processes of their own.
func awaitBriefly(threads *sync.WaitGroup) {
	ended := make(chan struct{})
	go func() {
		threads.Wait()
		close(ended)
	}()
	select {
	case <-ended:
	case <-time.After(closeTime):
	}
}

// session is the state of an admitted stream. One goroutine owns it.
type session struct {
	Config
	stream            gridpb.GridService_WorkClient
	interrupt, hangUp func()
	jobs              map[uint32]compute.Job
	queue             chan task
	answers           chan answer

	unanswered, unacknowledged int
	leaving, closed            bool
	fault                      error // why it is leaving, if not at its owner's wish
}

func (s *session) converse(ctx context.Context, welcome *gridpb.WorkResponse) ending {
	responses, broken, done := make(chan *gridpb.WorkResponse, 1), make(chan error, 1), make(chan struct{})
	defer close(done)
	responses <- welcome
	go s.listen(responses, broken, done)
	heartbeat := time.NewTicker(max(time.Duration(welcome.GetHeartbeatNanoseconds()), time.Millisecond))
	defer heartbeat.Stop()

	for stop := ctx.Done(); ; {
		select {
		case <-stop:
			stop = nil
			s.leave(nil)
		case <-heartbeat.C:
			s.send(&gridpb.WorkRequest{Message: &gridpb.WorkRequest_Heartbeat{}})
		case a := <-s.answers:
			s.unanswered--
			if a.err != nil {
				s.leave(a.err)
				break
			}
			s.unacknowledged++
			s.send(&gridpb.WorkRequest{Message: &gridpb.WorkRequest_Result{Result: a.result}})
		case response, ok := <-responses:
			if !ok {
				return s.end(<-broken)
			}
			s.take(response)
			if response.GetDismissal() != "" {
				s.Log.Info("the study is over", "state", response.GetDismissal())
				verdict := join.State(response.GetDismissal()).Err()
				return ending{admitted: true, final: true, err: errors.Join(s.fault, verdict)}
			}
		}
		if s.leaving && s.unanswered == 0 && !s.closed {
			// The coordinator ends the stream once it has acknowledged everything.
			s.closed = true
			_ = s.stream.CloseSend() // It never fails.
		}
	}
}

// listen passes on the coordinator's messages, and then the cause of their end.
func (s *session) listen(responses chan<- *gridpb.WorkResponse, broken chan<- error, done <-chan struct{}) {
	defer close(responses)
	for {
		response, err := s.stream.Recv()
		if err != nil {
			broken <- err
			return
		}
		select {
		case responses <- response:
		case <-done:
			return
		}
	}
}

// send ignores errors: the stream is then broken, and listen says why.
func (s *session) send(request *gridpb.WorkRequest) {
	if !s.closed {
		_ = s.stream.Send(request)
	}
}

func (s *session) take(response *gridpb.WorkResponse) {
	for _, j := range response.GetJobs() {
		s.jobs[j.GetId()] = wire.ToJob(j)
	}
	for _, l := range response.GetLeases() {
		job, known := s.jobs[l.GetJob()]
		if !known || s.unanswered == cap(s.queue) {
			s.leave(fmt.Errorf("the coordinator broke the protocol with lease %d", l.GetId()))
		}
		if !s.leaving {
			s.unanswered++
			s.queue <- task{lease: l, job: job}
		}
	}
	s.unacknowledged -= len(response.GetAcknowledged())
	if response.GetHandIn() {
		s.interrupt()
	}
}

// leave makes the threads answer with what they have.
func (s *session) leave(fault error) {
	if s.leaving {
		return
	}
	s.leaving, s.fault = true, fault
	reason := wire.ToldToStop
	if fault != nil {
		reason = validText(fault.Error())
		time.AfterFunc(leaveTime, s.hangUp)
	}
	s.interrupt()
	s.send(&gridpb.WorkRequest{Message: &gridpb.WorkRequest_Leaving{Leaving: &gridpb.Leaving{Reason: reason}}})
}

func (s *session) end(cause error) ending {
	if !s.leaving {
		if errors.Is(cause, io.EOF) {
			cause = errors.New("it was stopped")
		}
		return ending{admitted: true, err: cause}
	}
	lost := s.unanswered + s.unacknowledged
	if lost > 0 && s.fault == nil {
		s.Log.Warn("left before all shards were acknowledged; they may be computed again", "shards", lost)
	} else if s.fault == nil {
		s.Log.Info("handed in all results and left")
	}
	return ending{admitted: true, final: true, err: s.fault}
}
