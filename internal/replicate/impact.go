package replicate

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/impact"
	"github.com/cointgrid/cointgrid/internal/inference/twostep"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// impactFactors reports the impact factors of Omtzigt (2003, chapter 6). The
// model is stationary at full rank, I(2) if it has I1Trends, and I(1) otherwise.
type impactFactors struct {
	Model    ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	I1Trends *int          `json:"i1_trends,omitempty" doc:"The number s of I(1) trends in an I(2) model."`
	Factors  []string      `json:"factors,omitempty" doc:"Factors such as dx1.beta1, the effect on dx1 of beta1. The default is all among the state's elements that are not lags."`
}

// impactForm is one of the three forms of the state.
type impactForm struct {
	names    []string
	leading  int
	estimate func(*estimators.Fit) (impact.Factors, error)
	truth    func(*estimators.Estimate) (*mat.Dense, error)
}

func (m *impactFactors) form(model *Model) (f impactForm, err error) {
	rank, err := model.Rank(0)
	if err != nil {
		return f, err
	}
	var e impact.Estimator
	switch {
	case m.I1Trends != nil:
		s := *m.I1Trends
		if err := checkIndices(model, "model.rank", rank, s); err != nil {
			return f, err
		}
		var analyzer twostep.Analyzer
		f.names, f.leading = impact.I2Names(model.Model, rank, s)
		f.truth = func(truth *estimators.Estimate) (*mat.Dense, error) { return impact.OfI2(truth, s) }
		f.estimate = func(fit *estimators.Fit) (impact.Factors, error) {
			analysis, err := analyzer.Analyze(fit, rank)
			if err != nil {
				return impact.Factors{}, err
			}
			return e.I2(fit, analysis, s)
		}
	case rank == model.P():
		f.names, f.leading = impact.StationaryNames(model.Model)
		f.truth = func(truth *estimators.Estimate) (*mat.Dense, error) { return impact.OfStationary(truth.Levels()) }
		f.estimate = e.Stationary
	default:
		f.names, f.leading = impact.I1Names(model.Model, rank)
		f.truth = impact.OfI1
		f.estimate = func(fit *estimators.Fit) (impact.Factors, error) {
			ml, err := fit.ML(estimators.Restriction{Rank: rank})
			if err == nil {
				err = ml.Normalize()
			}
			if err != nil {
				return impact.Factors{}, err
			}
			return e.I1(fit, ml.Beta)
		}
	}
	return f, nil
}

// trueFactors returns nil unless the process is linear, has the model's
// integration indices, and can be normalised as the estimates are.
func (f impactForm) trueFactors(model *Model) *mat.Dense {
	truth, err := model.Truth()
	if err != nil || estimators.Width(truth.Beta) != *model.rank || truth.Normalize() != nil {
		return nil
	}
	factors, err := f.truth(truth)
	if err != nil {
		return nil
	}
	return factors
}

func (m *impactFactors) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model)
	if err != nil {
		return Analysis{}, err
	}
	form, err := m.form(model)
	if err != nil {
		return Analysis{}, err
	}
	var places [][2]int
	for _, name := range m.Factors {
		on, of, _ := strings.Cut(name, ".")
		at := [2]int{slices.Index(form.names, on), slices.Index(form.names, of)}
		if at[0] < 0 || at[1] < 0 || slices.Contains(places, at) {
			return Analysis{}, setting.Wrong("factors", "%q is repeated, or is not two of %s joined by a dot", name, strings.Join(form.names, ", "))
		}
		places = append(places, at)
	}
	for i := 0; len(m.Factors) == 0 && i < form.leading*form.leading; i++ {
		places = append(places, [2]int{i / form.leading, i % form.leading})
	}
	var a Analysis
	truths := form.trueFactors(model)
	for _, at := range places {
		var truth *float64
		if truths != nil {
			truth = new(truths.At(at[0], at[1]))
		}
		a.Quantities = append(a.Quantities, estimated(form.names[at[0]]+"."+form.names[at[1]], truth))
	}
	a.Warnings = unknownTruth(a.Quantities, "")
	a.Compute = func(r *Replication, out []float64) error {
		fit, err := model.Fit(model.Window.Sample(r))
		if err != nil {
			return err
		}
		factors, err := form.estimate(fit)
		if err != nil {
			return err
		}
		out = out[:0]
		for n, at := range places {
			out = appendEstimate(out, a.Quantities[n].Truth, factors.F.At(at[0], at[1]), factors.SE.At(at[0], at[1]))
		}
		return nil
	}
	return a, nil
}
