//go:build unix

package interpreter

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// guardScript waits for the end of its input. It then kills a process group, and removes a folder.
const guardScript = `trap '' HUP INT TERM; read -r line; kill -s KILL -- "-$1"; rm -rf -- "$2"`

// startGuarded starts a command in a process group of its own, which Ctrl-C at a terminal does not reach.
//
// A shell beside it holds one end of a pipe, and this process holds the other. When that closes, by
// release or because this process has died in any way, the shell kills the group and removes the folder.
// Unlike Linux's parent-death signal this also ends what a wrapper or the user's code has started.
func startGuarded(cmd *exec.Cmd, folder string) (release func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	guard := exec.Command("/bin/sh", "-c", guardScript, "cointgrid-guard", strconv.Itoa(cmd.Process.Pid), folder)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	guard.Env = []string{"PATH=/usr/bin:/bin:" + os.Getenv("PATH")}
	lifeline, err := guard.StdinPipe()
	if err == nil {
		err = guard.Start()
	}
	if err != nil {
		_ = cmd.Process.Kill() // It has been sent nothing yet.
		_ = cmd.Wait()
		return nil, err
	}
	return func() {
		_ = lifeline.Close()
		_ = guard.Wait()
		_ = cmd.Process.Kill() // in case someone has killed the guard
	}, nil
}
