package johansen

import (
	"errors"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Bartlett divides the likelihood ratio by its Bartlett factor 1 + B/T.
type Bartlett struct {
	method.TestSettings
	Estimates inference.Estimates `json:"estimates,omitempty" doc:"The parameters at which the factor is evaluated."`
	FactorSettings
}

// FactorSettings say what becomes of a test whose Bartlett factor is not positive or does not exist.
type FactorSettings struct {
	WithoutFactor WithoutFactor `json:"without_factor,omitempty" doc:"If there is no factor. The default is accept."`
}

// WithoutFactor is a way to treat a missing Bartlett factor.
type WithoutFactor string

// Accept sets the statistic to 0, so that the test does not reject (Omtzigt 2003,
// chapter 4). Fail fails the replication with ErrNoFactor.
const (
	Accept WithoutFactor = "accept"
	Fail   WithoutFactor = "fail"
)

// Choices lists the spellings that a study may use.
func (WithoutFactor) Choices() []string { return []string{string(Accept), string(Fail)} }

// ErrNoFactor is the failure that WithoutFactor may ask for.
var ErrNoFactor = errors.New("the Bartlett factor is not positive or does not exist at these estimates")

// Prepare implements method.Method.
func (m *Bartlett) Prepare(c *method.Cell) (method.Analysis, error) {
	return withRatio(c, m.TestSettings, func(t *Ratio) (method.Analysis, error) {
		var a method.Analysis
		factorOf, err := m.factor(t)
		if err != nil {
			return a, err
		}
		test := t.addTest(c, &a)
		excess, explosive, noFactor := a.Number(method.BartlettFactor), a.Event(method.Explosive), a.Event("no_factor")
		a.Compute = func(r *method.Replication) error {
			statistic, err := t.statistic(r)
			if err != nil {
				return err
			}
			factor := factorOf(r.Lane)
			test.Value, excess.Value = factor.Divide(statistic), factor.Excess()
			explosive.Mark(factor.Explosive)
			noFactor.Mark(factor.Divide(1) == 0)
			if noFactor.Happened() && m.WithoutFactor == Fail {
				return ErrNoFactor
			}
			return nil
		}
		return a, nil
	})
}

// factor returns the function that gives the factor of the sample in a lane.
func (m *Bartlett) factor(t *Ratio) (func(lane int) inference.Factor, error) {
	correction, err := t.NewCorrection(m.Estimates)
	if err != nil {
		return nil, err
	}
	if correction.At != inference.True {
		return func(lane int) inference.Factor { return correction.Estimated(t.Tester(), lane) }, nil
	}
	truth, err := t.model.Truth()
	if err != nil {
		return nil, setting.At("estimates", err)
	}
	factor, err := correction.Given(truth, t.T())
	return func(int) inference.Factor { return factor }, setting.At("estimates", err)
}
