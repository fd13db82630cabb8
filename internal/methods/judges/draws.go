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

	// The result, or the error, is that of the sample with this key.
	key    random.Key
	result *bootstrap.Draws
	err    error
}

// Bytes is about the memory of the first level.
func (d *draws) Bytes() int { return d.levelBytes + 16*d.Draws }

// draws returns the cell's bootstrap of one of the test's statistics, from a model with a fixed order.
func (s Settings) draws(c *method.Cell, test *statistic, index int, m method.ModelSettings) (*draws, error) {
	s.Model.ModelSettings = m
	d := &draws{samples: c.Samples}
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
	key := fmt.Sprint("draws ", string(test.definition.Meaning()), index, string(null), d.Settings, d.estimates, s.RepeatLagChoice)
	return method.Share(c, key, func() (*draws, error) { return d, nil })
}

// ofRatio draws Johansen's ratio. It returns the number of periods that are drawn, or 0 if there is no null.
func (d *draws) ofRatio(c *method.Cell, s Settings, _ *statistic, _ int) (int, error) {
	ratio, err := johansen.Shared(c, s.TestSettings)
	if err != nil {
		return 0, err
	}
	d.estimates, err = ratio.BootstrapEstimates(s.Estimates)
	d.NewFit = func() bootstrap.Fit { return ratio.Tester().NullFit(d.estimates) }
	d.levelBytes = ratio.Bytes()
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
	model, err := stated.Of(c, method.NullSettings{Model: s.Model, Hypothesis: s.Hypothesis, Estimates: d.estimates})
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

// draw bootstraps a replication, unless that is done. A test that chooses its lags takes the given order, unless it is 0.
func (d *draws) draw(r *method.Replication, lags int) (*bootstrap.Draws, error) {
	key := d.samples.Key(r.Lane, "bootstrap")
	if key == d.key {
		return d.result, d.err
	}
	d.key = random.Key{} // the earlier draws are overwritten, even if these are never finished
	d.inDraw = method.Replication{Context: r.Context, Lags: lags, Observed: r}
	result, err := d.Draw(r.Context, r.Lane, bootstrap.KeysUnder(key))
	if r.Context.Err() == nil {
		d.key, d.result, d.err = key, result, err
	}
	if r.Notes != nil && err == nil {
		d.describe(r, result.First[0])
	}
	return result, err
}

func (d *draws) describe(r *method.Replication, values []float64) {
	sorted, sum := slices.Sorted(slices.Values(values)), 0.0
	for _, value := range values {
		sum += value
	}
	n := len(sorted)
	r.Notef("%d %s draws from the %s estimates: mean %.4f, median %.4f, 95%% point %.4f",
		n, d.Errors, d.estimates, sum/float64(n), sorted[n/2], sorted[n*19/20])
}
