package method

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Extensions are the keys of a model that make it a partial system, or add restricted series or breaks.
type Extensions struct {
	WeaklyExogenous []string `json:"weakly_exogenous,omitempty" doc:"Variables that are conditioned on."`

	Restricted []string `json:"restricted,omitempty" doc:"Series that enter the cointegrating relations only."`
	Breaks     []int    `json:"breaks,omitempty" doc:"The periods after which the deterministic terms change."`
}

// TakeExtendedModels says that the method in hand works with Extensions. Model refuses them for any other.
func (c *Cell) TakeExtendedModels() { c.takesExtensions = true }

// refuse returns a mistake under the first key that is set, or nil.
func (e Extensions) refuse() error {
	const refusal = "this method has no form with %s; it is for Johansen's tests, estimate, t-test and the diagnostics"
	switch {
	case len(e.WeaklyExogenous) > 0:
		return setting.Wrong("weakly_exogenous", refusal, "weakly exogenous series")
	case len(e.Restricted) > 0:
		return setting.Wrong("restricted", refusal, "restricted series")
	case len(e.Breaks) > 0:
		return setting.Wrong("breaks", refusal, "breaks")
	}
	return nil
}

// check takes the model's variables, which have an equation, and its exogenous regressors.
func (e Extensions) check(observed, variables, exogenous []string) error {
	if len(e.WeaklyExogenous)+len(e.Restricted) > dgp.MaxVariables || len(e.Breaks) > MaxRegressors {
		return errors.New("more series or breaks are listed than a model can have")
	}
	_, errWeak := setting.Indices("variable", e.WeaklyExogenous, observed)
	_, errRestricted := setting.Indices("variable", e.Restricted, observed)
	if len(Without(e.WeaklyExogenous, exogenous)) < len(e.WeaklyExogenous) {
		errWeak = errors.New("a weakly exogenous series cannot be listed under exogenous too")
	}
	if len(variables) == 0 && len(e.WeaklyExogenous) > 0 {
		errWeak = errors.New("at least one variable must keep its equation")
	}
	if len(Without(e.Restricted, slices.Concat(variables, exogenous, e.WeaklyExogenous))) < len(e.Restricted) {
		errRestricted = errors.New("a restricted series cannot be a variable of the model or an exogenous one too")
	}
	return errors.Join(setting.At("weakly_exogenous", errWeak), setting.At("restricted", errRestricted))
}

// SetDesign gives a test of the model's rank the limit that belongs to the cell's samples.
func (m *Model) SetDesign(test *inference.Test) {
	if test.Rank != nil && m.Extended() {
		test.SetDesign(m.Window.T, m.fixedRestricted())
	}
}

// fixedRestricted returns the restricted series in the periods of the regression. It is nil if
// there are none, or if they differ among a batch of samples.
func (m *Model) fixedRestricted() *mat.Dense {
	if len(m.Restricted) == 0 {
		return nil
	}
	simulator := m.process.NewSimulator(random.NewKey("restricted series"))
	simulator.Run(1)
	w := m.Window
	series := mat.NewDense(w.T, len(m.Restricted), nil)
	for j, variable := range w.Variables[len(w.Variables)-len(m.Restricted):] {
		for i := range w.T {
			values := simulator.At(variable, w.Start+i)
			if slices.Min(values[:]) != slices.Max(values[:]) {
				return nil
			}
			series.Set(i, j, values[0])
		}
	}
	return series
}
