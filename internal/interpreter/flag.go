package interpreter

import (
	"os"
	"time"

	"github.com/cointgrid/cointgrid/internal/cli"
)

const (
	// DefaultLimit is how long a call may take, unless limitVariable says otherwise. Loading may always take as long.
	DefaultLimit  = 5 * time.Minute
	limitVariable = "COINTGRID_CALL_LIMIT"
)

// Flag is embedded in the flags of each command that can run a study's code.
type Flag struct {
	AllowCode bool `help:"Run the R or Python code of a study. It can do anything that you can."`
}

// Interpreters returns the command's pool, which logs to standard error. It is nil without the flag.
func (f Flag) Interpreters() (*Pool, error) {
	if !f.AllowCode {
		return nil, nil
	}
	text := os.Getenv(limitVariable)
	if text == "" {
		return NewPool(os.Stderr, DefaultLimit), nil
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit <= 0 {
		return nil, cli.Usagef("%s must be a time such as 90s or 2h, not %q", limitVariable, text)
	}
	return NewPool(os.Stderr, limit), nil
}
