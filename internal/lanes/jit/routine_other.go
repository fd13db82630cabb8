//go:build !amd64 || !unix || purego

package jit

import "errors"

// Routine is code that can run. This build has none.
type Routine struct{}

// Finish fails, since this build cannot run compiled code.
func (b *Builder) Finish() (*Routine, error) { return nil, errors.ErrUnsupported }

// Run cannot be reached, since Finish returns no Routine.
func (r *Routine) Run(from, to int) { panic(errors.ErrUnsupported) }
