package surfaces

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// covariances returns, for each of a statistic's quantiles, the covariance of its errors across the
// sample sizes. Cells are independent unless they have common random numbers. If they do, the errors of
// two quantiles are correlated as the events of falling below them are (Bahadur 1966), and less
// so where one cell has replications that the other lacks.
func covariances(s *aggregate.Study, statistic *Statistic) ([]*mat.SymDense, error) {
	sizes := len(statistic.sources)
	matrices := make([]*mat.SymDense, len(statistic.Quantiles))
	for k, q := range statistic.Quantiles {
		matrices[k] = mat.NewSymDense(sizes, nil)
		for i, f := range q.Simulated {
			matrices[k].SetSym(i, i, f.SE*f.SE)
		}
	}
	if !statistic.sources[0].process.Common {
		return matrices, nil
	}
	products, err := scoreProducts(s, statistic)
	if err != nil {
		return nil, err
	}
	for k, q := range statistic.Quantiles {
		for i := range sizes {
			for j := range i {
				correlation := products[k].At(i, j) / math.Sqrt(products[k].At(i, i)*products[k].At(j, j))
				matrices[k].SetSym(i, j, correlation*q.Simulated[i].SE*q.Simulated[j].SE)
			}
		}
	}
	return matrices, nil
}

// window bounds the replications that are held in memory.
const window = 1 << 14

// scoreProducts sums, for each quantile, the outer product of each replication's scores. The
// score of a cell is p, less 1 if the value is below the quantile; it is 0 if there is no value.
func scoreProducts(s *aggregate.Study, statistic *Statistic) ([]*mat.SymDense, error) {
	sizes := len(statistic.sources)
	products := make([]*mat.SymDense, len(statistic.Quantiles))
	for k := range products {
		products[k] = mat.NewSymDense(sizes, nil)
	}
	var planned int64
	for _, from := range statistic.sources {
		planned = max(planned, s.Plan.Cells[from.Cell].Replications)
	}
	values, scores := mat.NewDense(sizes, window, nil), mat.NewDense(sizes, window, nil)
	for first := int64(1); first <= planned; first += window {
		for i, from := range statistic.sources {
			if err := from.load(s, first, values.RawRowView(i)); err != nil {
				return nil, err
			}
		}
		for k, q := range statistic.Quantiles {
			scores.Apply(func(i, _ int, x float64) float64 {
				return score(x, q.Simulated[i].Value, q.Probability)
			}, values)
			products[k].SymRankK(products[k], 1, scores)
		}
	}
	return products, nil
}

func score(x, quantile, p float64) float64 {
	switch {
	case math.IsNaN(x):
		return 0
	case x < quantile:
		return p - 1
	}
	return p
}

// load fills values with the replications from first on, and with NaN for those that failed or are missing.
func (from source) load(s *aggregate.Study, first int64, values []float64) error {
	copy(values, slices.Repeat([]float64{math.NaN()}, len(values)))
	column := plan.Width(from.Method.Quantities[:from.quantity])
	bounds := plan.Range{First: first, Count: int64(len(values))}
	return s.Scan(from.Cell, from.Method, bounds, func(b plan.Block) error {
		copy(values[b.First-first:], b.Columns[column])
		return nil
	})
}
