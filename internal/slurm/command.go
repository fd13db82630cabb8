package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"
)

// commandTimeout is far beyond Slurm's own, which a busy controller can use up.
const commandTimeout = 3 * time.Minute

// ErrNoSlurm occurs when one of Slurm's commands is not on PATH.
var ErrNoSlurm = errors.New("this needs a host with Slurm's commands")

// call runs one of Slurm's commands. An error carries what the command said.
func call(ctx context.Context, name string, args ...string) (stdout, stderr string, err error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = commandEnvironment()
	// Ctrl-C must not kill an sbatch whose job could then be queued unseen.
	cmd.SysProcAttr = ownGroup()
	var out, said bytes.Buffer
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &said, time.Second
	err = cmd.Run()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		err = fmt.Errorf("%s is not on PATH; %w", name, ErrNoSlurm)
	case err != nil && ctx.Err() != nil:
		err = fmt.Errorf("%s gave no answer: %w", name, ctx.Err())
	case err != nil:
		err = fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(said.String()+out.String()))
	}
	return out.String(), said.String(), err
}

// ask runs squeue, scancel or scontrol on the cluster that has the study's jobs.
func (s Study) ask(ctx context.Context, name string, args ...string) (string, error) {
	if s.cluster() != "" {
		args = append([]string{"--clusters=" + s.cluster()}, args...)
	}
	out, _, err := call(ctx, name, args...)
	return out, err
}

// pause reports whether it slept for all of d.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
