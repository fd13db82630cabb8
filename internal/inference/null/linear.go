package null

import (
	"errors"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// Linear is a null under which the first P columns of a window follow an
// Autoregression with as many lags as the window has initial rows.
type Linear struct {
	P       int
	Samples *sample.Window
	// Fit estimates the autoregression under the null, from the rows of one sample.
	Fit func(rows *mat.Dense) (Autoregression, error)
}

// Window returns Samples.
func (l Linear) Window() *sample.Window { return l.Samples }

func (l Linear) fit(w *sample.Window) fit {
	return &linearFit{Linear: l, window: w, fitted: linearProcess{
		coefficients: lanes.NewMatrix(l.P, l.P*w.Initial),
		intercepts:   lanes.NewMatrix(l.P, w.T),
		errors:       bootstrap.Residuals{Values: lanes.NewMatrix(l.P, w.T), Root: lanes.NewMatrix(l.P, l.P)},
	}}
}

type linearFit struct {
	Linear
	window *sample.Window
	fitted linearProcess
	levels [lanes.Width][]*mat.Dense
	errs   [lanes.Width]error
}

var errCovariance = errors.New("the covariance of the residuals is not positive definite")

func (f *linearFit) Update() {
	for lane := range f.window.Batch.Used {
		f.errs[lane] = f.fitLane(lane)
	}
}

func (f *linearFit) fitLane(lane int) error {
	a, err := f.Fit(f.window.Lane(lane))
	if err != nil {
		return err
	}
	var factor mat.Cholesky
	if !factor.Factorize(a.Omega) {
		return errCovariance
	}
	f.levels[lane] = a.Levels
	for i, coefficients := range a.Levels {
		// The recursion reads the periods oldest first.
		f.fitted.coefficients.ColRange((len(a.Levels)-1-i)*f.P, f.P).SetLane(lane, coefficients)
	}
	f.fitted.intercepts.SetLane(lane, a.Intercepts.T())
	f.fitted.errors.Values.SetLane(lane, centred(a.Residuals).T())
	f.fitted.errors.Root.SetLane(lane, factor.RawU().T())
	return nil
}

func (f *linearFit) Err(lane int) error { return f.errs[lane] }

func (f *linearFit) Explosive(lane int) bool {
	// Rounding moves a double unit root by about the square root of its own size.
	const outside = 1 + 1e-5
	roots, err := estimators.Roots(estimators.Companion(f.levels[lane]))
	return err != nil || cmplx.Abs(roots[0]) > outside
}

func (f *linearFit) process() process { return f.fitted }

type linearProcess struct {
	// coefficients is [A_k ... A_1], and intercepts is p x T.
	coefficients, intercepts lanes.Matrix
	errors                   bootstrap.Residuals
}

func (p linearProcess) residuals() bootstrap.Residuals { return p.errors }

func (p linearProcess) mirror(m *lanes.Mirror) process {
	return linearProcess{
		coefficients: m.Of(p.coefficients),
		intercepts:   m.Of(p.intercepts),
		errors:       bootstrap.Residuals{Values: m.Of(p.errors.Values), Root: m.Of(p.errors.Root)},
	}
}

func (p linearProcess) simulation(into *sample.Window) (errors lanes.Matrix, run func()) {
	n, k, T := p.intercepts.Rows, into.Initial, into.T
	x := lanes.NewMatrix(n, k+T)
	var start, period, finish lanes.Program
	for j := range n {
		start.Copy(x.Block(j, 0, 1, k), into.Series(j).ColRange(0, k))
		finish.Copy(into.Series(j).ColRange(k, T), x.Block(j, k, 1, T))
	}
	current, past := x.Period(k), x.Flat().RowRange(0, n*k).Advancing(n)
	period.Add(current, current, p.intercepts.Period(0))
	period.MulAdd(current, current, p.coefficients, past)
	return x.ColRange(k, T), func() {
		start.Run()
		period.RunPeriods(0, T)
		finish.Run()
	}
}
