package interpreter

import (
	"os"

	"golang.org/x/sys/unix"
)

// widen lets a pipe take a batch of usual size in one write, which spares both processes a wait.
func widen(pipe *os.File) {
	const bytes = 128 << 10
	_, _ = unix.FcntlInt(pipe.Fd(), unix.F_SETPIPE_SZ, bytes) // A narrow pipe is only slower.
}
