//go:build purego || !amd64

package random

import "github.com/cointgrid/cointgrid/internal/lanes"

// Only amd64 has vector code for the streams.
const useVectors = false

func (s *Streams) vectorNormals(dst []lanes.Vec) { s.plainNormals(dst) }

func (s *Streams) vectorFours(dst []lanes.Picks, n uint64) { s.plainFours(dst, n) }
