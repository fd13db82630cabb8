package method

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators/wald"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Analysis is a method that is ready for one cell and one thread. A method
// adds its results to the zero value, and then sets Compute.
type Analysis struct {
	Results []*Result
	// Compute sets the results for one sample; they start from 0. An error fails
	// this replication of this method, with that reason.
	Compute func(r *Replication) error
	// LagChoice is nil unless the method chooses its lag order.
	LagChoice *LagChoice
}

// Result is one thing that a method yields, with its value in the current replication.
type Result struct {
	plan.Quantity
	// Limit is the distribution of a test's statistic under its null, as far as it is known.
	Limit Limit
	// Null lets a bootstrap judge a test.
	Null Null

	Value float64
	// SE is the standard error of an estimate, if HasSE.
	SE    float64
	HasSE bool
	// Draws are the bootstrap values of the result, where the method has made some.
	Draws []float64

	p      float64
	hasOwn bool
}

// Limit is a distribution from which p-values and critical values are taken. The zero value stands for none.
type Limit struct {
	limit.Distribution
	// Table names the table that it comes from, and Changes is as Cell.Depend takes it.
	Table   string
	Changes int
	// Doubt, unless it is nil, says why the limit may not apply.
	Doubt Doubt
}

// ChiSquared is the limit with so many degrees of freedom.
func ChiSquared(df int) Limit { return Limit{Distribution: distuv.ChiSquared{K: float64(df)}} }

// Normal is the standard normal limit.
func Normal() Limit { return Limit{Distribution: distuv.UnitNormal} }

// CriticalValues returns those of a test that rejects in a tail, at some levels.
func (l Limit) CriticalValues(tail plan.Tail, levels ...float64) []plan.CriticalValue {
	values := make([]plan.CriticalValue, len(levels))
	for i, level := range levels {
		below := 1 - level
		switch tail {
		case plan.LowerTail:
			below = level
		case plan.BothTails:
			below = 1 - level/2
		}
		values[i] = plan.CriticalValue{Level: level, Value: l.Quantile(below)}
	}
	return values
}

// Add adds a result of any kind.
func (a *Analysis) Add(q plan.Quantity) *Result {
	result := &Result{Quantity: q}
	a.Results = append(a.Results, result)
	return result
}

// Test adds a statistic that rejects in a tail. It has a p-value if it has a limit.
func (a *Analysis) Test(tail plan.Tail, l Limit, null Null) *Result {
	result := a.Add(plan.Quantity{Kind: plan.Test, Tail: tail, HasP: l.Distribution != nil})
	result.Limit, result.Null = l, null
	return result
}

// Estimate adds an estimate with a standard error. If its true value is known it has
// the p-value of the t-ratio at that value, from which coverage follows.
func (a *Analysis) Estimate(name string, truth *float64) *Result {
	result := a.Add(plan.Quantity{Kind: plan.Estimate, Name: name, Truth: truth, HasP: truth != nil})
	result.HasSE = true
	return result
}

// Choice adds a choice among classes, made at a level or at 0. Its value is the index of the class.
func (a *Analysis) Choice(classes []string, level float64) *Result {
	return a.Add(plan.Quantity{Kind: plan.Choice, Classes: classes, Level: level})
}

// Event adds a detail that happens or does not, and is reported as a share.
func (a *Analysis) Event(measure plan.Measure) *Result {
	return a.Add(plan.Quantity{Kind: plan.Event, Measure: measure})
}

// Number adds a detail that is reported as a mean.
func (a *Analysis) Number(measure plan.Measure) *Result {
	return a.Add(plan.Quantity{Kind: plan.Number, Measure: measure})
}

// The details that several methods report.
const (
	// Unconverged is the event that an iterative fit stopped short. A bootstrap counts it in its draws too.
	Unconverged plan.Measure = "unconverged"
	// Explosive is the event that the estimates behind a correction or a bootstrap are explosive.
	Explosive plan.Measure = "explosive"
	// BartlettFactor is B/T, which is how Omtzigt (2003) prints a factor.
	BartlettFactor plan.Measure = "bartlett_factor"
	// Lags is the lag order that was chosen.
	Lags plan.Measure = "lags"
)

// Detail returns the detail with a measure, or nil if there is none.
func (a Analysis) Detail(measure plan.Measure) *Result {
	i := slices.IndexFunc(a.Results, func(r *Result) bool { return r.Measure == measure })
	if i < 0 {
		return nil
	}
	return a.Results[i]
}

// Quantities describes the results.
func (a Analysis) Quantities() []plan.Quantity {
	quantities := make([]plan.Quantity, len(a.Results))
	for i, result := range a.Results {
		quantities[i] = result.Quantity
	}
	return quantities
}

// ErrNotFinite is the failure of a replication in which a result is infinite or not a number.
var ErrNotFinite = errors.New("overflow: the result is not a finite number")

// Evaluate computes the results for one sample. It fails if a value is not finite.
func (a Analysis) Evaluate(r *Replication) error {
	for _, result := range a.Results {
		result.Value, result.hasOwn = 0, false
	}
	if err := a.Compute(r); err != nil {
		return err
	}
	for _, result := range a.Results {
		if math.IsNaN(result.Value) || math.IsInf(result.Value, 0) {
			return ErrNotFinite
		}
	}
	return nil
}

// Mark records that an event has happened, if it has. The result may be nil, for an event that is not reported.
func (r *Result) Mark(happened bool) {
	if r != nil && happened {
		r.Value = 1
	}
}

// Happened reports whether an event has been marked. The result may be nil.
func (r *Result) Happened() bool { return r != nil && r.Value != 0 }

// SetP gives the current p-value, in place of the one that follows from the limit or the standard error.
func (r *Result) SetP(p float64) { r.p, r.hasOwn = p, true }

// P returns the current p-value of a result that HasP.
func (r *Result) P() float64 {
	switch {
	case r.hasOwn:
		return r.p
	case r.Kind == plan.Estimate:
		return r.pAtTruth()
	case r.Tail == plan.LowerTail:
		return r.Limit.CDF(r.Value)
	case r.Tail == plan.BothTails:
		return 2 * r.Limit.Survival(math.Abs(r.Value))
	}
	return r.Limit.Survival(r.Value)
}

func (r *Result) pAtTruth() float64 {
	// What the model fixes has no error but rounding, and is either right or wrong.
	truth := *r.Truth
	se := max(r.SE, 1e-10*math.Abs(truth))
	if r.Value == truth || se < 1e-13 && math.Abs(r.Value-truth) < 1e-13 {
		return 1
	}
	return wald.TwoSided((r.Value - truth) / se)
}

// WarnOfUnknownTruth warns if some estimate will have no bias, RMSE or coverage. The advice ends the sentence.
func (c *Cell) WarnOfUnknownTruth(a Analysis, advice string) {
	i := slices.IndexFunc(a.Results, func(r *Result) bool { return r.Kind == plan.Estimate && r.Truth == nil })
	if i >= 0 && !c.Process.IsData() {
		c.Warnf("the true value of %s does not follow from the process, so it has no bias, RMSE or coverage%s",
			a.Results[i].Name, advice)
	}
}
