package judges

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// statistic is the method that a bootstrap judges, as it is prepared for one cell.
type statistic struct {
	method.Analysis
	definition *method.Definition
	// tests are those of its results that are judged, and unconverged is that detail or nil.
	tests       []*method.Result
	unconverged *method.Result
	// isRatio marks Johansen's ratio in the bootstrap's own model, for which there is a faster way to draw.
	isRatio bool
}

// statistic prepares the method under the key test, or else Johansen's ratio.
func (s Settings) statistic(c *method.Cell) (*statistic, error) {
	ratio, err := method.Define(c.Table, "asymptotic", s.TestSettings)
	if err != nil {
		return nil, err
	}
	if s.Test == "" {
		c.Depend(ratio.Use, ratio.Revision-1)
		return s.prepareStatistic(c, ratio, true)
	}
	own := c.Definition().Others["test"]
	isRatio := own != nil && own.Use == ratio.Use && bytes.Equal(own.Settings, ratio.Settings)
	test, err := s.prepareStatistic(c, own, isRatio)
	return test, setting.At("test", err)
}

func (s Settings) prepareStatistic(c *method.Cell, d *method.Definition, isRatio bool) (*statistic, error) {
	a, err := c.PrepareInner(d)
	if err != nil {
		return nil, err
	}
	test := &statistic{Analysis: a, definition: d, unconverged: a.Detail(method.Unconverged)}
	repeatsChoice := a.LagChoice != nil && s.RepeatLagChoice
	test.isRatio = isRatio && s.Estimates != inference.Swensen && !repeatsChoice
	for _, result := range a.Results {
		if result.Kind != plan.Test {
			continue
		}
		if result.Null.Of == nil {
			refusal := cmp.Or(result.Null.Refusal, "it states no null")
			return nil, fmt.Errorf("%s cannot be bootstrapped: %s", d.Use, refusal)
		}
		test.tests = append(test.tests, result)
	}
	if len(test.tests) == 0 {
		return nil, errors.New("a bootstrap judges a test, and this method yields none")
	}
	return test, nil
}

// inDraws returns one of the statistics as bootstrap samples give it. Each draw is a copy of *draw in its own lane.
func (s *statistic) inDraws(c *method.Cell, index int, draw *method.Replication) null.Statistic {
	return func(samples *sample.Batch) null.Evaluation {
		test, errPrepare := Settings{}.prepareStatistic(c.Drawn(samples), s.definition, false)
		values := make([]lanes.Vec, 1)
		var r method.Replication
		run := func() (unconverged bool, err error) {
			if errPrepare != nil {
				return false, errPrepare
			}
			r = *draw
			for lane := range samples.Used {
				r.Lane = lane
				if err := test.Evaluate(&r); err != nil {
					return false, err
				}
				values[0][lane] = test.tests[index].Value
				unconverged = unconverged || test.unconverged.Happened()
			}
			return unconverged, nil
		}
		return null.Evaluation{Values: values, Run: run}
	}
}
