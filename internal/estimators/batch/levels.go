package batch

import "github.com/cointgrid/cointgrid/internal/lanes"

// Levels views the p variables over the Lags initial periods and the T that follow,
// less any constant that Load has subtracted from each.
func (s *Sample) Levels() lanes.Matrix { return s.data.RowRange(s.z1, s.P()) }
