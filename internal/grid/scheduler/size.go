package scheduler

const (
	// shardSeconds is the time that a shard should take, and so the work that a kill loses.
	shardSeconds = 2.0
	// shardsPerSecond is the most that one coordinator should have to commit.
	// Beyond 1,000 threads it makes shards longer. With many threads results
	// arrive scattered, and each costs ten times as much to store as one in order.
	shardsPerSecond = 500
	// endShrink is how much shorter shards get as the work runs out.
	endShrink = 32
	// growth bounds a shard by the largest that was measured for its job.
	growth = 16
	// batch is the number of replications that the engine computes side by side.
	batch = 16

	// MaxShardBytes bounds the expected size of a shard's outcomes.
	MaxShardBytes = 1 << 20
	// flightBytes bounds one shard from every worker, which is what the
	// coordinator holds when its disk is slower than its workers.
	flightBytes = 64 << 20
)

// estimate is what a job's replications have cost. Older answers fade, and
// small ones, which are mostly overhead, weigh little.
type estimate struct {
	seconds, replications float64
	largest               int64
	bytes                 int64 // of one replication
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
	e.seconds = fade*e.seconds + max(a.Elapsed.Seconds(), 0)
	e.replications = fade*e.replications + float64(a.Count)
	e.largest = max(e.largest, a.Count)
	if a.Count >= batch {
		// The reasons of failures can outweigh the numbers.
		e.bytes = max(e.bytes, a.Bytes/a.Count)
	}
	s.openCost += float64(j.open) * (e.cost() - before)
	j.doubted = false
	s.rotate(j)
}

// size is the number of replications for a job's next shard.
func (s *Scheduler) size(j *job) int64 {
	e := j.estimate
	fits := max(1, min(MaxShardBytes, flightBytes/int64(max(len(s.workers), 1)))/e.bytes)
	if s.options.ShardSize > 0 {
		return min(s.options.ShardSize, fits)
	}
	if !e.measured() {
		return 1
	}
	threads := float64(max(s.threads, 1))
	seconds := max(shardSeconds, threads/shardsPerSecond)
	// Guided self-scheduling (Polychronopoulos and Kuck 1987): a fraction of each
	// thread's share of what is left, so that all threads finish together.
	seconds = min(seconds, max(s.openCost/(4*threads), seconds/endShrink))
	n := max(1, int64(min(seconds/e.cost(), float64(min(fits, growth*e.largest)))))
	if n > batch {
		n -= n % batch
	}
	return n
}

// SecondsLeft estimates the open work on one thread. Jobs that have not been
// measured are taken to cost the mean of the others; with no others it is 0.
func (s *Scheduler) SecondsLeft() float64 {
	var seconds, sum float64
	var measured, unmeasured int64
	for _, j := range s.jobs {
		if j.estimate.measured() {
			seconds += float64(j.open) * j.estimate.cost()
			sum += j.estimate.cost()
			measured++
		} else {
			unmeasured += j.open
		}
	}
	return seconds + float64(unmeasured)*sum/float64(max(measured, 1))
}
