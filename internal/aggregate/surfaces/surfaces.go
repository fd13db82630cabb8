// Package surfaces fits response surfaces to the quantiles in a store whose grid runs over the sample size.
package surfaces

import (
	"cmp"
	"slices"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/surface"
)

// Request asks for surfaces. The zero value gives the usual ones.
type Request struct {
	aggregate.Scope
	// Over names the grid parameter that changes the sample size. The default is the one that equals it.
	Over string
	// Probabilities default to the study's quantiles, and else to the 1%, 5% and 10% points.
	Probabilities []float64
	// Degree is the highest power of 1/T. The default is 2, or 1 for fewer than four sample sizes.
	Degree *int
	// Smoothing is nil if each statistic is fitted on its own.
	Smoothing *Smoothing
}

// MaxDegree bounds the degrees of the polynomials. Beyond it they amplify noise and nothing else.
const MaxDegree = 6

// Surfaces answer a Request.
type Surfaces struct {
	Study *aggregate.Study
	// Axes are the grid parameters that do not move with the sample size.
	Axes       []string
	Statistics []*Statistic
	// Smoothing is that of the request, and Smoothed has its tests of fit.
	Smoothing *Smoothing
	Smoothed  []Smoothed
	// Progress has an element for each method and cell that was read.
	Progress []aggregate.Progress
}

// Statistic is one quantity of one method, in cells that differ in their sample size alone.
type Statistic struct {
	// Values has one text for each of the Axes.
	Values   []string
	Method   string
	Quantity plan.Quantity
	// Periods has the sample sizes, rising.
	Periods   []int
	Quantiles []Quantile

	// sources has one element for each of the Periods.
	sources []source
}

// Quantile is the surface at one probability.
type Quantile struct {
	Probability float64
	// Simulated has the quantile at each of the statistic's Periods.
	Simulated []aggregate.Figure
	surface.Fit
}

// Fit reads the quantiles that a request asks for, and fits their surfaces.
// It returns an [aggregate.RequestError] if the store cannot give them.
func Fit(s *aggregate.Study, r Request) (*Surfaces, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	if s.Plan.Keep == plan.KeepSummaries {
		return nil, aggregate.Refusef("the study keeps summaries, and quantiles need every replication; " +
			"set keep: all and run it again")
	}
	all, err := gather(s, r)
	if err != nil {
		return nil, err
	}
	for _, statistic := range all.Statistics {
		if err := all.fit(statistic, r); err != nil {
			return nil, err
		}
	}
	if r.Smoothing != nil {
		if err := all.smooth(); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (r Request) validate() error {
	for _, p := range r.Probabilities {
		if !(p > 0 && p < 1) {
			return aggregate.Refusef("a probability must lie between 0 and 1, and %v does not; write 5%% as 0.05", p)
		}
	}
	if r.Degree != nil && (*r.Degree < 0 || *r.Degree > MaxDegree) {
		return aggregate.Refusef("--degree must lie between 0 and %d, and %d does not", MaxDegree, *r.Degree)
	}
	if r.Smoothing != nil && (r.Smoothing.Degree < 0 || r.Smoothing.Degree > MaxDegree) {
		return aggregate.Refusef("--smooth-degree must lie between 0 and %d, and %d does not",
			MaxDegree, r.Smoothing.Degree)
	}
	return nil
}

func (r Request) degree(sizes int) int {
	switch {
	case r.Degree != nil:
		return *r.Degree
	case sizes < 4:
		return 1
	}
	return 2
}

// probabilities returns them in rising order.
func (r Request) probabilities(p *plan.Plan, q plan.Quantity) []float64 {
	switch {
	case len(r.Probabilities) > 0:
		return slices.Compact(slices.Sorted(slices.Values(r.Probabilities)))
	case len(p.Quantiles) > 0:
		return slices.Compact(slices.Sorted(slices.Values(p.Quantiles)))
	case q.Tail == plan.LowerTail:
		return []float64{0.01, 0.05, 0.1}
	case q.Tail == plan.UpperTail:
		return []float64{0.9, 0.95, 0.99}
	}
	return []float64{0.005, 0.025, 0.05, 0.95, 0.975, 0.995}
}

func (all *Surfaces) fit(statistic *Statistic, r Request) error {
	degree := r.degree(len(statistic.Periods))
	if len(statistic.Periods) <= degree {
		return aggregate.Refusef("%s: a surface of degree %d needs %d sample sizes, and the store has %v; "+
			"run the study with more", all.Name(statistic), degree, degree+1, statistic.Periods)
	}
	for _, p := range r.probabilities(all.Study.Plan, statistic.Quantity) {
		statistic.Quantiles = append(statistic.Quantiles, Quantile{Probability: p})
	}
	for _, from := range statistic.sources {
		if err := all.read(from, statistic.Quantiles); err != nil {
			return err
		}
	}
	covariances, err := covariances(all.Study, statistic)
	if err != nil {
		return err
	}
	for k := range statistic.Quantiles {
		q := &statistic.Quantiles[k]
		values := make([]float64, len(q.Simulated))
		for i, f := range q.Simulated {
			values[i] = f.Value
		}
		q.Fit, err = surface.Estimate(statistic.Periods, values, covariances[k], degree)
		if err != nil {
			return aggregate.Refusef("%s, at %s: %w", all.Name(statistic), aggregate.Percent(q.Probability), err)
		}
	}
	return nil
}

// Name tells a statistic from the others, as in "k=2;terms=trend, t-ratio".
func (all *Surfaces) Name(statistic *Statistic) string { return all.nameWithout(-1, statistic) }

// Cell writes a statistic's values as --only takes them, as in "k=2;terms=trend".
func (all *Surfaces) Cell(statistic *Statistic) string { return all.cellWithout(-1, statistic) }

func (all *Surfaces) nameWithout(axis int, statistic *Statistic) string {
	return join(", ", all.cellWithout(axis, statistic), statistic.Method, statistic.Quantity.Name)
}

func (all *Surfaces) cellWithout(axis int, statistic *Statistic) string {
	var terms []string
	for i, name := range all.Axes {
		if i != axis {
			terms = append(terms, name+"="+statistic.Values[i])
		}
	}
	return join(";", terms...)
}

// Degree is the highest of any surface.
func (all *Surfaces) Degree() int {
	highest := slices.MaxFunc(all.Statistics, func(a, b *Statistic) int {
		return cmp.Compare(len(a.Quantiles[0].Surface), len(b.Quantiles[0].Surface))
	})
	return len(highest.Quantiles[0].Surface) - 1
}
