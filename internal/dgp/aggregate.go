package dgp

import (
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Aggregate makes one observation of each block of periods. The t of the
// equations and the burn-in still count the short periods.
type Aggregate struct {
	Periods int `json:"periods" required:"true" doc:"The number of periods in one observation."`

	Kind Aggregation `json:"kind" required:"true" doc:"Flow is a block's sum, average its mean, stock its last value."`

	Difference bool `json:"difference,omitempty" doc:"Observe the first difference of the aggregated series."`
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
	count, divisor := a.Periods, 1.0
	switch a.Kind {
	case Stock:
		count = 1
	case Average:
		divisor = float64(a.Periods)
	}
	sums, out := lanes.NewMatrix(series.Rows, blocks), lanes.NewMatrix(series.Rows, blocks)
	a.recordSums(p, sums, series, count)
	if a.Difference {
		p.Sub(out.Col(0), sums.Col(0), sums.Col(0))
		p.Sub(out.ColRange(1, blocks-1), sums.ColRange(1, blocks-1), sums.ColRange(0, blocks-1))
		sums = out
	}
	if divisor != 1 {
		p.Div(sums, sums, lanes.Constant(divisor))
	}
	return sums
}

// recordSums appends the sums of the last count periods of each block, as
// products with a column of ones. The last block ends with the series.
func (a *Aggregate) recordSums(p *lanes.Program, sums, series lanes.Matrix, count int) {
	ones := lanes.Constant(1).Repeated(count, 1)
	block, first := 0, series.Cols-count-(sums.Cols-1)*a.Periods
	for ; block < sums.Cols && first < 0; block, first = block+1, first+a.Periods {
		sum, early := sums.Col(block), min(-first, count)
		p.Mul(sum, series.Col(0).Repeated(series.Rows, early), ones.RowRange(0, early))
		p.MulAdd(sum, sum, series.ColRange(0, count-early), ones.RowRange(0, count-early))
	}
	if block == sums.Cols {
		return
	}
	var whole lanes.Program
	window := series.T().RowRange(first, count).Advancing(a.Periods).T()
	whole.Mul(sums.Period(block), window, ones)
	p.Call(func(int) { whole.RunPeriods(0, sums.Cols-block) })
}
