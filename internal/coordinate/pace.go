package coordinate

import (
	"fmt"
	"time"

	"github.com/cointgrid/cointgrid/internal/grid"
)

const (
	// paceWindow is how far back the rate looks.
	paceWindow = time.Minute
	// steadyAfter is when enough shards have ended to tell how busy the threads are.
	steadyAfter = 20 * time.Second
)

// Pace is how fast a run is going.
type Pace struct {
	// Rate is in replications per second.
	Rate float64 `json:"rate"`
	// SecondsLeft is 0 while it is not known.
	SecondsLeft float64 `json:"seconds_left"`
}

func (p Pace) String() string {
	rate := fmt.Sprintf("%.2g/s", p.Rate)
	if p.Rate >= 10 {
		rate = count(int64(p.Rate)) + "/s"
	}
	if p.SecondsLeft == 0 {
		return rate
	}
	return rate + ", " + span(max(p.SecondsLeft, 1)) + " left"
}

// meter turns a dispatcher's totals into a pace.
type meter struct{ readings []reading }

type reading struct {
	time time.Time
	grid.Totals
}

// read takes the time left from the cost of the open cells and not from the
// rate, since cells differ in cost by orders of magnitude.
func (m *meter) read(now time.Time, p grid.Progress) Pace {
	threads := float64(activeThreads(p.Workers))
	if threads == 0 {
		m.readings = nil // Time in the queue says nothing of the rate to come.
	}
	m.readings = append(m.readings, reading{time: now, Totals: p.Totals})
	for len(m.readings) > 1 && now.Sub(m.readings[1].time) >= paceWindow {
		m.readings = m.readings[1:]
	}
	first := m.readings[0]
	elapsed := now.Sub(first.time)
	if elapsed <= 0 {
		return Pace{}
	}
	busy := (p.Busy - first.Busy) / elapsed.Seconds()
	if elapsed >= steadyAfter && busy > 0 {
		threads = min(threads, busy)
	}
	return Pace{Rate: float64(p.Stored-first.Stored) / elapsed.Seconds(), SecondsLeft: p.SecondsLeft / threads}
}
