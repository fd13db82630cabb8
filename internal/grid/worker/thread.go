package worker

import (
	"context"
	"fmt"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/cointgrid/cointgrid/internal/grid/compute"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

const (
	// maxOutcomeBytes leaves room in a message for the sums of its summaries.
	maxOutcomeBytes = wire.MaxRequest * 3 / 4
	// envelope is what a request adds to its result.
	envelope = 16
	// maxText bounds the reason for leaving.
	maxText = 500
)

type task struct {
	lease *gridpb.Lease
	job   compute.Job
}

// answer is a result, or the reason why this worker cannot compute a job at all.
type answer struct {
	result *gridpb.Result
	err    error
}

// serve is one thread. It answers each task, until the queue is closed.
func serve(ctx context.Context, engine plan.Engine, queue <-chan task, answers chan<- answer) {
	thread := compute.Thread{Engine: engine}
	defer thread.Close()
	for task := range queue {
		result, err := task.compute(ctx, &thread)
		answers <- answer{result: result, err: err}
	}
}

func (t task) compute(ctx context.Context, thread *compute.Thread) (*gridpb.Result, error) {
	computed, err := thread.Compute(ctx, t.job, compute.Order{
		Range:    wire.ToRange(t.lease.GetRange()),
		Form:     compute.Form(t.lease.GetForm()),
		Limit:    time.Duration(t.lease.GetLimitNanoseconds()),
		MaxBytes: maxOutcomeBytes,
	})
	if err != nil {
		return nil, err
	}
	result := &gridpb.Result{
		Lease:       t.lease.GetId(),
		Blocks:      wire.FromBlocks(computed.Blocks),
		Nanoseconds: int64(computed.Elapsed),
		Fault:       computed.Fault,
	}
	if t.lease.GetForm() == gridpb.Form_FORM_BOTH {
		wire.Pack(result.Blocks)
	}
	if proto.Size(result) > wire.MaxRequest-envelope {
		return nil, fmt.Errorf("the outcomes of %d replications exceed the limit of %d MiB",
			computed.Blocks[0].Count, wire.MaxRequest>>20)
	}
	return result, nil
}

// validText makes a message fit for a protobuf string.
func validText(text string) string {
	return strings.ToValidUTF8(text[:min(len(text), maxText)], "")
}
