package scheduler

import (
	"math"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/plan"
)

const (
	// shardSeconds is the time that a shard should take, and so the work that a kill loses.
	shardSeconds = 2.0
	// shardsPerSecond is the most that one coordinator should have to commit.
	// Beyond 1,000 threads it makes shards longer. With many threads results
	// arrive scattered, and each costs ten times as much to store as one in order.
	shardsPerSecond = 500
	// summaryBytesPerSecond makes shards longer likewise, where their summaries are large.
	summaryBytesPerSecond = 16 << 20
	// A shard of a job whose cost is not known has up to firstShard replications, so
	// that a small cell takes one lease, and the worker stops after about firstShardTime.
	firstShard     = 4096
	firstShardTime = time.Second
	// Among at most fewJobs, a first shard is at most 1/firstPart of its job. So all have been
	// measured, and the time left is known, before a tenth of the study is done.
	fewJobs   = 1000
	firstPart = 16
	// endShrink is how much shorter shards get as the work runs out.
	endShrink = 32
	// growth bounds a shard by the largest that was measured for its job.
	growth = 16
	// batch is the number of replications that the engine computes side by side.
	batch = 16

	// MaxShardBytes bounds the expected size of a shard's outcomes.
	MaxShardBytes = 1 << 20
	// maxSummarized bounds the replications in a shard whose outcomes are not sent.
	maxSummarized = 1 << 30
	// flightBytes bounds one shard from every worker, which is what the
	// coordinator holds when its disk is slower than its workers.
	flightBytes = 64 << 20
)

// estimate is what a job's replications have cost. Older answers fade, and
// small ones, which are mostly overhead, weigh little.
type estimate struct {
	seconds, replications float64
	spent                 float64 // the seconds of all answers
	largest               int64
	bytes                 int64 // of one replication
	// flat is set while shards smaller than a batch have not been seen to take longer as they grow.
	// Each pays for a whole batch then. largestSeconds is the time of the largest.
	flat           bool
	largestSeconds float64
	// failureBytes is what a replication adds to a summary, and summaryBytes the largest of those.
	failureBytes, summaryBytes int64
}

func (e estimate) measured() bool { return e.largest > 0 }

// cost is the seconds of one replication, or 0 before the first answer.
func (e estimate) cost() float64 {
	if !e.measured() {
		return 0
	}
	return max(e.seconds/e.replications, 1e-9)
}

func (s *Scheduler) measure(j *job, a Answer) {
	if a.Count == 0 {
		return
	}
	const fade = 0.75
	e := &j.estimate
	before := e.cost()
	testsFlatness := e.tentative() && a.Count >= 2*e.largest
	e.noteSize(a)
	e.spent += a.Elapsed.Seconds()
	switch {
	case a.Count >= 2*batch && float64(a.Count) >= 4*e.replications:
		// The small shards before it were mostly setting up, or met with a busy moment.
		e.seconds, e.replications = max(a.Elapsed.Seconds(), 0), float64(a.Count)
	case testsFlatness && e.flat:
		// These shards were parts of one batch, for which at least one of them has paid.
		e.seconds = max(e.seconds, a.Elapsed.Seconds())
		e.replications = min(e.replications+float64(a.Count), max(batch, float64(a.Count)))
	default:
		e.seconds = fade*e.seconds + max(a.Elapsed.Seconds(), 0)
		e.replications = fade*e.replications + float64(a.Count)
	}
	if a.Count >= batch {
		// The reasons of failures can outweigh the numbers.
		e.bytes = max(e.bytes, a.Bytes/a.Count)
		e.failureBytes = max(e.failureBytes, a.Bytes/a.Count)
	}
	e.summaryBytes = max(e.summaryBytes, a.SummaryBytes)
	s.openCost += float64(j.open) * (e.cost() - before)
	j.doubted = false
	s.rotate(j)
}

// hasten gives the next turn to a job whose cost is still in doubt, while a thread has it set up.
func (s *Scheduler) hasten(j *job) {
	if j.rotating && s.options.ShardSize == 0 {
		turn := slices.Index(s.rotation, j)
		copy(s.rotation[1:], s.rotation[:turn])
		s.rotation[0] = j
	}
}

// isWarmingUp reports whether a long job has had only a few short shards, whose time may have been that of setting up.
func (j *job) isWarmingUp() bool {
	e := j.estimate
	return j.size >= 4*batch*firstPart && e.largest < 2*batch && e.spent < firstShardTime.Seconds()
}

// tentative reports whether the cost may be up to a batch's worth too high.
func (e estimate) tentative() bool { return e.flat && e.largest < batch/2 }

// noteSize keeps the largest shard, and whether a much larger one took hardly longer.
func (e *estimate) noteSize(a Answer) {
	switch {
	case a.Count <= e.largest:
		return
	case e.largest == 0:
		e.flat = a.Count < batch
	case e.largest < batch && a.Count >= 2*e.largest:
		e.flat = a.Elapsed.Seconds() < e.largestSeconds*math.Sqrt(float64(a.Count)/float64(e.largest))
	}
	e.largest, e.largestSeconds = a.Count, a.Elapsed.Seconds()
}

// size is the number of replications for a job's next shard.
func (s *Scheduler) size(j *job, w *Worker) int64 {
	e := j.estimate
	room := min(MaxShardBytes, flightBytes/int64(max(len(s.workers), 1)))
	fits := max(1, room/e.bytes)
	if j.summarized && !w.Plain {
		fits = maxSummarized
		if e.failureBytes > 0 {
			fits = max(1, room/e.failureBytes)
		}
	}
	threads := float64(max(s.threads, 1))
	var n int64
	switch {
	case s.options.ShardSize > 0:
		return min(s.options.ShardSize, fits)
	case e.measured():
		seconds := max(shardSeconds, threads/shardsPerSecond, threads*float64(e.summaryBytes)/summaryBytesPerSecond)
		// Guided self-scheduling (Polychronopoulos and Kuck 1987): a fraction of each
		// thread's share of what is left, so that all threads finish together.
		seconds = min(seconds, max(s.openCost/(4*threads), seconds/endShrink))
		n = int64(min(seconds/e.cost(), float64(min(fits, growth*e.largest))))
		if j.isWarmingUp() {
			n = min(n, j.size/firstPart)
		}
		if e.flat {
			n = max(n, min(4*e.largest, batch, fits, s.open/int64(threads)))
		}
	case !w.Plain:
		n = min(firstShard, fits, int64(float64(s.open)/(4*threads)))
		if len(s.jobs) > 1 && len(s.jobs) <= fewJobs {
			n = min(n, max(batch, j.open/firstPart))
		}
	}
	if n > batch {
		n -= n % batch
	}
	return max(1, n)
}

// head is the first shard of a range. It ends with a batch if it can, so that no batch is computed twice.
func (s *Scheduler) head(r plan.Range, size int64) plan.Range {
	if size >= r.Count {
		return r
	}
	beyond := (r.First - 1 + size) % batch
	if beyond < size && s.options.ShardSize == 0 {
		size -= beyond
	}
	return plan.Range{First: r.First, Count: size}
}

// SecondsLeft estimates the open work on one thread. The replications of jobs that have not been measured are taken
// to cost the mean of the others. It is 0 until those others are a twentieth of all.
func (s *Scheduler) SecondsLeft() float64 {
	var left, measuredSeconds float64
	var measured, unmeasured int64
	for _, j := range s.jobs {
		if !j.estimate.measured() {
			unmeasured += j.open
			continue
		}
		left += float64(j.open) * j.estimate.cost()
		measuredSeconds += float64(j.size) * j.estimate.cost()
		measured += j.size
	}
	if measured == 0 || measured < unmeasured/19 {
		return 0
	}
	return left + float64(unmeasured)*measuredSeconds/float64(measured)
}
