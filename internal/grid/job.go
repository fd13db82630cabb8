package grid

import (
	"encoding/json"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/grid/compute"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// maxSummarized bounds the columns of a job whose summaries workers send. The
// sums of a wider one might not fit a message.
const maxSummarized = 10_000

// Job is the work that is missing for some methods of one cell.
type Job struct {
	plan.Job
	// Label names the cell in messages.
	Label string
	Keep  plan.Keep
	// Outputs has one entry for each of the methods.
	Outputs []Output
	// Missing is in ascending order.
	Missing []plan.Range
}

// Output says where a method's outcomes go, and what they are.
type Output struct {
	// Name is the method's, for messages.
	Name   string
	Series plan.Series
	Layout aggregate.Layout
}

// NewJob returns a job for a cell, with no methods and nothing missing yet.
func NewJob(p *plan.Plan, cell plan.Cell) Job {
	job := Job{Job: plan.Job{Process: cell.Process}, Label: "the study's only cell", Keep: p.Keep}
	if len(p.Axes) > 0 {
		job.Label = "cell " + p.Label(cell)
	}
	return job
}

// Include adds a method of the job's cell.
func (j *Job) Include(p *plan.Plan, m plan.Method) {
	j.Methods = append(j.Methods, m.Definition)
	j.Outputs = append(j.Outputs, Output{Name: m.Name, Series: m.Series, Layout: aggregate.LayoutOf(p, m)})
}

// width counts the columns of all methods.
func (j Job) width() (columns int64) {
	for _, out := range j.Outputs {
		columns += int64(out.Layout.Width())
	}
	return columns
}

// fullForm is all that a worker can be asked to send for the job.
func (j Job) fullForm() compute.Form {
	switch {
	case j.width() > maxSummarized:
		return compute.Columns
	case j.Keep == plan.KeepSummaries:
		return compute.Summary
	default:
		return compute.Both
	}
}

// form is what a worker is asked to send for a shard of that many replications.
func (j Job) form(count int64) compute.Form {
	if j.Keep != plan.KeepSummaries && count < aggregate.MinDigested {
		return compute.Columns
	}
	return j.fullForm()
}

// reduce replaces columns by their summaries, if those are what the store keeps.
func (j Job) reduce(blocks []plan.Block) {
	for i, b := range blocks {
		if j.Keep == plan.KeepSummaries && b.Count > 0 {
			blocks[i] = j.Outputs[i].Layout.Summarize(b)
		}
	}
}

// forThread is the job as a thread takes it, with or without its layouts.
func (j Job) forThread(id int, withLayouts bool) compute.Job {
	job := compute.Job{ID: uint32(id), Job: j.Job}
	if withLayouts {
		for _, out := range j.Outputs {
			text, _ := json.Marshal(out.Layout) // The store has taken its plan as JSON.
			job.Layouts = append(job.Layouts, text)
		}
	}
	return job
}
