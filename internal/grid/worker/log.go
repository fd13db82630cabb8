package worker

import (
	"io"
	"time"

	"github.com/hashicorp/go-hclog"
)

// NewLog returns a log in the form that workers and coordinators share.
func NewLog(w io.Writer) hclog.Logger {
	return hclog.New(&hclog.LoggerOptions{Output: w, TimeFormat: time.DateTime})
}
