package unitroots

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/inference/unitroot"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// regression is a Dickey-Fuller regression at one lag order, of a series or of a residual.
type regression struct {
	window *sample.Window
	// terms counts the powers of t that the test removes.
	terms int
	// distribution and critical are nil for a design that is not tabulated.
	distribution limit.Distribution
	critical     []plan.CriticalValue
	null         method.Null
	statistic    func(rows *mat.Dense) (float64, error)
	// criterion takes the rows of the longest regression among those that are compared.
	criterion func(rows *mat.Dense, by criterion) (float64, error)
	// onLanes records the statistic of all lanes, or is nil if it cannot be.
	onLanes func() *unitroot.OnLanes
}

// Tables says from which distribution p-values and critical values are taken.
type Tables struct {
	Asymptotic bool `json:"asymptotic,omitempty" doc:"Judge by the limit, and not by the distribution at this T."`
}

// periods is the length of the sample whose distribution is used, or 0 for the limit.
func (t Tables) periods(w *sample.Window) int {
	if t.Asymptotic {
		return 0
	}
	return w.T
}

// criterion is an information criterion over the last so many periods.
type criterion struct {
	estimators.Criterion
	periods int
}

// byOwnCriterion prepares a test whose lag order is chosen by the criterion of its own regression.
func byOwnCriterion(
	c *method.Cell, choice method.LagCriterion, most int, at func(lags int) (regression, error),
) (method.Analysis, error) {
	byOrder := make([]regression, most)
	criteria := make([]float64, most)
	allCriteria := func(r *method.Replication) ([]float64, error) {
		longest := byOrder[most-1].window
		rows := longest.Lane(r.Lane)
		for i, order := range byOrder {
			if order.criterion == nil {
				continue
			}
			var err error
			criteria[i], err = order.criterion(rows, criterion{choice.LagChoice, longest.T})
			if err != nil {
				return nil, err
			}
		}
		return criteria, nil
	}
	lagChoice := method.LagChoice{LagCriterion: choice, Most: most, Criteria: allCriteria}
	return c.ByLags(lagChoice, func(lags int) (method.Analysis, error) {
		order, err := at(lags)
		if err != nil {
			return method.Analysis{}, err
		}
		byOrder[lags-1] = order
		return order.analysis(c), nil
	})
}

func (g regression) analysis(c *method.Cell) method.Analysis {
	var a method.Analysis
	test := a.Test(plan.LowerTail, g.limit(c), g.null)
	test.Critical = g.critical
	// Moments on the lanes round otherwise than the plain regression, whose digits
	// are the released ones. So they serve bootstrap draws only, which are never stored.
	drawnOnLanes := c.Observed != nil && g.onLanes != nil
	var onLanes *unitroot.OnLanes
	var once sample.Once
	a.Compute = func(r *method.Replication) (err error) {
		if drawnOnLanes {
			if onLanes == nil {
				onLanes = g.onLanes()
			}
			once.Do(g.window.Batch, onLanes.Run)
			if onLanes.Accurate(r.Lane) {
				test.Value = onLanes.Statistic(r.Lane)
				return nil
			}
		}
		test.Value, err = g.statistic(g.window.Lane(r.Lane))
		return err
	}
	return a
}

func (g regression) limit(c *method.Cell) method.Limit {
	if g.distribution == nil {
		return method.Limit{}
	}
	// The first release had no p-values for these tests, so the table itself is a change.
	changes := 1 + limit.DickeyFuller{}.Revision()
	doubt := doubtTrend(c, g.window, g.terms)
	return method.Limit{Distribution: g.distribution, Table: "Dickey-Fuller table", Changes: changes, Doubt: doubt}
}

// doubtTrend warns of a linear process with a deterministic trend that a test does not remove.
func doubtTrend(c *method.Cell, w *sample.Window, terms int) method.Doubt {
	return func([]float64) string {
		degree := c.Process.TrendDegree(w.Variables)
		if degree < max(terms, 1) {
			return ""
		}
		return fmt.Sprintf("the process has a deterministic trend of degree %d that a test of %s does not remove, "+
			"so its tabulated distribution does not apply", degree, w.Names[0])
	}
}
