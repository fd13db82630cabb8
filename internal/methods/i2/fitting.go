package i2

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/i2ml"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/inference/twostep"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Fitting says how the I(2) model is fitted.
type Fitting struct {
	Estimator Estimator `json:"estimator,omitempty" doc:"The estimator of the I(2) model. The default is two-step."`
	Search
}

// Estimator is a way to fit the I(2) model.
type Estimator string

// TwoStep takes two reduced rank regressions, and ML climbs from there to the maximum of the likelihood.
const (
	TwoStep Estimator = "two-step"
	ML      Estimator = "ml"
)

// Choices lists the spellings that a study may use.
func (Estimator) Choices() []string { return []string{string(TwoStep), string(ML)} }

// Search says how hard the maximum of the likelihood is looked for.
type Search struct {
	Starts *int `json:"starts,omitempty" doc:"Random starts beside the two-step one: 20 on data, and otherwise 0."`
}

// MaxStarts bounds the random starts.
const MaxStarts = 1000

func (s Search) solver(c *method.Cell) (*i2ml.Solver, error) {
	switch {
	case s.Starts != nil:
		return &i2ml.Solver{ExtraStarts: *s.Starts}, setting.Between("starts", *s.Starts, 0, MaxStarts)
	case c.Process.IsData() && c.Observed == nil:
		return &i2ml.Solver{ExtraStarts: i2ml.ThoroughStarts}, nil
	}
	return &i2ml.Solver{}, nil
}

// fitter fits the model by either estimator.
type fitter struct {
	analyzer twostep.Analyzer
	// solver and unconverged are nil for the two steps.
	solver      *i2ml.Solver
	unconverged *method.Result
}

func (f Fitting) newFitter(c *method.Cell) (*fitter, error) {
	solver, err := f.solver(c)
	if f.Estimator != ML {
		solver = nil
	}
	return &fitter{solver: solver}, err
}

// report adds the detail that counts the fits that stop short.
func (f *fitter) report(a *method.Analysis) {
	if f.solver != nil {
		f.unconverged = a.Event(method.Unconverged)
	}
}

// statistics returns a function that gives a sample's statistic for a rank and a number of I(1) trends.
func (f *fitter) statistics(fit *estimators.Fit) func(rank, trends int) (float64, error) {
	if f.solver != nil {
		f.solver.Load(fit)
		return func(rank, trends int) (float64, error) {
			maximum, err := f.solver.Maximize(rank, trends)
			f.unconverged.Mark(maximum.Unconverged)
			return maximum.Statistic, err
		}
	}
	byRank := make([][]float64, fit.P())
	return func(rank, trends int) (float64, error) {
		if byRank[rank] == nil {
			analysis, err := f.analyzer.Analyze(fit, rank)
			if err != nil {
				return 0, err
			}
			byRank[rank] = analysis.Statistics
		}
		return byRank[rank][trends], nil
	}
}

// analysis returns the estimates, in the form that the two steps give them.
func (f *fitter) analysis(fit *estimators.Fit, rank, trends int) (twostep.Analysis, error) {
	if f.solver == nil {
		return f.analyzer.Analyze(fit, rank)
	}
	f.solver.Load(fit)
	maximum, err := f.solver.Maximize(rank, trends)
	if err != nil {
		return twostep.Analysis{}, err
	}
	f.unconverged.Mark(maximum.Unconverged)
	var analysis twostep.Analysis
	if trends > 0 {
		analysis.Directions = maximum.Tau.Slice(0, fit.Q(), rank, rank+trends).(*mat.Dense)
	}
	analysis.First, err = f.solver.Estimate(maximum)
	return analysis, err
}

// nullAt is the I(2) model at its maximum likelihood estimates, under a restriction unless that is nil.
func nullAt(own *method.Model, rank, trends int, search Search, restriction *i2ml.Restriction) method.Null {
	within := method.NullWithin(own.Settings, func(c *method.Cell, model *method.Model) (null.Model, error) {
		if err := twostep.Check(model.Model); err != nil {
			return nil, setting.At("model", err)
		}
		solver, err := search.solver(c)
		return model.Null(func(rows *mat.Dense) (null.Autoregression, error) {
			fit, err := model.Fit(rows)
			if err != nil {
				return null.Autoregression{}, err
			}
			solver.Load(fit)
			maximum, err := maximize(solver, rank, trends, restriction)
			if err != nil {
				return null.Autoregression{}, err
			}
			e, err := solver.Estimate(maximum)
			if err != nil {
				return null.Autoregression{}, err
			}
			return null.OfEstimate(e, rows), nil
		}), err
	})
	return method.Null{Model: own.Settings, Of: func(c *method.Cell, s method.NullSettings) (null.Model, error) {
		s.Model.Deterministic = estimators.RestrictedTrend // the I(2) model has no other form
		return within.Of(c, s)
	}}
}

func maximize(solver *i2ml.Solver, rank, trends int, restriction *i2ml.Restriction) (i2ml.Maximum, error) {
	if restriction == nil {
		return solver.Maximize(rank, trends)
	}
	_, maximum, err := solver.Test(rank, trends, *restriction)
	return maximum, err
}
