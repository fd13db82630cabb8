package judges

import (
	"cmp"
	"errors"
	"math"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// rule adds to an analysis what it makes of one test and its draws.
type rule func(c *method.Cell, a *method.Analysis, test *method.Result, shared *draws) (verdict, error)

// verdict sets a rule's results, once the test has its value. It reports whether a second-level fit stopped short.
type verdict func(r *method.Replication, d *bootstrap.Draws) (unconverged bool, err error)

// addJudged adds the statistic of a test with a bootstrap p-value, and returns the function that sets both.
func addJudged(a *method.Analysis, test *method.Result) (set func(d *bootstrap.Draws, p float64)) {
	result := a.Add(plan.Quantity{Kind: plan.Test, Name: test.Name, Tail: test.Tail, HasP: true, ByP: true})
	result.Null.Refusal = "it is a bootstrap itself; fdb1, fdb2 and double take the test that it judges"
	return func(d *bootstrap.Draws, p float64) {
		result.Value, result.Draws = test.Value, d.First[0]
		result.SetP(p)
	}
}

// pAmong is the bootstrap p-value that some other value would have among a result's draws.
func pAmong(result *method.Result, value float64) float64 {
	d := bootstrap.Draws{Tail: result.Tail, First: [][]float64{result.Draws}}
	return d.P(value)
}

// Bootstrap is the bootstrap test, whose p-value is the share of the draws beyond the statistic.
type Bootstrap struct{ Settings }

// Prepare implements method.Method.
func (m *Bootstrap) Prepare(c *method.Cell) (method.Analysis, error) { return m.prepare(c, plain) }

func plain(_ *method.Cell, a *method.Analysis, test *method.Result, shared *draws) (verdict, error) {
	shared.comparing++
	set := addJudged(a, test)
	return func(_ *method.Replication, d *bootstrap.Draws) (bool, error) {
		set(d, d.P(test.Value))
		return false, nil
	}, nil
}

// FDB1 is the first fast double bootstrap test of Davidson and MacKinnon (2002).
type FDB1 struct{ Settings }

// Prepare implements method.Method.
func (m *FDB1) Prepare(c *method.Cell) (method.Analysis, error) {
	return m.prepare(c, fastDouble((*bootstrap.Draws).FDB1))
}

// FDB2 is the second fast double bootstrap test of Davidson and MacKinnon (2002).
type FDB2 struct{ Settings }

// Prepare implements method.Method.
func (m *FDB2) Prepare(c *method.Cell) (method.Analysis, error) {
	return m.prepare(c, fastDouble((*bootstrap.Draws).FDB2))
}

func fastDouble(pValue func(*bootstrap.Draws, float64) (float64, error)) rule {
	return func(c *method.Cell, a *method.Analysis, test *method.Result, shared *draws) (verdict, error) {
		shared.comparing++
		set := addJudged(a, test)
		return func(_ *method.Replication, d *bootstrap.Draws) (bool, error) {
			p, err := pValue(d, test.Value)
			set(d, p)
			return d.UnconvergedSecond, err
		}, shared.ask(c, &shared.Fast)
	}
}

// Double is the full double bootstrap test of Beran (1988).
type Double struct {
	Settings
	InnerDraws int `json:"inner_draws,omitempty" doc:"Second-level draws for each first-level one. Default: draws / 2."`
}

// Prepare implements method.Method.
func (m *Double) Prepare(c *method.Cell) (method.Analysis, error) { return m.prepare(c, m.rule) }

func (m *Double) rule(c *method.Cell, a *method.Analysis, test *method.Result, shared *draws) (verdict, error) {
	inner := cmp.Or(m.InnerDraws, max(m.Draws/2, 1))
	shared.comparing++
	set := addJudged(a, test)
	return func(r *method.Replication, d *bootstrap.Draws) (bool, error) {
		p, unconverged, err := shared.Double(r.Context, test.Value, inner)
		set(d, p)
		return unconverged, err
	}, cmp.Or(shared.ask(c, &shared.Full), setting.Between("inner_draws", inner, 1, bootstrap.MaxDraws))
}

// BootstrapBartlett divides a statistic by the mean of its draws, multiplies it by the mean of its limit,
// and judges it by that limit (Rocke 1989). For a statistic with a sign, both means are of absolute values.
type BootstrapBartlett struct{ Settings }

// Prepare implements method.Method.
func (m *BootstrapBartlett) Prepare(c *method.Cell) (method.Analysis, error) {
	return m.prepare(c, rescaled)
}

var errNoLimit = errors.New("bootstrap-bartlett rescales a statistic to its limit distribution, " +
	"which is not tabulated for this test; bootstrap, fdb1, fdb2 and double need none")

func rescaled(_ *method.Cell, a *method.Analysis, test *method.Result, _ *draws) (verdict, error) {
	if test.Limit.Distribution == nil {
		return nil, errNoLimit
	}
	result := a.Test(test.Tail, test.Limit, method.Null{Refusal: "it is a bootstrap itself"})
	excess := a.Number(method.BartlettFactor)
	result.Name, excess.Name = test.Name, test.Name
	sizes := map[limit.Distribution]float64{}
	return func(_ *method.Replication, d *bootstrap.Draws) (bool, error) {
		// The limit may change with the lag order that the test has chosen.
		result.Limit = test.Limit
		distribution := test.Limit.Distribution
		if sizes[distribution] == 0 {
			sizes[distribution] = meanSize(distribution, test.Tail)
		}
		factor := inference.Factor{Value: d.MeanSize() / sizes[distribution]}
		result.Value, result.Draws, excess.Value = factor.Divide(test.Value), d.First[0], factor.Excess()
		return false, nil
	}, nil
}

// meanSize is the mean of |x|. Where x has a sign it is the mean over evenly spaced quantiles, good to 0.01%.
func meanSize(d limit.Distribution, tail plan.Tail) float64 {
	const points = 4000
	if tail == plan.UpperTail && d.CDF(0) == 0 {
		return d.Mean()
	}
	sum := 0.0
	for i := range points {
		sum += math.Abs(d.Quantile((float64(i) + 0.5) / points))
	}
	return sum / points
}
