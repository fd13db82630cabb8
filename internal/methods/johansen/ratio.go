// Package johansen has the methods that judge Johansen's likelihood ratio by its limit
// distribution, as it stands or corrected. Start at Asymptotic. The bootstraps are in package judges.
package johansen

import (
	"encoding/json"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/designlimit"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Ratio is a likelihood ratio test at one lag order. It is fitted once for all
// the methods that judge it, and for all the samples of a batch.
type Ratio struct {
	*inference.Test
	settings method.TestSettings
	model    *method.Model
	tester   *inference.Tester
	// described is the key of the sample that was last described in a replay.
	described random.Key
}

// Shared returns the cell's test with the given settings, which have no lag choice.
func Shared(c *method.Cell, s method.TestSettings) (*Ratio, error) {
	c.TakeExtendedModels()
	model, err := c.Model(s.Model.ModelSettings)
	if err != nil {
		return nil, err
	}
	if s.Hypothesis.Rank != nil {
		c.Ignore("model.rank")
	}
	key, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	return method.Share(c, string(key), func() (*Ratio, error) {
		test, err := s.Hypothesis.Test(model.Model, s.Model.Rank, s.Model.Beta)
		if err != nil {
			return nil, err
		}
		model.SetDesign(test)
		return &Ratio{Test: test, settings: s, model: model}, nil
	})
}

// withRatio prepares a way to judge a test, for each lag order that a sample may choose.
func withRatio(
	c *method.Cell, s method.TestSettings, prepare func(*Ratio) (method.Analysis, error),
) (method.Analysis, error) {
	longest, err := Shared(c, atLags(s, s.Model.Lags))
	if err != nil {
		return method.Analysis{}, err
	}
	model, err := c.Model(s.Model.ModelSettings)
	if err != nil {
		return method.Analysis{}, err
	}
	return c.ByLags(model.LagChoice(longest.Null.Rank), func(lags int) (method.Analysis, error) {
		ratio, err := Shared(c, atLags(s, lags))
		if err != nil {
			return method.Analysis{}, err
		}
		return prepare(ratio)
	})
}

func atLags(s method.TestSettings, lags int) method.TestSettings {
	s.Model.ModelSettings = s.Model.AtLags(lags)
	return s
}

// Bytes is about the memory of the fit.
func (t *Ratio) Bytes() int { return t.model.Bytes() }

// T is the number of periods in the regression.
func (t *Ratio) T() int { return t.model.Window.T }

// Tester returns the fit on the lanes. It must not be asked for while methods are being prepared.
func (t *Ratio) Tester() *inference.Tester {
	if t.tester == nil {
		t.tester = t.NewTester(t.model.Window)
	}
	return t.tester
}

// statistic returns the likelihood ratio of a sample.
func (t *Ratio) statistic(r *method.Replication) (float64, error) {
	if r.Notes != nil {
		t.describe(r)
	}
	return t.Tester().Statistic(r.Lane)
}

// describe prints the careful estimator's view of a sample, once.
func (t *Ratio) describe(r *method.Replication) {
	key := t.model.Window.Batch.Key(r.Lane, "description")
	if key == t.described {
		return
	}
	t.described = key
	fit, err := t.model.Fit(t.model.Rows(r))
	if err != nil {
		return
	}
	r.Notef("T = %d, lags = %d, eigenvalues %.6f", fit.T, fit.Lags, fit.Eigenvalues())
	describeEstimate(r, fit, "alternative", t.Alternative)
	describeEstimate(r, fit, "null", t.Null)
}

func describeEstimate(r *method.Replication, fit *estimators.Fit, side string, restriction estimators.Restriction) {
	e, err := fit.ML(restriction)
	if err != nil {
		return
	}
	r.Notef("under the %s: rank %d, log-likelihood %.6f", side, restriction.Rank, e.LogLikelihood)
	if e.Normalize() == nil && e.Beta != nil {
		indent := mat.Prefix("         ")
		r.Notef("  beta'  %.5f\n  alpha' %.5f", mat.Formatted(e.Beta.T(), indent), mat.Formatted(e.Alpha.T(), indent))
	}
}

// addTest adds a statistic that has the ratio's limit and null.
func (t *Ratio) addTest(c *method.Cell, a *method.Analysis) *method.Result {
	of := func(c *method.Cell, s method.NullSettings) (null.Model, error) {
		model, err := c.Model(s.Model.ModelSettings)
		if err != nil {
			return nil, err
		}
		test, err := t.settings.Hypothesis.Test(model.Model, s.Model.Rank, t.settings.Model.Beta)
		if err != nil {
			return nil, err
		}
		return s.Restricted(model, test.Null)
	}
	return a.Test(plan.UpperTail, t.limit(c), method.Null{Model: t.model.Settings, Of: of, ByHypothesis: true})
}

func (t *Ratio) limit(c *method.Cell) method.Limit {
	l := method.Limit{Distribution: t.Limit}
	if t.Rank == nil {
		return l
	}
	l.Table, l.Changes = "rank table", t.Rank.Revision()
	if t.Model.Extended() {
		l.Table, l.Changes = "limit of the design", designlimit.Revision
	}
	l.Doubt = func([]float64) string {
		if t.Limit == nil {
			return t.NoLimit().Error() + ", so there is no p-value; give critical_values, or use a bootstrap"
		}
		return t.Caveat(c.Process.TrendDegree(t.model.Window.Variables[:t.Model.P()]))
	}
	return l
}
