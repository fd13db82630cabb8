package dgp

import (
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Aggregate makes one observation of each block of periods. The t of the
// equations and the burn-in still count the short periods.
type Aggregate struct {
	Periods    int         `json:"periods" required:"true" doc:"The number of periods in one observation."`
	Kind       Aggregation `json:"kind" required:"true" doc:"Flow sums a block, average takes its mean, and stock keeps its last value."`
	Difference bool        `json:"difference,omitempty" doc:"Observe the first difference of the aggregated series."`
}

// Aggregation is the way in which a block becomes an observation.
type Aggregation string

// A Flow is a block's sum, and a Stock its last value.
const (
	Flow    Aggregation = "flow"
	Average Aggregation = "average"
	Stock   Aggregation = "stock"
)

// Choices lists the spellings that a study may use.
func (Aggregation) Choices() []string { return []string{string(Flow), string(Average), string(Stock)} }

func (a *Aggregate) check() error { return setting.Between("periods", a.span(), 1, MaxPeriods) }

func (a *Aggregate) span() int {
	if a == nil {
		return 1
	}
	return a.Periods
}

// record appends the aggregation of a series, and returns the result. The first
// column of both stands for all earlier time.
func (a *Aggregate) record(p *lanes.Program, series lanes.Matrix) lanes.Matrix {
	if a == nil {
		return series
	}
	blocks := (series.Cols+a.Periods-1)/a.Periods + 2
	out := lanes.NewMatrix(series.Rows, blocks)
	count, divisor := a.Periods, 1.0
	switch a.Kind {
	case Stock:
		count = 1
	case Average:
		divisor = float64(a.Periods)
	}
	p.Call(func(int) {
		for row := range out.Rows {
			var before lanes.Vec
			for j := range blocks {
				var sum lanes.Vec
				last := series.Cols - 1 - (blocks-1-j)*a.Periods
				for i := last - count + 1; i <= last; i++ {
					for l, x := range series.At(row, max(i, 0)) {
						sum[l] += x
					}
				}
				if a.Difference && j == 0 {
					before = sum
				}
				for l := range sum {
					out.At(row, j)[l] = (sum[l] - before[l]) / divisor
				}
				if a.Difference {
					before = sum
				}
			}
		}
	})
	return out
}
