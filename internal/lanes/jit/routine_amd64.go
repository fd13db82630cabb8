//go:build unix && !purego

package jit

import (
	"fmt"
	"runtime"

	"golang.org/x/sys/unix"
)

// Routine is code that can run. Its pages go back to the system when it is collected.
type Routine struct{ pages []byte }

// Finish puts the code in pages of its own, which are first writable and then
// executable, but never both. It fails where the system refuses such pages.
func (b *Builder) Finish() (*Routine, error) {
	code, err := b.Code()
	if err != nil {
		return nil, err
	}
	pages, err := unix.Mmap(-1, 0, len(code), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, fmt.Errorf("jit: no pages for the code: %w", err)
	}
	copy(pages, code)
	if err := unix.Mprotect(pages, unix.PROT_READ|unix.PROT_EXEC); err != nil {
		unmap(pages)
		return nil, fmt.Errorf("jit: the code may not run: %w", err)
	}
	r := &Routine{pages: pages}
	runtime.AddCleanup(r, unmap, pages)
	return r, nil
}

func unmap(pages []byte) {
	_ = unix.Munmap(pages) // at worst the pages stay until the process ends
}

// Run carries out the loops, each for the periods from from up to but excluding to.
func (r *Routine) Run(from, to int) {
	if from < to {
		enter(&r.pages[0], from, to-from)
	}
	runtime.KeepAlive(r)
}

//go:noescape
func enter(code *byte, firstPeriod, periodCount int)
