package switching

const (
	// convergedGain is the fall in LR over one sweep that ends a run.
	convergedGain = 1e-8
	maxSweeps     = 2000
)

// run climbs from the current point, updating the blocks in turn from the given
// one. It leaves the point at the top and returns the objective there.
func (s *Solver) run(blocks []block, first int) (value float64, converged bool) {
	for sweep := range maxSweeps {
		copy(s.before.data, s.point.data)
		for i := range blocks {
			s.step(blocks[(first+i)%len(blocks)], sweepResidual)
		}
		reached := s.objective(s.point)
		if !(reached > value) {
			copy(s.point.data, s.before.data)
			return value, true
		}
		if sweep == 0 {
			copy(s.swept.data, s.point.data)
		} else {
			reached = s.extrapolate(reached)
		}
		if reached-value < s.tolerance*reached {
			return reached, true
		}
		value = reached
	}
	return value, false
}

var strides = [...]float64{1.2, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024}

// extrapolate follows the line through the results of the last two sweeps for
// as long as the objective rises. Switching alone zigzags slowly along a ridge.
func (s *Solver) extrapolate(value float64) float64 {
	direction := s.before.data
	for i := range s.r {
		if dot(s.point.at(i), s.swept.at(i)) < 0 {
			scale(s.point.at(i), -1)
		}
	}
	for i, x := range s.point.data {
		direction[i], s.swept.data[i] = x-s.swept.data[i], x
	}
	for _, stride := range strides {
		for i, x := range s.swept.data {
			s.trial.data[i] = x + (stride-1)*direction[i]
		}
		reached := s.objective(s.trial)
		if !(reached > value) {
			break
		}
		value = reached
		copy(s.point.data, s.trial.data)
	}
	return value
}
