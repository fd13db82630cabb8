// Package endtoend lets tests use the commands as users do: built from source
// and run as processes. A package that uses it needs
//
//	func TestMain(m *testing.M) { endtoend.Main(m) }
package endtoend

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// Timeout is when a test takes a process for hung. It says nothing of speed.
const Timeout = 5 * time.Minute

var (
	folder string
	builds sync.Map // of func() error, by output path
)

// Main runs a package's tests and then removes the commands that they built.
func Main(m *testing.M) {
	var err error
	folder, err = os.MkdirTemp("", "cointgrid-commands-")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	code := m.Run()
	_ = os.RemoveAll(folder)
	os.Exit(code)
}

// Command returns the path of a command, which is built once with the given
// flags of go build. Commands that are built with the same flags share a folder.
func Command(t testing.TB, name string, flags ...string) string {
	t.Helper()
	if folder == "" {
		t.Fatal("TestMain must call endtoend.Main")
	}
	path := filepath.Join(folder, "bin"+strings.Join(flags, ""), name)
	build, _ := builds.LoadOrStore(path, sync.OnceValue(func() error {
		// Without symbols the linker takes half the time.
		args := append([]string{"build", "-buildvcs=false", "-ldflags=-s -w", "-o", path}, flags...)
		args = append(args, "github.com/cointgrid/cointgrid/cmd/"+name)
		out, err := exec.Command("go", args...).CombinedOutput()
		if err != nil {
			return fmt.Errorf("building %s: %w\n%s", name, err, out)
		}
		return nil
	}))
	if err := build.(func() error)(); err != nil {
		t.Fatal(err)
	}
	return path
}

// Full reports whether the heavy tests are wanted.
func Full() bool { return os.Getenv("COINTGRID_FULL") == "1" }

// NeedFull skips a test, with the reason, unless the heavy tests are wanted.
func NeedFull(t testing.TB, reason string) {
	t.Helper()
	if !Full() {
		t.Skipf("%s; set COINTGRID_FULL=1", reason)
	}
}

// Eventually waits until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Timeout); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never happened: %s", what)
		}
	}
}
