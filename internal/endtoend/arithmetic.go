package endtoend

import (
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/cpu"
)

// ReleasedArithmetic reports whether this build and processor must repeat every bit of the released fixtures, which
// were made on amd64. It asks the machine and not the product, so that a change to the product's arithmetic cannot
// excuse itself. Go's exp takes another path on a processor without FMA, and from GOAMD64=v3 the compiler fuses
// x*y + z.
func ReleasedArithmetic() bool {
	if runtime.GOARCH != "amd64" || !cpu.X86.HasFMA {
		return false
	}
	info, found := debug.ReadBuildInfo()
	if !found {
		return true
	}
	for _, setting := range info.Settings {
		if setting.Key == "GOAMD64" {
			return setting.Value < "v3"
		}
	}
	return true
}
