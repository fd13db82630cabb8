package plan

import "math"

// Quantity describes one thing that a method yields in each replication: a
// value, and with HasP a p-value too. Its Kind tells the aggregator what to
// make of them, so a new method needs no code there.
type Quantity struct {
	Kind Kind `json:"kind"`
	// Name is the coefficient or horizon where a method has several, else empty.
	Name string `json:"name,omitempty"`
	HasP bool   `json:"has_p,omitempty"`

	// Tail says which values of a Test speak against the null.
	Tail Tail `json:"tail,omitempty"`
	// Critical decides a Test at the levels that it lists, before any p-value.
	Critical []CriticalValue `json:"critical,omitempty"`
	// ByP marks a Test whose evidence is ordered by its p-value and not by its
	// statistic, as a bootstrap test's is. Size adjustment needs to know.
	ByP bool `json:"by_p,omitempty"`
	// Pooled marks a Test whose critical values are the quantiles, over all
	// replications, of the next quantity. That is one bootstrap draw of the statistic.
	Pooled bool `json:"pooled,omitempty"`

	// Truth is what an Estimate estimates; nil if it is not known.
	Truth *float64 `json:"truth,omitempty"`

	// Classes name the values 0, 1, ... of a Choice.
	Classes []string `json:"classes,omitempty"`
	// Measure is the name under which an Event or a Number is reported.
	Measure Measure `json:"measure,omitempty"`
	// Level is the level at which a Choice or an Event was decided, or 0.
	Level float64 `json:"level,omitempty"`
	// Main marks an Event that is a result in its own right, and no detail.
	Main bool `json:"main,omitempty"`
}

// Kind is the role of a quantity.
type Kind string

const (
	// Test is a statistic. It rejects beyond its critical value, or when its
	// p-value is below the level. With neither it has a mean and quantiles only.
	Test Kind = "test"
	// Estimate is measured against Truth. Its p-value is that of the test that
	// the true value is Truth, so its interval covers when p >= level.
	Estimate Kind = "estimate"
	// Choice is the index of one of Classes. Each class is a measure, its share.
	Choice Kind = "choice"
	// Event is 1 or 0: a detail beside the main result, reported as a share.
	Event Kind = "event"
	// Number is a detail beside the main result, reported as a mean.
	Number Kind = "number"
)

// Detail reports whether the quantity only accompanies a method's main results.
func (q Quantity) Detail() bool { return q.Kind == Event && !q.Main || q.Kind == Number }

// Tail is the side on which a test rejects.
type Tail string

// With BothTails a critical value bounds the statistic's absolute value.
const (
	UpperTail Tail = "upper"
	LowerTail Tail = "lower"
	BothTails Tail = "both"
)

// Choices lists the spellings that a study may use.
func (Tail) Choices() []string {
	return []string{string(UpperTail), string(LowerTail), string(BothTails)}
}

// Evidence turns a statistic so that large values speak against the null.
func (t Tail) Evidence(statistic float64) float64 {
	switch t {
	case LowerTail:
		return -statistic
	case BothTails:
		return math.Abs(statistic)
	}
	return statistic
}

// CriticalValue is a test's threshold at one level.
type CriticalValue struct {
	Level float64 `json:"level"`
	Value float64 `json:"value"`
}

// Measure is a summary of a quantity over replications: one of the constants,
// a class of a Choice, or the name of an Event or a Number.
type Measure string

// Rejection and Coverage are shares, in percent.
const (
	Rejection Measure = "rejection"
	Mean      Measure = "mean"
	Quantile  Measure = "quantile"
	Bias      Measure = "bias"
	RMSE      Measure = "rmse"
	Coverage  Measure = "coverage"
)

// Width counts the columns that hold the quantities: for each in turn its
// value and, with HasP, its p-value.
func Width(quantities []Quantity) int {
	n := len(quantities)
	for _, q := range quantities {
		if q.HasP {
			n++
		}
	}
	return n
}
