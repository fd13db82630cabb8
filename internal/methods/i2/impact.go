package i2

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/impact"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// ImpactFactors reports the impact factors of Omtzigt (2003, chapter 6). The
// model is stationary at full rank, I(2) if it has I1Trends, and I(1) otherwise.
type ImpactFactors struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	I1Trends *int     `json:"i1_trends,omitempty" doc:"The number s of I(1) trends in an I(2) model."`
	Factors  []string `json:"factors,omitempty" doc:"Such as dx1.beta1, the effect on dx1 of beta1."`
	Fitting
}

// impactForm is one of the three forms of the state.
type impactForm struct {
	names    []string
	leading  int
	estimate func(*estimators.Fit) (impact.Factors, error)
	// fitter is nil unless the model is I(2).
	fitter *fitter
	truth  func(*estimators.Estimate) (*mat.Dense, error)
}

func (m *ImpactFactors) form(c *method.Cell, model *method.Model) (f impactForm, err error) {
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
		f.fitter, err = m.newFitter(c)
		if err != nil {
			return f, err
		}
		f.names, f.leading = impact.I2Names(model.Model, rank, s)
		f.truth = func(truth *estimators.Estimate) (*mat.Dense, error) { return impact.OfI2(truth, s) }
		f.estimate = func(fit *estimators.Fit) (impact.Factors, error) {
			analysis, err := f.fitter.analysis(fit, rank, s)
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
func (f impactForm) trueFactors(model *method.Model) *mat.Dense {
	truth, err := model.Truth()
	if err != nil || estimators.Width(truth.Beta) != model.AtRank().Rank || truth.Normalize() != nil {
		return nil
	}
	factors, err := f.truth(truth)
	if err != nil {
		return nil
	}
	return factors
}

// place is where a factor stands in the matrix of all: it is the effect on a row of a column.
type place struct{ on, of int }

// places finds the factors that are asked for. The default is all among the state's elements that are not lags.
func (m *ImpactFactors) places(form impactForm) ([]place, error) {
	var places []place
	for _, name := range m.Factors {
		on, of, _ := strings.Cut(name, ".")
		at := place{on: slices.Index(form.names, on), of: slices.Index(form.names, of)}
		if at.on < 0 || at.of < 0 || slices.Contains(places, at) {
			const wrong = "%q is repeated, or is not two of %s joined by a dot"
			return nil, setting.Wrong("factors", wrong, name, strings.Join(form.names, ", "))
		}
		places = append(places, at)
	}
	if places != nil {
		return places, nil
	}
	for on := range form.leading {
		for of := range form.leading {
			places = append(places, place{on, of})
		}
	}
	return places, nil
}

// Prepare implements method.Method.
func (m *ImpactFactors) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) { return m.prepare(c, model) })
}

func (m *ImpactFactors) prepare(c *method.Cell, model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	if m.I1Trends == nil {
		c.Ignore("estimator", "starts")
	}
	form, err := m.form(c, model)
	if err != nil {
		return a, err
	}
	places, err := m.places(form)
	if err != nil {
		return a, err
	}
	truths := form.trueFactors(model)
	estimates := make([]*method.Result, len(places))
	for i, at := range places {
		var truth *float64
		if truths != nil {
			truth = new(truths.At(at.on, at.of))
		}
		estimates[i] = a.Estimate(form.names[at.on]+"."+form.names[at.of], truth)
	}
	c.WarnOfUnknownTruth(a, "")
	if form.fitter != nil {
		form.fitter.report(&a)
	}
	a.Compute = func(r *method.Replication) error {
		fit, err := model.Fit(model.Rows(r))
		if err != nil {
			return err
		}
		factors, err := form.estimate(fit)
		if err != nil {
			return err
		}
		for i, at := range places {
			estimates[i].Value, estimates[i].SE = factors.F.At(at.on, at.of), factors.SE.At(at.on, at.of)
		}
		return nil
	}
	return a, nil
}
