package dgp

import (
	"errors"
	"fmt"

	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Outlier is a vector that disturbs the observed variables (Ooms 1994, chapter 5).
type Outlier struct {
	Kind OutlierKind `json:"kind" required:"true" doc:"Additive lasts one period; innovational spreads by the lags."`

	At   int       `json:"at" required:"true" doc:"The time t of the outlier."`
	Size []float64 `json:"size" required:"true" doc:"One number for each observed variable."`

	Decay float64 `json:"decay,omitempty" doc:"A transient outlier's factor from period to period; 1 is a level shift."`
}

// OutlierKind says how an outlier spreads.
type OutlierKind string

// An Innovational outlier enters the process; the others enter only its observation.
const (
	Additive     OutlierKind = "additive"
	Innovational OutlierKind = "innovational"
	Transient    OutlierKind = "transient"
)

// Choices lists the spellings that a study may use.
func (OutlierKind) Choices() []string {
	return []string{string(Additive), string(Innovational), string(Transient)}
}

const maxOutliers = 1000

func (p *Process) checkOutliers() error {
	if len(p.Outliers) > maxOutliers {
		return setting.Wrong("outliers", "there are more outliers than the limit of %d", maxOutliers)
	}
	var all []error
	for i, o := range p.Outliers {
		mistakes := []error{
			setting.Between("at", o.At, 1, p.Observations*p.Aggregate.span()),
			setting.Between("decay", o.Decay, -1, 1),
		}
		if len(o.Size) != len(p.Variables) {
			const cause = "has %d numbers and needs %d, one for each observed variable"
			mistakes = append(mistakes, setting.Wrong("size", cause, len(o.Size), len(p.Variables)))
		}
		if (o.Kind == Transient) != (o.Decay != 0) {
			const cause = "a transient outlier needs a decay, and no other kind has one"
			mistakes = append(mistakes, setting.Wrong("decay", cause))
		}
		all = append(all, setting.At(fmt.Sprint("outliers.", i), errors.Join(mistakes...)))
	}
	return errors.Join(all...)
}

func (s *Simulator) recordOutliers() {
	for _, o := range s.Outliers {
		first := s.burnIn + o.At - 1
		add := func(period int, weight float64) {
			for row, size := range o.Size {
				x := s.history.At(row, s.depth+period)
				for l := range lanes.Width {
					x[l] += float64(weight * size)
				}
			}
		}
		if o.Kind == Innovational {
			s.program.Call(func(period int) {
				if period == first {
					add(period, 1)
				}
			})
			continue
		}
		s.finish.Call(func(int) {
			weight := 1.0
			for period := first; weight != 0 && period < s.periods()-s.depth; period++ {
				add(period, weight)
				weight *= o.Decay
			}
		})
	}
}
