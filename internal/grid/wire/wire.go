// Package wire holds what both ends of the protocol must agree on: its version,
// its limits, how a connection is secured, and how outcomes travel.
package wire

import (
	"encoding/json"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/grid/compute"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

const (
	// Protocol changes whenever an older peer would misread a message.
	Protocol = 1
	// MaxRequest bounds a message to the coordinator. A worker whose result
	// would be larger answers for a leading part of its lease.
	MaxRequest = 8 << 20
	// MaxThreads bounds the threads of one worker.
	MaxThreads = 4096
)

// ToldToStop is the reason for leaving of a worker that has no fault.
const ToldToStop = "it was told to stop"

// FromJob encodes a job.
func FromJob(job compute.Job) *gridpb.Job {
	return &gridpb.Job{
		Id: job.ID, Process: job.Process,
		Methods: convert[[]byte](job.Methods), Layouts: convert[[]byte](job.Layouts),
	}
}

// ToJob is the inverse of FromJob.
func ToJob(job *gridpb.Job) compute.Job {
	return compute.Job{
		ID:      job.GetId(),
		Job:     plan.Job{Process: job.GetProcess(), Methods: convert[json.RawMessage](job.GetMethods())},
		Layouts: convert[json.RawMessage](job.GetLayouts()),
	}
}

func convert[To, From ~[]byte](texts []From) []To {
	converted := make([]To, len(texts))
	for i, text := range texts {
		converted[i] = To(text)
	}
	return converted
}

// FromRange encodes a range.
func FromRange(r plan.Range) *gridpb.Range { return &gridpb.Range{First: r.First, Count: r.Count} }

// ToRange decodes a range. A missing one is empty.
func ToRange(r *gridpb.Range) plan.Range { return plan.Range{First: r.GetFirst(), Count: r.GetCount()} }

// FromBlocks encodes blocks, sharing the memory of their columns.
func FromBlocks(blocks []plan.Block) []*gridpb.Block {
	out := make([]*gridpb.Block, len(blocks))
	for i, b := range blocks {
		out[i] = &gridpb.Block{Range: FromRange(b.Range), Summary: b.Summary}
		for _, column := range b.Columns {
			out[i].Columns = append(out[i].Columns, &gridpb.Column{Values: column})
		}
		for _, f := range b.Failures {
			out[i].Failures = append(out[i].Failures, &gridpb.Failure{Replication: f.Replication, Reason: f.Reason})
		}
	}
	return out
}

// Pack replaces the columns and failures of the larger blocks by frames of the store.
func Pack(blocks []*gridpb.Block) {
	for i, b := range ToBlocks(blocks) {
		frames := store.Pack(b)
		if frames != nil {
			blocks[i].Columns, blocks[i].Failures, blocks[i].Frames = nil, nil, frames
		}
	}
}

// ToBlocks is the inverse of FromBlocks. It checks nothing.
func ToBlocks(blocks []*gridpb.Block) []plan.Block {
	out := make([]plan.Block, len(blocks))
	for i, b := range blocks {
		out[i] = plan.Block{Range: ToRange(b.GetRange())}
		if len(b.GetSummary()) > 0 {
			out[i].Summary = b.GetSummary()
		}
		for _, column := range b.GetColumns() {
			out[i].Columns = append(out[i].Columns, column.GetValues())
		}
		for _, f := range b.GetFailures() {
			failure := plan.Failure{Replication: f.GetReplication(), Reason: f.GetReason()}
			out[i].Failures = append(out[i].Failures, failure)
		}
	}
	return out
}
