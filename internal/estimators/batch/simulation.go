package batch

import "github.com/cointgrid/cointgrid/internal/lanes"

// Simulation makes a sample from the process in each lane.
type Simulation struct {
	*Sample
	// Errors is p x T. Fill it before each Run, which overwrites it.
	Errors lanes.Matrix

	start, recursion lanes.Program
}

// NewSimulation records the recursion, from the observed initial values.
func (pr *Process) NewSimulation() *Simulation {
	sim := pr.newSample()
	sim.Errors = sim.data.Block(sim.dx, sim.first(), sim.P(), sim.T)
	pr.recordPeriod(&sim.recursion, sim.Sample, sim.Errors.Period(0))
	return sim
}

// newSample returns a simulation with a new sample, whose start copies all that is given.
func (pr *Process) newSample() *Simulation {
	s := NewSample(pr.layout.Model, pr.layout.T, pr.beta.Cols)
	s.drift = pr.drift
	sim := &Simulation{Sample: s}
	levels, differences, exogenous := s.given()
	sim.start.Copy(levels, pr.levels)
	sim.start.Copy(differences, pr.differences)
	sim.start.Copy(exogenous, pr.exogenous)
	sim.start.Copy(s.conditioned, pr.conditioned)
	s.condition(&sim.start)
	return sim
}

// recordPeriod appends dx[t] = the systematic part + errors, and x[t] = x[t-1] + dx[t].
func (pr *Process) recordPeriod(p *lanes.Program, s *Sample, errors lanes.Matrix) {
	n := s.P()
	dx := s.rows(s.dx, n, 0)
	pr.equations(p, s, dx, errors, p.MulAdd)
	p.Add(s.rows(s.z1, n, -1), s.rows(s.z1, n, 0), dx)
}

// Run turns the errors into a sample.
func (sim *Simulation) Run() {
	sim.start.Run()
	sim.recursion.RunPeriods(0, sim.T)
}

// Draw is a Simulation for samples that are only fitted, as those of a bootstrap.
// It makes each period's errors just before it needs them, and leaves the
// recursion to the Fit, which sums each stretch of periods while it is in the cache.
type Draw struct {
	// Sample is for NewFit or NewQuickFit.
	Sample *Sample
	// Errors is p x T. It is for the program of DrawErrorsBy alone.
	Errors lanes.Matrix

	process    *Process
	simulation *Simulation
}

// NewDraw readies a draw in a new sample. Call DrawErrorsBy next.
func (pr *Process) NewDraw() *Draw { return pr.newDraw(pr.newSample()) }

// NewDrawInPlace is NewDraw for a process that is no Mirror. Each draw overwrites
// the sample that the process was fitted to, which halves the memory that the two pass through.
func (pr *Process) NewDrawInPlace() *Draw {
	s := *pr.layout
	s.drift, s.ring = pr.drift, nil
	return pr.newDraw(&Simulation{Sample: &s})
}

func (pr *Process) newDraw(sim *Simulation) *Draw {
	s := sim.Sample
	d := &Draw{Sample: s, process: pr, simulation: sim, Errors: s.data.Block(s.dx, s.first(), s.P(), s.T)}
	if s.data.Rows*s.T > ringAbove {
		s.ring = newRing(s)
		d.Errors = lanes.NewMatrix(s.P(), 1).Repeated(s.P(), s.T) // all periods pass through one column
	}
	return d
}

// DrawErrorsBy takes the program that fills one period of Errors. It must give
// the same errors again until the next Start.
func (d *Draw) DrawErrorsBy(period *lanes.Program) {
	recursion := &d.simulation.recursion
	recursion.Append(period)
	d.process.recordPeriod(recursion, d.Sample, d.Errors.Period(0))
	if d.Sample.ring != nil {
		d.Sample.ring.record(d.process, period, d.Errors.Period(0), recursion)
	}
}

// Start begins a new sample, which the next run of its Fit completes.
func (d *Draw) Start() {
	d.simulation.start.Run()
	d.Sample.pending = &d.simulation.recursion
}
