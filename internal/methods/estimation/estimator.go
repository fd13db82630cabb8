// Package estimation has the methods that fit the whole error correction model by one of the
// estimators of package system: its coefficients and their tests, forecasts and impulse responses.
package estimation

import (
	"maps"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Settings say how a method fits the whole model.
type Settings struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	Estimator system.Estimator `json:"estimator" doc:"The estimator. The default is ml."`

	Restrict inference.Hypothesis `json:"restrict,omitzero" doc:"Restrictions on beta and alpha, as a hypothesis."`

	Fix map[string]float64 `json:"fix,omitempty" doc:"Coefficients outside beta that are held at given values."`

	Prior system.Prior `json:"prior" doc:"The Minnesota prior."`

	DFCorrection bool `json:"df_correction,omitempty" doc:"Divide residual moments by T less the regressors, not by T."`
}

// Defaults returns the settings of a method that is given none.
func Defaults() Settings { return Settings{Estimator: system.ML, Prior: system.DefaultPrior} }

// estimator fits a model to the samples of a cell.
type estimator struct {
	*system.Method
	model *method.Model
}

// withEstimator prepares a method, once for each lag order that a sample may choose.
func (s Settings) withEstimator(
	c *method.Cell, prepare func(estimator) (method.Analysis, error),
) (method.Analysis, error) {
	if !s.Estimator.HasRank() {
		c.Ignore("model.rank")
	}
	if s.Estimator != system.Minnesota {
		c.Ignore("prior")
	}
	return c.WithModel(s.Model, func(model *method.Model) (method.Analysis, error) {
		e, err := s.estimator(model)
		if err != nil {
			return method.Analysis{}, err
		}
		return prepare(e)
	})
}

func (s Settings) estimator(model *method.Model) (e estimator, err error) {
	rank := model.P()
	if s.Estimator.HasRank() {
		rank, err = model.Rank(0)
		if err != nil {
			return e, err
		}
	}
	options := system.Options{Estimator: s.Estimator, Fixed: s.Fix, Prior: s.Prior, CorrectDF: s.DFCorrection}
	options.Restriction, err = s.Restrict.Impose(model.Model, rank)
	if err != nil {
		return e, setting.At("restrict", err)
	}
	e.model = model
	e.Method, err = system.New(model.Model, options)
	return e, err
}

// values pairs the chosen coefficients with the values that are given under a
// key or, failing that, with the true ones. A value that is not known is nil.
func (e estimator) values(
	names []string, given map[string]float64, key string,
) ([]system.Coefficient, []*float64, error) {
	named := map[system.Coefficient]*float64{}
	// In this order gamma1.x1.x1 overrides gamma1.
	givenNames := slices.Sorted(maps.Keys(given))
	for _, name := range givenNames {
		group, err := e.Coefficients(name)
		if err != nil {
			return nil, nil, setting.At(key, err)
		}
		for _, c := range group {
			named[c] = new(given[name])
		}
	}
	if len(names) == 0 {
		names = givenNames
	}
	if len(names) == 0 {
		names = e.Leading()
	}
	chosen, err := e.Coefficients(names...)
	if err != nil {
		return nil, nil, setting.At("coefficients", err)
	}
	values := make([]*float64, len(chosen))
	truth, errTruth := e.model.Truth()
	for i, c := range chosen {
		values[i] = named[c]
		if values[i] != nil || errTruth != nil {
			continue
		}
		value, isKnown := e.Truth(truth, c)
		if isKnown {
			values[i] = &value
		}
	}
	return chosen, values, nil
}
