package coordinate

import (
	"context"
	"encoding/json"
	"time"

	"github.com/cointgrid/cointgrid/internal/grid/join"
)

const (
	watchEvery    = 200 * time.Millisecond
	snapshotEvery = 5 * time.Second
	// A coordinator with no workers says so after firstComplaint, and then at
	// doubling intervals, up to longestGap.
	firstComplaint = 2 * time.Second
)

// watch keeps the display and the snapshot up to date until ctx is done.
func (r *run) watch(ctx context.Context) {
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	var m meter
	now := time.Now()
	snapshot, attended, complaint := now, now, firstComplaint
	for {
		progress := r.dispatcher.Progress()
		pace := m.read(now, progress)
		r.pace.Store(&pace)
		r.display.show(now, r.agenda.replications(), progress, pace)
		alone := now.Sub(attended)
		if activeThreads(progress.Workers) > 0 {
			attended, complaint = now, firstComplaint
		} else if alone >= complaint {
			complaint = alone + min(2*alone, longestGap)
			advice := "; start some with: worker --join " + r.joinFiles[0]
			r.display.log.Warn("no workers for "+span(alone.Seconds())+advice, "address", r.server.File.Address)
		}
		if !now.Before(snapshot) {
			snapshot = now.Add(snapshotEvery)
			status, err := r.status()
			if err == nil {
				r.writeSnapshot(status)
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			now = time.Now()
		}
	}
}

// writeSnapshot never stops a run: results do not depend on it.
func (r *run) writeSnapshot(status *Status) {
	if r.deposed() {
		return
	}
	err := join.WritePrivate(snapshotFile(r.options.Store), status)
	if err != nil && !r.snapshotFailed {
		r.display.log.Warn("status will be out of date on hosts that cannot reach this one", "cause", err)
	}
	r.snapshotFailed = err != nil
}

// status describes the definition that is running.
func (r *run) status() (*Status, error) {
	status, err := survey(r.Store, r.agenda.planned.Load(), r.number)
	if err != nil {
		return nil, err
	}
	progress := r.dispatcher.Progress()
	status.State, status.Abandoned, status.Refused = Running, progress.Abandoned, progress.Refusals
	status.Activity = &Activity{
		Address: r.server.File.Address, Started: r.started.UTC(), Pace: *r.pace.Load(),
		Workers: progress.Workers, Repeated: progress.Repeated,
	}
	return status, nil
}

// Status answers another process.
func (r *run) Status(number int) (json.RawMessage, error) {
	describe := r.status
	if number != 0 && number != r.number {
		p, err := r.Plan(number)
		if err != nil {
			return nil, err
		}
		describe = func() (*Status, error) { return survey(r.Store, p, number) }
	}
	status, err := describe()
	if err != nil {
		return nil, err
	}
	return json.Marshal(status)
}
