// Package slurm runs a study as Slurm jobs: one for the coordinator, and arrays
// with one task for each worker. Slurm places, limits and requeues them. This
// package sees to it that neither kind of job outlives its use for the other.
// While the coordinator's job is away, a worker's job stands in for it.
//
// Start with Study.Submit. Study.Supervise is the body of the coordinator's
// job, and Standby and Study.StandIn are what a worker's job adds to a worker.
//
// Jobs are found by name, and the name comes from the store's path. So there
// is no list of job ids that could go stale, or miss a job whose sbatch timed out.
package slurm

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
)

// Study is the jobs that work on one store.
type Study struct {
	// Store is the path as store.Resolve gave it on the submitting host. Jobs do
	// not resolve it again, since a node may mount the folder in another way.
	Store string
}

// Of finds the study under any name of its store, which need not exist yet.
func Of(storePath string) (Study, error) {
	path, err := store.Resolve(storePath)
	return Study{Store: path}, err
}

// role is what a job does.
type role string

const (
	coordinator role = "coordinator"
	worker      role = "worker"
)

var roles = []role{coordinator, worker}

// Folder holds the scripts and the logs.
func (s Study) Folder() string { return s.Store + ".slurm" }

// Submitted reports whether the study has ever been given to Slurm.
func (s Study) Submitted() bool {
	info, err := os.Stat(s.Folder())
	return err == nil && info.IsDir()
}

func (s Study) file(name string) string { return filepath.Join(s.Folder(), name) }

// definitionFile holds the study as it was submitted, so that a job that waits
// or is requeued runs that and not a later edit. It goes when the jobs end.
func (s Study) definitionFile() string { return s.file("definition.json") }

func (s Study) readDefinition() ([]byte, error) {
	definition, err := os.ReadFile(s.definitionFile())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the study was ended before this job started: %w", err)
	}
	return definition, err
}

// standInFile is the script with which a worker's job starts a coordinator.
func (s Study) standInFile() string { return s.file("stand-in.sh") }

// recallFile changes whenever the coordinator's own job asks for the store.
func (s Study) recallFile() string { return s.file("recall") }

// turnsFolder has an entry for each turn at standing in that a worker has taken.
func (s Study) turnsFolder() string { return s.file("turns") }

// clusterFile names the cluster of jobs that went to another than the default.
func (s Study) clusterFile() string { return s.file("cluster") }

// cluster is empty for the default cluster.
func (s Study) cluster() string {
	name, _ := os.ReadFile(s.clusterFile())
	return string(name)
}

var unfitForName = regexp.MustCompile(`[^A-Za-z0-9_]+`)

func (s Study) jobName(r role) string {
	base := strings.TrimSuffix(filepath.Base(s.Store), ".db")
	base = strings.Trim(unfitForName.ReplaceAllString(base, "-"), "-")
	digest := sha256.Sum256([]byte(s.Store))
	return fmt.Sprintf("%.40s.%x.%s", base, digest[:5], r)
}

func (s Study) jobNames() string { return s.jobName(coordinator) + "," + s.jobName(worker) }

// alone runs change while nobody else adds or ends jobs of the study.
func (s Study) alone(ctx context.Context, change func() error) error {
	release, err := store.Hold(ctx, s.file("jobs"))
	if err != nil {
		return err
	}
	return errors.Join(change(), release())
}

// aloneIfPossible is alone for a change that must be made even if the lock
// cannot be, as on a full disk. Submit needs the lock, so it cannot interfere then.
func (s Study) aloneIfPossible(ctx context.Context, change func() error) error {
	changed := false
	err := s.alone(ctx, func() error {
		changed = true
		return change()
	})
	if changed || ctx.Err() != nil {
		return err
	}
	return change()
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func removeIfThere(path string) error {
	err := os.Remove(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
