package coordinate

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Options say where and how a plan is run.
type Options struct {
	Store  string
	Engine plan.Engine
	// Threads compute in this process.
	Threads    int
	Scheduling scheduler.Options
	// With any of these three, or with no Threads, other hosts can connect.
	Listen, Advertise, JoinFile string
	// Recompute names methods whose stored outcomes are discarded first.
	Recompute []string
	// Messages takes the log and the progress bar.
	Messages io.Writer
}

// DefaultStore names a study's store in the current folder, such as omtzigt2003-table-4.2.db.
func DefaultStore(p *plan.Plan) string { return strings.ReplaceAll(p.Name, "/", "-") + ".db" }

// remote reports whether workers in other processes are expected.
func (o Options) remote() bool {
	return o.Threads == 0 || o.Listen != "" || o.Advertise != "" || o.JoinFile != ""
}

func (o Options) address() string {
	if o.remote() {
		return o.Listen
	}
	return "127.0.0.1"
}

// joinFiles lists the user's join file, if it is another one, and the store's.
func (o Options) joinFiles() []string {
	if o.JoinFile == "" || beside(o.JoinFile, "") == JoinFile(o.Store) {
		return []string{JoinFile(o.Store)}
	}
	return []string{beside(o.JoinFile, ""), JoinFile(o.Store)}
}

// Validate finds wrong options before anything is written. Its errors are
// cli.Usage, and name the flag.
func (o Options) Validate() error {
	if o.Threads < 0 || o.Threads > wire.MaxThreads {
		return cli.Usagef("--threads must be from 0 to %d, not %d", wire.MaxThreads, o.Threads)
	}
	if _, _, err := join.SplitAddress(o.Listen); err != nil {
		return cli.Usagef("--listen: %w", err)
	}
	if _, _, err := join.SplitAddress(o.Advertise); err != nil {
		return cli.Usagef("--advertise: %w", err)
	}
	if !isFolder(filepath.Dir(o.Store)) {
		return cli.Usagef("--store %s: there is no folder %s", o.Store, filepath.Dir(o.Store))
	}
	if !isFolder(filepath.Dir(o.JoinFile)) {
		return cli.Usagef("--join-file %s: there is no folder %s", o.JoinFile, filepath.Dir(o.JoinFile))
	}
	for _, path := range o.joinFiles() {
		if path == beside(o.Store, "") || path == snapshotFile(o.Store) {
			return cli.Usagef("--join-file %s would replace the store or its snapshot", o.JoinFile)
		}
		_, err := join.Read(path)
		if errors.Is(err, join.ErrForeign) || errors.Is(err, fs.ErrPermission) {
			return cli.Usagef("%w, and a join file would replace it; move it away or choose another name", err)
		}
	}
	return nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
