package scheduler

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/plan"
)

const step = 250 * time.Millisecond

type replication struct {
	job    int
	number int64
}

// node is a simulated worker process.
type node struct {
	*Worker
	speed     float64
	held      []*progress
	suspended time.Time // until then
}

type progress struct {
	Lease
	seconds float64
}

func (p *progress) limited() bool { return p.Limit > 0 && p.seconds >= p.Limit.Seconds() }

// cluster drives a scheduler on a simulated clock, and checks each of its decisions.
type cluster struct {
	*testing.T
	*Scheduler
	random *rand.Rand
	now    time.Time
	costs  []float64
	nodes  []*node
	// poison kills the worker that reaches it.
	poison *replication

	wanted   map[replication]bool // false once accepted
	vanished int
	trace    uint64
	seen     *coverage
}

// coverage shows that the schedules reach the hard cases.
type coverage struct{ duplicates, overlaps, partial, late, abandoned int }

func newCluster(t *testing.T, seed uint64, seen *coverage) *cluster {
	c := &cluster{T: t, random: rand.New(rand.NewPCG(seed, 1)), now: time.Unix(0, 0), seen: seen}
	c.wanted = map[replication]bool{}
	jobs := make([]Job, 1+c.random.IntN(4))
	for j := range jobs {
		c.costs = append(c.costs, []float64{0.001, 0.05, 0.3, 2}[c.random.IntN(4)])
		next := int64(1)
		for range 1 + c.random.IntN(3) {
			r := plan.Range{First: next + c.random.Int64N(5), Count: 1 + c.random.Int64N(60)}
			jobs[j].Missing, next = append(jobs[j].Missing, r), r.End()+1
			for n := r.First; n < r.End(); n++ {
				c.wanted[replication{j, n}] = true
			}
		}
	}
	if c.random.IntN(5) == 0 {
		r := jobs[0].Missing[0]
		c.poison = &replication{0, r.First + c.random.Int64N(r.Count)}
	}
	c.Scheduler = New(jobs, Options{ShardSize: []int64{0, 0, 1, 7, 1000}[c.random.IntN(5)], LeaseTime: 3 * time.Second})
	return c
}

func outcome(job int, number int64) uint64 { return uint64(job)<<32 | uint64(number) }

func (c *cluster) join() {
	threads := 1 + c.random.IntN(3)
	c.nodes = append(c.nodes, &node{Worker: c.Join(c.now, threads), speed: []float64{1, 1, 2, 0.1}[c.random.IntN(4)]})
	c.nodes[len(c.nodes)-1].Plain = c.random.IntN(4) == 0
}

func (c *cluster) remove(n *node) {
	if !n.leaving {
		c.vanished++
	}
	c.Leave(n.Worker)
	c.nodes = slices.DeleteFunc(c.nodes, func(other *node) bool { return other == n })
}

func (c *cluster) computed(p *progress) int64 { return min(p.Count, int64(p.seconds/c.costs[p.Job])) }

func (c *cluster) answer(n *node, p *progress) {
	count := c.computed(p)
	accepted, err := c.Accept(n.Worker, Answer{
		Lease: p.ID, Count: count, Elapsed: time.Duration(p.seconds / n.speed * 1e9), Bytes: 16 * count,
		Whole: p.Job%2 == 1, Broken: count < p.Count && !n.leaving && !p.limited(),
	})
	fresh := accepted.Fresh
	if fresh.Count > 0 && p.Job%2 == 1 && fresh.First != p.First {
		c.Fatalf("the answer for %+v was cut to %+v, which a summary cannot be", p.Lease, fresh)
	}
	if err != nil {
		c.Fatalf("a sound answer to %+v was refused: %v", p.Lease, err)
	}
	if fresh.Count > 0 && (fresh.First < p.First || fresh.End() != p.First+count) {
		c.Fatalf("%+v was accepted from an answer for %d of %+v", fresh, count, p.Lease)
	}
	for number := fresh.First; number < fresh.End(); number++ {
		if !c.wanted[replication{p.Job, number}] {
			c.Fatalf("replication %d of job %d was accepted twice, or was never missing", number, p.Job)
		}
		c.wanted[replication{p.Job, number}] = false
	}
	switch {
	case count > 0 && fresh.Count == 0:
		c.seen.duplicates++
	case fresh.Count < count:
		c.seen.overlaps++
	case 0 < count && count < p.Count:
		c.seen.partial++
	}
	n.held = slices.DeleteFunc(n.held, func(other *progress) bool { return other == p })
}

func (c *cluster) fault() {
	if len(c.nodes) == 0 {
		return
	}
	n := c.nodes[c.random.IntN(len(c.nodes))]
	switch c.random.IntN(5) {
	case 0:
		c.remove(n)
	case 1:
		c.Drain(n.Worker)
		for len(n.held) > 0 && c.random.IntN(8) > 0 {
			c.answer(n, n.held[0])
		}
		c.remove(n)
	case 2:
		n.suspended = c.now.Add(time.Duration(c.random.IntN(40)) * step)
	case 3:
		n.suspended = c.now.Add(1000 * time.Hour)
	case 4:
		if len(n.held) > 0 {
			c.vanished++ // Its runner breaks, which counts as a loss.
			c.answer(n, n.held[0])
		}
	}
}

func (c *cluster) advance(n *node) {
	if c.now.Before(n.suspended) {
		return
	}
	if n.Silent() && len(n.held) > 0 {
		c.seen.late++
	}
	c.Heard(c.now, n.Worker)
	for _, p := range slices.Clone(n.held[:min(len(n.held), n.threads)]) {
		p.seconds += step.Seconds() * n.speed
		poisoned := c.poison != nil && c.poison.job == p.Job
		if poisoned && p.First <= c.poison.number && c.poison.number < p.First+c.computed(p) {
			c.remove(n)
			return
		}
		if c.computed(p) == p.Count || p.limited() && c.computed(p) > 0 {
			c.answer(n, p)
		}
	}
}

func (c *cluster) assign(n *node) {
	for _, l := range c.Assign(c.now, n.Worker) {
		if n.Silent() || l.Count < 1 || c.options.ShardSize > 0 && l.Count > c.options.ShardSize {
			c.Fatalf("lease %+v went to a worker with silent=%v", l, n.Silent())
		}
		for number := l.First; number < l.End(); number++ {
			if !c.wanted[replication{l.Job, number}] {
				c.Fatalf("lease %+v holds replication %d, which is not missing", l, number)
			}
		}
		n.held = append(n.held, &progress{Lease: l})
		c.trace = c.trace*1099511628211 + outcome(l.Job, l.First)*31 + uint64(l.Count)
	}
	if len(n.held) != n.Leases() || len(n.held) > 2*n.threads {
		c.Fatalf("%d threads hold %d leases, and the scheduler counts %d", n.threads, len(n.held), n.Leases())
	}
}

// run injects faults for a while. From then on one live worker must be enough to finish.
func (c *cluster) run() {
	storm, rate := c.random.IntN(300), 2+c.random.IntN(20)
	for i := 0; !c.Done(); i++ {
		if i > 200_000 {
			c.Fatalf("stalled with %d replications open", c.open)
		}
		c.now = c.now.Add(step)
		if i < storm && c.random.IntN(rate) == 0 {
			c.fault()
		}
		awake := slices.ContainsFunc(c.nodes, func(n *node) bool { return !c.now.Before(n.suspended) })
		if !awake || i < storm && c.random.IntN(rate) == 0 {
			c.join()
		}
		for _, n := range slices.Clone(c.nodes) {
			c.advance(n)
		}
		c.Tick(c.now)
		for _, n := range c.nodes {
			c.assign(n)
		}
	}
	c.audit()
}

// audit checks that every missing replication was accepted or abandoned, and not both.
func (c *cluster) audit() {
	if c.poison != nil && !c.wanted[*c.poison] {
		c.Fatal("a replication that no worker survives was accepted")
	}
	for _, a := range c.Abandoned() {
		c.seen.abandoned++
		if c.vanished < MaxLosses {
			c.Fatalf("%+v was abandoned after only %d workers vanished", a, c.vanished)
		}
		for number := a.First; number < a.End(); number++ {
			if !c.wanted[replication{a.Job, number}] {
				c.Fatalf("replication %d of %+v is abandoned and also accepted, or abandoned twice", number, a)
			}
			c.wanted[replication{a.Job, number}] = false
		}
	}
	for r, open := range c.wanted {
		if open {
			c.Fatalf("done, but %+v is neither accepted nor abandoned", r)
		}
	}
}

func TestSeededFaultSchedules(t *testing.T) {
	schedules := uint64(3000)
	if endtoend.Full() {
		schedules = 30_000
	}
	var seen coverage
	for seed := range schedules {
		func() {
			defer func() {
				if t.Failed() {
					t.Logf("the seed was %d", seed)
				}
			}()
			newCluster(t, seed, &seen).run()
		}()
	}
	t.Logf("%d schedules: %+v", schedules, seen)
	if min(seen.duplicates, seen.overlaps, seen.partial, seen.late, seen.abandoned) < 20 {
		t.Errorf("the schedules miss a kind of event: %+v", seen)
	}
}

func TestSameCallsGiveSameDecisions(t *testing.T) {
	for seed := range uint64(50) {
		var traces [2]string
		for i := range traces {
			c := newCluster(t, seed, &coverage{})
			c.run()
			traces[i] = fmt.Sprint(c.trace, c.now, c.Abandoned())
		}
		if traces[0] != traces[1] {
			t.Fatalf("seed %d: %s, then %s", seed, traces[0], traces[1])
		}
	}
}
