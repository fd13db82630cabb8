package store

import (
	"errors"
	"fmt"
	"syscall"

	"github.com/cointgrid/cointgrid/internal/osfile"
)

// These errors come wrapped, with the store's path and what to do next.
var (
	// ErrBusy is returned on opening a store that a coordinator is writing.
	ErrBusy = errors.New("in use")
	// ErrDeposed is returned by a write once another coordinator has taken
	// the store over. That write must not be acknowledged.
	ErrDeposed = errors.New("no longer owned by this coordinator")
	// ErrNotStore is returned on opening some other file, which is left as it is.
	ErrNotStore = errors.New("not a cointgrid store")
	// ErrVersion is returned on opening a store in another format.
	ErrVersion = errors.New("unsupported format")
	// ErrDamaged is returned by OpenReadOnly for a damaged file, and by any
	// call that meets damage done since the store was opened.
	ErrDamaged = errors.New("damaged")
	// ErrFull is returned by a write that meets a full disk, a quota or a
	// limit on file size. Earlier commits are intact.
	ErrFull = errors.New("out of disk space")
	// ErrReadOnly is returned by a write to a store from OpenReadOnly.
	ErrReadOnly = errors.New("opened for reading only")
	// ErrClosed is returned by any call after Close.
	ErrClosed = errors.New("closed")
)

func damagef(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

// explain adds the path and the remedy to an error that leaves the package.
func explain(path string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, ErrDamaged):
		const remedy = "run the study again to salvage what is intact and recompute the rest"
		return fmt.Errorf("store %s: %w; %s", path, err, remedy)
	case errors.Is(err, syscall.ENOMEM):
		return fmt.Errorf("store %s: %w; it is mapped whole, so ulimit -v must exceed its size by 2.5 GiB", path, err)
	case osfile.OutOfSpace(err):
		const remedy = "what was committed is safe: make room and run the study again"
		return fmt.Errorf("store %s: %w (%w); %s", path, ErrFull, err, remedy)
	}
	return fmt.Errorf("store %s: %w", path, err)
}
