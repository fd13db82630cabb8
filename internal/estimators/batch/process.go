package batch

import "github.com/cointgrid/cointgrid/internal/lanes"

// Process is a fitted model in each lane, with all that simulating from it takes.
type Process struct {
	// The residuals are p x T. They are recentred if the model has no unrestricted
	// constant. A process for resampling has them in Table, and any other in Residuals.
	Residuals lanes.Matrix
	Table     *lanes.Table
	// Root is the lower Cholesky factor of Omega, if the estimate has that.
	Root lanes.Matrix

	// recent is [Gamma_1 | Phi | alpha], and earlier has the other Gammas.
	beta, recent, earlier lanes.Matrix
	// levels and differences are the initial values; the others stay as observed.
	levels, differences, exogenous, conditioned lanes.Matrix

	// drift bounds the relative error of the parameters, if they are those of a quick fit.
	drift lanes.Matrix

	layout *Sample
	// These run in this order, and are empty in a Mirror.
	collect, residuals, centre, tabulate lanes.Program
}

// NewProcess records the process of an estimate. Its rank must be the one that
// the sample has room for.
func (e *Estimate) NewProcess() *Process {
	pr := e.newProcess()
	pr.Residuals = pr.recordResiduals()
	return pr
}

// NewResamplingProcess is NewProcess for errors that are drawn from the rows of the residuals.
func (e *Estimate) NewResamplingProcess() *Process {
	pr, s := e.newProcess(), e.fit.Sample
	pr.Table = lanes.NewTable(s.P(), s.T)
	if s.recentres() {
		pr.tabulate.Put(pr.Table, pr.recordResiduals().Period(0))
		return pr
	}
	residual := lanes.NewMatrix(s.P(), 1)
	pr.equations(&pr.tabulate, s, residual, s.rows(s.dx, s.P(), 0), pr.tabulate.MulSub)
	pr.tabulate.Put(pr.Table, residual)
	return pr
}

// newProcess records the parameters of a process.
func (e *Estimate) newProcess() *Process {
	s := e.fit.Sample
	n, firstLag := s.P(), s.P()*min(s.Lags-1, 1)
	pr := &Process{
		beta: e.Beta, conditioned: s.conditioned, drift: e.fit.estimateDrift(e.side), layout: s,
		recent:  lanes.NewMatrix(n, firstLag+s.z1),
		earlier: e.Psi.ColRange(s.relations+firstLag, n*(s.Lags-1)-firstLag),
	}
	pr.levels, pr.differences, pr.exogenous = s.given()
	p := &pr.collect
	p.Copy(pr.recent.ColRange(0, firstLag), e.Psi.ColRange(s.relations, firstLag))
	p.Copy(pr.recent.ColRange(firstLag, s.relations), e.Phi())
	p.Copy(pr.recent.ColRange(firstLag+s.relations, e.Alpha.Cols), e.Alpha)
	if !e.Omega.Empty() {
		omega := lanes.NewMatrix(n, n)
		p.Copy(omega, e.Omega)
		pr.Root = p.Full(p.Cholesky(omega))
	}
	return pr
}

// recentres reports whether the residuals lack a constant that would give them mean 0.
func (s *Sample) recentres() bool { return len(s.Deterministic.Unrestricted()) == 0 }

// recordResiduals records the residuals, in a new matrix.
func (pr *Process) recordResiduals() lanes.Matrix {
	s := pr.layout
	residuals := lanes.NewMatrix(s.P(), s.T)
	pr.equations(&pr.residuals, s, residuals.Period(0), s.rows(s.dx, s.P(), 0), pr.residuals.MulSub)
	if s.recentres() {
		weights := lanes.Constant(1/float64(s.T)).Repeated(s.T, 1)
		pr.centre.Sub(residuals, residuals, pr.centre.Product(residuals, weights))
	}
	return residuals
}

// given views what a simulation takes as given.
func (s *Sample) given() (levels, differences, exogenous lanes.Matrix) {
	return s.data.Block(s.z1, 0, s.P(), s.Lags), s.data.Block(s.dx, 0, s.P(), s.Lags-1),
		s.data.Block(s.exogenous, s.first(), len(s.Exogenous), s.T)
}

// accumulate appends dst = c + a b, or dst = c - a b.
type accumulate func(dst, c, a, b lanes.Matrix)

// equations appends dst = from + or - the systematic part of dx[t] in the sample s.
func (pr *Process) equations(p *lanes.Program, s *Sample, dst, from lanes.Matrix, combine accumulate) {
	n, height := s.P(), s.data.Rows
	p.Mul(s.rows(s.relations, pr.beta.Cols, 0), pr.beta.T(), s.rows(s.z1, s.Q(), 0))
	for lag := 2; lag < s.Lags; lag++ {
		combine(dst, from, pr.earlier.ColRange((lag-2)*n, n), s.rows(s.dx, n, lag))
		from = dst
	}
	end := s.first()*height + s.z1
	combine(dst, from, pr.recent, s.data.Flat().RowRange(end-pr.recent.Cols, pr.recent.Cols).Advancing(height))
}

// Run computes the process, after the Estimate has run.
func (pr *Process) Run() {
	pr.collect.Run()
	pr.residuals.RunPeriods(0, pr.layout.T)
	pr.centre.Run()
	pr.tabulate.RunPeriods(0, pr.layout.T)
}

// Mirror returns a process whose lanes can all be set to one lane of pr.
func (pr *Process) Mirror(m *lanes.Mirror) *Process {
	mirrored := &Process{
		Residuals: m.Of(pr.Residuals), Root: m.Of(pr.Root), drift: m.Of(pr.drift),
		beta: m.Of(pr.beta), recent: m.Of(pr.recent), earlier: m.Of(pr.earlier),
		levels: m.Of(pr.levels), differences: m.Of(pr.differences), exogenous: m.Of(pr.exogenous),
		conditioned: m.Of(pr.conditioned), layout: pr.layout,
	}
	if pr.Table != nil {
		mirrored.Table = m.OfTable(pr.Table)
	}
	return mirrored
}

// Simulation makes a sample from the process in each lane.
type Simulation struct {
	*Sample
	// Errors is p x T. Fill it before each Run, which overwrites it, or see DrawErrorsBy.
	Errors lanes.Matrix

	start, recursion lanes.Program
}

// NewSimulation records the recursion, from the observed initial values.
func (pr *Process) NewSimulation() *Simulation {
	s := NewSample(pr.layout.Model, pr.layout.T, pr.beta.Cols)
	sim := pr.recordRecursion(s)
	levels, differences, exogenous := s.given()
	sim.start.Copy(levels, pr.levels)
	sim.start.Copy(differences, pr.differences)
	sim.start.Copy(exogenous, pr.exogenous)
	sim.start.Copy(s.conditioned, pr.conditioned)
	s.condition(&sim.start)
	return sim
}

// NewSimulationInPlace is NewSimulation for a process that is no Mirror. Each
// run overwrites the sample that the process was fitted to, which halves the memory that the two pass through.
func (pr *Process) NewSimulationInPlace() *Simulation {
	s := *pr.layout
	return pr.recordRecursion(&s)
}

func (pr *Process) recordRecursion(s *Sample) *Simulation {
	s.drift = pr.drift
	n := s.P()
	sim := &Simulation{Sample: s, Errors: s.data.Block(s.dx, s.first(), n, s.T)}
	dx := s.rows(s.dx, n, 0)
	pr.equations(&sim.recursion, s, dx, dx, sim.recursion.MulAdd)
	sim.recursion.Add(s.rows(s.z1, n, -1), s.rows(s.z1, n, 0), dx)
	return sim
}

// Run turns the errors into a sample.
func (sim *Simulation) Run() {
	sim.start.Run()
	sim.recursion.RunPeriods(0, sim.T)
}

// DrawErrorsBy makes a program that fills one period of Errors part of the
// recursion, so that the errors need not pass through memory.
func (sim *Simulation) DrawErrorsBy(period *lanes.Program) {
	var both lanes.Program
	both.Append(period)
	both.Append(&sim.recursion)
	sim.recursion = both
}

// Start is Run for a sample that is fitted next. It leaves the recursion to the
// Fit, which sums each stretch of periods while it is still in the cache.
func (sim *Simulation) Start() {
	sim.start.Run()
	sim.pending = &sim.recursion
}
