package replicate

import (
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// bartlettTest divides the likelihood ratio by its Bartlett factor 1 + B/T.
type bartlettTest struct {
	TestSettings
	Estimates inference.Estimates `json:"estimates,omitempty" doc:"The parameters at which the factor is evaluated. The default is unrestricted for known vectors, and restricted otherwise."`
}

var (
	// factorDetail is B/T, which is how Omtzigt (2003) prints a factor.
	factorDetail    = plan.Quantity{Kind: plan.Number, Measure: "bartlett_factor"}
	explosiveDetail = plan.Quantity{Kind: plan.Event, Measure: "explosive"}
	// noFactorDetail counts the factors that are not positive or do not exist.
	noFactorDetail = plan.Quantity{Kind: plan.Event, Measure: "no_factor"}
)

// excess returns B/T in single precision, which takes half the room in a store.
func excess(f inference.Factor) float64 {
	const largest = 1e30
	if f.Singular {
		return 0
	}
	return float64(float32(max(-largest, min(f.Value-1, largest))))
}

func (m *bartlettTest) Prepare(c *Cell) (Analysis, error) {
	return c.prepareTest(m.TestSettings, func(t *sharedTest) (Analysis, error) {
		correction, err := t.NewCorrection(m.Estimates)
		if err != nil {
			return Analysis{}, err
		}
		var factor inference.Factor
		if correction.At == inference.True {
			truth, err := t.model.Truth()
			if err == nil {
				factor, err = correction.Given(truth, t.model.Window.T)
			}
			if err != nil {
				return Analysis{}, setting.At("estimates", err)
			}
		}
		compute := func(r *Replication, out []float64) error {
			statistic, err := t.statistic(r)
			if err != nil {
				return err
			}
			if correction.At != inference.True {
				factor = correction.Estimated(t.tester, r.lane)
			}
			details := t.judge(factor.Divide(statistic), out)
			details[0], details[1], details[2] = excess(factor), indicator(factor.Explosive), indicator(factor.Divide(1) == 0)
			return nil
		}
		return Analysis{Quantities: t.quantities(false, factorDetail, explosiveDetail, noFactorDetail), Compute: compute}, nil
	})
}
