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
	// These run in this order, and are empty in a Mirror. There are residuals for each lap of a ring.
	collect          lanes.Program
	residuals        []lanes.Program
	centre, tabulate lanes.Program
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
	pr.recordLaps(func(p *lanes.Program, first int) {
		pr.subtractEquations(p, residual)
		p.Put(pr.Table.From(first), residual)
	})
	return pr
}

// recordLaps records the residuals for each lap, given its first period. A sample without a ring has one lap.
func (pr *Process) recordLaps(record func(p *lanes.Program, first int)) {
	for first := 0; first < pr.layout.T; first += pr.layout.stage().T {
		var lap lanes.Program
		record(&lap, first)
		pr.residuals = append(pr.residuals, lap)
	}
}

// subtractEquations appends dst = the residual of one period.
func (pr *Process) subtractEquations(p *lanes.Program, dst lanes.Matrix) {
	s := pr.layout.stage()
	pr.equations(p, s, dst, s.rows(s.dx, s.P(), 0), p.MulSub)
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
	pr.recordLaps(func(p *lanes.Program, first int) { pr.subtractEquations(p, residuals.Period(first)) })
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
	s := pr.layout
	for lap := range pr.residuals {
		first := lap * s.stage().T
		end := min(first+s.stage().T, s.T)
		s.produce(first, end) // a ring has lost the periods, and simulates them again
		pr.residuals[lap].RunPeriods(0, end-first)
	}
	pr.centre.Run()
	pr.tabulate.RunPeriods(0, s.T)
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
