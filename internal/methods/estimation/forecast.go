package estimation

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Forecast holds the last observations back, as many as the longest horizon,
// and reports the errors of their forecasts. Those have the true value 0.
type Forecast struct {
	Settings
	Horizons []int    `json:"horizons" doc:"Steps ahead. The default is 1."`
	Of       []string `json:"of,omitempty" doc:"The variables whose forecasts are reported. The default is all."`
}

// NewForecast returns the method with its default settings.
func NewForecast() method.Method { return &Forecast{Settings: Defaults(), Horizons: []int{1}} }

// Prepare implements method.Method.
func (m *Forecast) Prepare(c *method.Cell) (method.Analysis, error) {
	longest, err := c.Model(m.Model)
	if err != nil {
		return method.Analysis{}, err
	}
	variables, err := method.SomeOf("of", m.Of, longest.Variables)
	if err := errors.Join(err, method.CheckHorizons(m.Horizons, 1)); err != nil {
		return method.Analysis{}, err
	}
	steps := slices.Max(m.Horizons)
	if longest.Window.T-steps < longest.MinimumT() {
		const tooMany = "holding back %d of the %d observations leaves fewer than the %d that the model needs"
		return method.Analysis{}, setting.Wrong("horizons", tooMany, steps, longest.Window.T, longest.MinimumT())
	}
	a, err := m.withEstimator(c, func(e estimator) (method.Analysis, error) { return m.prepare(e, variables), nil })
	if a.LagChoice != nil {
		// The order must be chosen without the observations that are forecast.
		a.LagChoice.Criteria = func(r *method.Replication) ([]float64, error) {
			return longest.LagCriteria(heldBack(longest.Rows(r), steps), longest.RankOrZero())
		}
	}
	return a, err
}

func heldBack(rows *mat.Dense, steps int) *mat.Dense {
	n, columns := rows.Dims()
	return rows.Slice(0, n-steps, 0, columns).(*mat.Dense)
}

func (m *Forecast) prepare(e estimator, variables []int) method.Analysis {
	type forecastError struct {
		*method.Result
		variable, step int
	}
	var a method.Analysis
	var reported []forecastError
	for _, i := range variables {
		for _, h := range m.Horizons {
			result := a.Estimate(fmt.Sprintf("%s.h%d", e.Model.Variables[i], h), new(0.0))
			reported = append(reported, forecastError{result, i, h - 1})
		}
	}
	steps, p := slices.Max(m.Horizons), e.Model.P()
	a.Compute = func(r *method.Replication) error {
		rows := e.model.Rows(r)
		past := heldBack(rows, steps)
		fit, err := e.Fit(past)
		if err != nil {
			return err
		}
		origin, columns := past.Dims()
		var future *mat.Dense
		if columns > p {
			future = rows.Slice(origin, origin+steps, p, columns).(*mat.Dense)
		}
		f := dynamics.Predict(e.Model, &fit.Estimate, past, steps, future)
		for _, one := range reported {
			one.Value = f.Mean.At(one.step, one.variable) - rows.At(origin+one.step, one.variable)
			one.SE = f.SE.At(one.step, one.variable)
		}
		return nil
	}
	return a
}
