package surfaces

import (
	"math"
	"slices"
	"strconv"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/surface"
)

// Smoothing asks that the limits be smoothed across a grid parameter, as [surface.Smooth] does.
type Smoothing struct {
	Across string
	// From is the least value that takes part. Statistics below it keep their own fits.
	From   float64
	Degree int
}

// Smoothed is the test of one smoothing polynomial.
type Smoothed struct {
	// Name says which statistics were smoothed together.
	Name        string
	Probability float64
	surface.Misfit
}

// family holds statistics that differ only in the value of the parameter that is smoothed across.
type family struct {
	name    string
	values  []float64
	members []*Statistic
}

func (all *Surfaces) smooth() error {
	families, err := all.families()
	if err != nil {
		return err
	}
	for _, f := range families {
		if f.sharesRandomNumbers() {
			return aggregate.Refusef("--smooth: the cells of %s have the same random numbers for different %s, "+
				"and smoothing needs independent errors", f.name, all.Smoothing.Across)
		}
		for k, q := range f.members[0].Quantiles {
			misfit, err := f.smooth(k, all.Smoothing.Degree)
			if err != nil {
				return aggregate.Refusef("--smooth: %s, at %s: %w", f.name, aggregate.Percent(q.Probability), err)
			}
			all.Smoothed = append(all.Smoothed, Smoothed{Name: f.name, Probability: q.Probability, Misfit: misfit})
		}
	}
	return nil
}

func (all *Surfaces) families() ([]family, error) {
	across := all.Smoothing.Across
	axis := slices.Index(all.Axes, across)
	if axis < 0 {
		return nil, aggregate.Refusef("--smooth: %w", setting.Unknown("grid parameter", across, all.Axes))
	}
	var families []family
	for _, statistic := range all.Statistics {
		value, err := strconv.ParseFloat(statistic.Values[axis], 64)
		if err == nil && value < all.Smoothing.From {
			continue
		}
		if err != nil || !(value > 0) || math.IsInf(value, 0) {
			return nil, aggregate.Refusef("--smooth: the values of %s must be positive numbers, and %s is not",
				across, statistic.Values[axis])
		}
		name := all.nameWithout(axis, statistic)
		i := slices.IndexFunc(families, func(f family) bool { return f.name == name })
		if i < 0 {
			i, families = len(families), append(families, family{name: name})
		}
		families[i].values = append(families[i].values, value)
		families[i].members = append(families[i].members, statistic)
	}
	if len(families) == 0 {
		return nil, aggregate.Refusef("--smooth-from: no cell has %s of %v or more", across, all.Smoothing.From)
	}
	return families, nil
}

func (f family) sharesRandomNumbers() bool {
	users := map[string]*Statistic{}
	for _, member := range f.members {
		for _, from := range member.sources {
			stream := from.process.stream()
			if users[stream] != nil && users[stream] != member {
				return true
			}
			users[stream] = member
		}
	}
	return false
}

// smooth replaces the members' fits of their quantile k.
func (f family) smooth(k, degree int) (surface.Misfit, error) {
	fits := make([]surface.Fit, len(f.members))
	for i, member := range f.members {
		fits[i] = member.Quantiles[k].Fit
	}
	smoothed, misfit, err := surface.Smooth(f.values, fits, degree)
	for i, fit := range smoothed {
		f.members[i].Quantiles[k].Fit = fit
	}
	return misfit, err
}
