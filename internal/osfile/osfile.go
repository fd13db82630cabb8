// Package osfile holds what Unix and Windows do differently with files: locks,
// renaming while others read, access rights, and the errors of a full disk.
//
// Windows cannot replace a file that any process has open. So close your own
// handles before Rename, and expect ErrInUse if another process keeps one.
package osfile

import (
	"errors"
	"strings"
)

// ErrInUse occurs when another process holds a lock on a file or, on Windows, keeps it from being replaced.
var ErrInUse = errors.New("another process is using it")

// LockMode is the kind of lock on a file.
type LockMode int

// Any number of processes may hold a Shared lock, or one an Exclusive lock.
const (
	Shared LockMode = iota
	Exclusive
)

// OutOfSpace reports whether a write has met a full disk, a quota or a limit on file size.
func OutOfSpace(err error) bool {
	for _, cause := range outOfSpace {
		// bbolt keeps only the text of an error met while growing its file.
		if errors.Is(err, cause) || strings.HasSuffix(err.Error(), cause.Error()) {
			return true
		}
	}
	return false
}
