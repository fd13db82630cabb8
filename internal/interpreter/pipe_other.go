//go:build !linux

package interpreter

import "os"

// widen does nothing, since only Linux lets a pipe be resized.
func widen(*os.File) {}
