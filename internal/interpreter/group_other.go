//go:build !unix

package interpreter

import (
	"errors"
	"os/exec"
)

// startGuarded refuses, since the exchange needs inherited pipes and the guard needs process groups.
func startGuarded(*exec.Cmd, string) (release func(), err error) {
	return nil, errors.New("functions in R and Python need Linux or macOS; on Windows, run cointgrid within WSL")
}
