package store

import (
	"context"
	"errors"
	"time"
)

// Hold gives other files beside a store the exclusion that the store has: one
// process at a time holds a path, on any host, and a dead one lets go. Hold
// waits for its turn, and returns ctx's error if that ends first.
func Hold(ctx context.Context, path string) (release func() error, err error) {
	w := newWitness()
	for {
		o, err := acquire(path, thisProcess(), w)
		if err == nil {
			return o.release, nil
		} else if !errors.Is(err, ErrBusy) {
			return nil, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(lookEvery):
		}
	}
}
