package worker

import (
	"context"
	"errors"
	"io/fs"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/grid/gridtest"
	"github.com/cointgrid/cointgrid/internal/grid/join"
)

func TestThreadsFollowTheAllocation(t *testing.T) {
	for _, c := range []struct {
		environment map[string]string
		want        int
	}{
		{nil, 64},
		{map[string]string{"SLURM_CPUS_PER_TASK": "4", "SLURM_CPUS_ON_NODE": "16"}, 4},
		{map[string]string{"SLURM_CPUS_PER_TASK": "128"}, 64},
		{map[string]string{"SLURM_CPUS_PER_TASK": "many", "NCPUS": "0", "NSLOTS": "3"}, 3},
	} {
		got := allowedThreads(func(name string) string { return c.environment[name] }, 64)
		if got != c.want {
			t.Errorf("%v: %d threads, want %d", c.environment, got, c.want)
		}
	}
}

func TestWorkerWithoutACoordinator(t *testing.T) {
	// It accepts connections and says nothing, like a suspended coordinator.
	mute, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = mute.Close() })
	f, _, err := join.NewIdentity()
	if err != nil {
		t.Fatal(err)
	}
	f.Address = mute.Addr().String()
	for name, c := range map[string]struct {
		state join.State
		err   error
		want  string
	}{
		"suspended":   {join.Serving, nil, "gave up after 100ms: cannot reach the coordinator at " + f.Address},
		"interrupted": {join.Interrupted, nil, "gave up after 100ms: the coordinator at " + f.Address + " has stopped"},
		"no file":     {"", fs.ErrNotExist, "gave up after 100ms: no join file"},
		"other file":  {"", join.ErrForeign, "not a join file"},
		"finished":    {join.Finished, nil, ""},
		"cancelled":   {join.Cancelled, nil, ""},
		"failed":      {join.Failed, nil, "the study has failed"},
		"abandoned":   {join.Abandoned, nil, "the study was left unfinished"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := f
			f.State = c.state
			config := Config{
				Locate: func() (join.File, error) { return f, c.err },
				Engine: gridtest.Engine{}, Threads: 1, Patience: 100 * time.Millisecond, Log: hclog.NewNullLogger(),
			}
			err := Run(t.Context(), config)
			if (err == nil) != (c.want == "") || err != nil && !strings.HasPrefix(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}

			config.Patience = time.Hour
			ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
			defer cancel()
			err = Run(ctx, config)
			if err != nil && !errors.Is(err, join.ErrForeign) {
				t.Errorf("told to stop while waiting: %v", err)
			}
		})
	}
}
