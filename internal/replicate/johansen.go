package replicate

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// TestModel is the whole model section, as Johansen's tests take it.
type TestModel struct {
	ModelSettings
	LagChoice estimators.Criterion `json:"lag_choice,omitempty" doc:"Choose the lag order in each sample by this criterion, from 1 up to lags."`
	Beta      formula.Space        `json:"beta,omitempty" doc:"The cointegrating vectors, if a test on alpha takes them as known."`
}

// TestSettings state a likelihood ratio test.
type TestSettings struct {
	Model      TestModel            `json:"model" doc:"Keys that replace those of the study's model."`
	Hypothesis inference.Hypothesis `json:"hypothesis" doc:"A null in place of the study's."`
}

// sharedTest is a test at one lag order. It is fitted once for all the methods
// that judge it, and for all the replications that the simulator holds.
type sharedTest struct {
	*inference.Test
	cell       *Cell
	model      *Model
	bootstraps map[inference.BootstrapSettings]*sharedBootstrap

	tester *inference.Tester
	// loaded is the replication in the tester's first lane, and noted the last that was described.
	loaded, noted int64
}

func (c *Cell) sharedTest(s TestSettings) (*sharedTest, error) {
	key, err := json.Marshal(s)
	if t := c.tests[string(key)]; t != nil || err != nil {
		return t, err
	}
	t := &sharedTest{cell: c, bootstraps: map[inference.BootstrapSettings]*sharedBootstrap{}}
	if t.model, err = c.Model(s.Model.ModelSettings); err != nil {
		return nil, err
	}
	if t.Test, err = s.Hypothesis.Test(t.model.Model, s.Model.Rank, s.Model.Beta); err != nil {
		return nil, err
	}
	if err := c.reserve(t.fitBytes()); err != nil {
		return nil, err
	}
	c.tests[string(key)] = t
	return t, nil
}

// fitBytes is about what one fit on the lanes holds: a sample with two copies
// of its residuals, and the moments with the steps that work on them.
func (t *sharedTest) fitBytes() int {
	m := t.Model
	rows, columns := len(m.PhiNames())+t.Null.Rank+m.Q()+3*m.P(), m.MinimumT()
	return 8 * lanes.Width * (rows*(t.model.Window.T+m.Lags) + 4*columns*columns)
}

// statistic fits the test, unless that is done, and returns the likelihood ratio.
func (t *sharedTest) statistic(r *Replication) (float64, error) {
	w := t.model.Window
	if t.tester == nil {
		t.tester = t.NewTester(w.T)
	}
	if first := r.Number - int64(r.lane); t.loaded != first {
		t.loaded = 0
		t.tester.Load(lanes.Width, func(row, column int) *lanes.Vec {
			return r.simulator.At(w.variables[column], w.Start-w.Initial+row)
		})
		t.loaded = first
	}
	if r.Notes != nil && t.noted != r.Number {
		t.noted = r.Number
		t.describe(r)
	}
	return t.tester.Statistic(r.lane)
}

// describe prints the careful estimator's view of a replication.
func (t *sharedTest) describe(r *Replication) {
	fit, err := t.model.Fit(t.model.Window.Sample(r))
	if err != nil {
		return
	}
	fmt.Fprintf(r.Notes, "T = %d, lags = %d, eigenvalues %.6f\n", fit.T, fit.Lags, fit.Eigenvalues())
	for i, restriction := range []estimators.Restriction{t.Alternative, t.Null} {
		e, err := fit.ML(restriction)
		if err != nil {
			return
		}
		fmt.Fprintf(r.Notes, "under the %s: rank %d, log-likelihood %.6f\n", [...]string{"alternative", "null"}[i], restriction.Rank, e.LogLikelihood)
		if e.Normalize() == nil && e.Beta != nil {
			fmt.Fprintf(r.Notes, "  beta'  %.5f\n  alpha' %.5f\n", mat.Formatted(e.Beta.T(), mat.Prefix("         ")), mat.Formatted(e.Alpha.T(), mat.Prefix("         ")))
		}
	}
}

// quantities describes a statistic with a p-value, and its details. Where the
// switching algorithm is used, a last detail counts the fits that did not converge.
func (t *sharedTest) quantities(byP bool, details ...plan.Quantity) []plan.Quantity {
	if t.Null.Vectors != nil {
		details = append(details, plan.Quantity{Kind: plan.Event, Measure: "unconverged"})
	}
	return append([]plan.Quantity{{Kind: plan.Test, Tail: plan.UpperTail, HasP: byP || t.Limit != nil, ByP: byP}}, details...)
}

// finish fills in the last detail.
func (t *sharedTest) finish(out []float64, unconverged bool) {
	if t.Null.Vectors != nil {
		out[len(out)-1] = indicator(unconverged)
	}
}

// judge writes a statistic and, if there is a limit distribution, its p-value.
// It returns the rest of out.
func (t *sharedTest) judge(statistic float64, out []float64) []float64 {
	if out[0] = statistic; t.Limit == nil {
		return out[1:]
	}
	out[1] = t.Limit.Survival(statistic)
	return out[2:]
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// prepareTest prepares a way to judge a test, for each lag order that a sample may choose.
func (c *Cell) prepareTest(s TestSettings, prepare func(*sharedTest) (Analysis, error)) (Analysis, error) {
	criterion := s.Model.LagChoice
	s.Model.LagChoice = ""
	longest, err := c.sharedTest(s)
	if err != nil {
		return Analysis{}, err
	}
	a, err := prepare(longest)
	if err != nil || criterion == "" {
		return a, err
	}
	byLags := make([]Analysis, longest.Model.Lags+1)
	byLags[longest.Model.Lags] = a
	for s.Model.Lags = 1; s.Model.Lags < longest.Model.Lags; s.Model.Lags++ {
		t, err := c.sharedTest(s)
		if err == nil {
			byLags[s.Model.Lags], err = prepare(t)
		}
		if err != nil {
			return a, err
		}
	}
	a.Quantities = append(slices.Clone(a.Quantities), plan.Quantity{Kind: plan.Number, Measure: "lags"})
	a.Compute = func(r *Replication, out []float64) error {
		fit, err := longest.model.Fit(longest.model.Window.Sample(r))
		if err != nil {
			return err
		}
		lags, last := fit.ChooseLags(criterion), len(out)-1
		out[last] = float64(lags)
		return byLags[lags].Compute(r, out[:last])
	}
	return a, nil
}

var errNoLimit = errors.New("the limit distribution of the rank test is not tabulated for so many common trends")
