//go:build linux && !arm64 && !purego

package lanes_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
)

func TestNEONUnderAnEmulator(t *testing.T) {
	endtoend.NeedFull(t, "builds this package for arm64, and needs qemu-aarch64 from the package qemu-user")
	command := exec.Command("go", "test", "-count=1", "-vet=asmdecl", "-v", "-exec", "qemu-aarch64", ".")
	command.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0")
	output, err := command.CombinedOutput()
	if err != nil || !strings.Contains(string(output), "--- PASS: TestKernelsAgreeWithPlainGo") {
		t.Fatalf("%v\n%s", err, output)
	}
}
