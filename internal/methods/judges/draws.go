package judges

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/methods/johansen"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// draws is the bootstrap of one statistic. The rules with the same test and settings share it.
// All bootstraps of a replication take the same random numbers, so those with the same null and
// settings have the same samples, whatever their statistics.
type draws struct {
	bootstrap.Bootstrap
	samples   *sample.Batch
	estimates inference.Estimates
	// levelBytes is about the memory of one level.
	levelBytes int
	// inDraw is the replication that the statistic gets for each bootstrap sample.
	inDraw method.Replication
	// rules counts those that share the draws, and comparing those of them that use only P, FDB1,
	// FDB2 or Double of the statistic. If any other reads the draws, none may be quick.
	rules, comparing int
	inFormulas       *formulaUse

	// The result, or the error, is that of the sample with this key and statistic.
	key       random.Key
	statistic float64
	result    *bootstrap.Draws
	err       error
}

// Bytes is about the memory of the first level.
func (d *draws) Bytes() int { return d.levelBytes + 16*d.Draws }

// draws returns the cell's bootstrap of one of the test's statistics, from a model with a fixed order.
func (s Settings) draws(c *method.Cell, test *statistic, index int, m method.ModelSettings) (*draws, error) {
	s.Model.ModelSettings = m
	d := &draws{samples: c.Samples, inFormulas: formulaUseOf(c)}
	d.Tail = test.tests[index].Tail
	prepare := d.ofAnyStatistic
	if test.isRatio {
		prepare = d.ofRatio
	}
	T, errNull := prepare(c, s, test, index)
	if T == 0 {
		return nil, errNull
	}
	var err error
	d.Settings, err = c.Drawing(s.BootstrapSettings, T)
	if err := errors.Join(err, errNull); err != nil {
		return nil, err
	}
	null, err := json.Marshal(s.TestSettings)
	if err != nil {
		return nil, err
	}
	meaning := string(test.definition.Meaning())
	key := fmt.Sprint("draws ", meaning, index, string(null), d.Settings, d.estimates, s.RepeatLagChoice)
	return method.Share(c, key, func() (*draws, error) { return d, nil })
}

// mostQuickBytes bounds a level of quick draws, whose memory comes on top of what is reserved.
const mostQuickBytes = 64 << 20

// ofRatio draws Johansen's ratio. It returns the number of periods that are drawn, or 0 if there is no null.
func (d *draws) ofRatio(c *method.Cell, s Settings, _ *statistic, _ int) (int, error) {
	ratio, err := johansen.Shared(c, s.TestSettings)
	if err != nil {
		return 0, err
	}
	d.estimates, err = ratio.BootstrapEstimates(s.Estimates)
	d.NewFit = func() bootstrap.Fit { return ratio.Tester().NullFit(d.estimates, d.Errors) }
	d.levelBytes = ratio.Bytes()
	if ratio.AllowsQuickDraws() && d.levelBytes <= mostQuickBytes {
		d.NewQuickFit = func() bootstrap.Fit { return ratio.Tester().QuickNullFit(d.estimates, d.Errors) }
	}
	return ratio.T(), err
}

// ofAnyStatistic draws from the statistic's null. It returns what ofRatio does.
func (d *draws) ofAnyStatistic(c *method.Cell, s Settings, test *statistic, index int) (int, error) {
	stated := test.tests[index].Null
	if stated.NotWild != "" && s.Errors.IsWild() {
		return 0, setting.Wrong("errors", "%s cannot take %s errors: %s", test.definition.Use, s.Errors, stated.NotWild)
	}
	if !stated.ByHypothesis {
		c.Ignore("hypothesis")
	}
	d.estimates = cmp.Or(s.Estimates, inference.Restricted)
	if d.estimates != inference.Restricted && d.estimates != inference.Swensen {
		c.Warnf("estimates: %s is for Johansen's ratio; the bootstrap of %s draws from restricted estimates",
			d.estimates, test.definition.Use)
		d.estimates = inference.Restricted
	}
	model, err := stated.Of(c, method.NullSettings{
		Model: s.Model, Hypothesis: s.Hypothesis, Estimates: d.estimates, Errors: cmp.Or(s.Errors, bootstrap.Resample),
	})
	if err != nil {
		return 0, err
	}
	d.NewFit = func() bootstrap.Fit { return null.Pair(model, test.inDraws(c, index, &d.inDraw)) }
	w := model.Window()
	rows := len(c.Process.Variables) + 8*len(w.Names)
	d.levelBytes = 2 * 8 * lanes.Width * rows * (w.Initial + w.T)
	return w.T, nil
}

// ask asks for a second level, by its flag Fast or Full.
func (d *draws) ask(c *method.Cell, flag *bool) error {
	if *flag {
		return nil
	}
	*flag = true
	return c.Reserve(d.levelBytes)
}

// draw bootstraps a replication, unless that is done.
// A test that chooses its lags takes the given order, unless it is 0.
func (d *draws) draw(r *method.Replication, statistic float64, lags int) (*bootstrap.Draws, error) {
	key := d.samples.Key(r.Lane, "bootstrap")
	if key == d.key && statistic == d.statistic {
		return d.result, d.err
	}
	d.key = random.Key{} // the earlier draws are overwritten, even if these are never finished
	d.inDraw = method.Replication{Context: r.Context, Lags: lags, Observed: r}
	result, err := d.drawAsNeeded(r, bootstrap.KeysUnder(key), statistic)
	if r.Context.Err() == nil {
		d.key, d.statistic, d.result, d.err = key, statistic, result, err
	}
	if r.Notes != nil && err == nil {
		d.describe(r, result.First[0])
	}
	return result, err
}

func (d *draws) drawAsNeeded(r *method.Replication, keys bootstrap.Keys, statistic float64) (*bootstrap.Draws, error) {
	if d.comparing < d.rules || d.inFormulas.readsDraws || r.Notes != nil {
		return d.Draw(r.Context, r.Lane, keys)
	}
	return d.DrawToCompare(r.Context, r.Lane, keys, statistic)
}

// formulaUse says whether a formula of the cell compares other values with the draws of a bootstrap test.
type formulaUse struct{ readsDraws bool }

// Bytes implements method.Work.
func (*formulaUse) Bytes() int { return 0 }

func formulaUseOf(c *method.Cell) *formulaUse {
	// The only error is that the cell's memory is used up, which has been reported.
	use, _ := method.Share(c, "formulas' use of draws", func() (*formulaUse, error) { return &formulaUse{}, nil })
	return use
}

func (d *draws) describe(r *method.Replication, values []float64) {
	sorted, sum := slices.Sorted(slices.Values(values)), 0.0
	for _, value := range values {
		sum += value
	}
	n := len(sorted)
	r.Notef("%d %s draws from the %s estimates: mean %.4f, median %.4f, 95%% point %.4f, 5%% point %.4f",
		n, d.Errors, d.estimates, sum/float64(n), sorted[n/2], sorted[n*19/20], sorted[n/20])
}
