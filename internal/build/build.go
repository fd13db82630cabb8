// Package build names the program that is running.
package build

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// release is set by scripts/release, through the linker.
var release string

// Version is the release, else the version that the Go tool recorded, else "devel".
func Version() string {
	if release != "" {
		return release
	}
	info, ok := debug.ReadBuildInfo()
	if ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// String is what --version prints and what stores and reports record.
func String() string {
	return fmt.Sprintf("cointgrid %s (%s, %s/%s)", Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
