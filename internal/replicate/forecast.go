package replicate

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// forecast holds the last observations back, as many as the longest horizon,
// and reports the errors of their forecasts. Those have the true value 0.
type forecast struct {
	EstimatorSettings
	Horizons []int    `json:"horizons" doc:"Steps ahead. The default is 1."`
	Of       []string `json:"of,omitempty" doc:"The variables whose forecasts are reported. The default is all."`
}

func (m *forecast) Prepare(c *Cell) (Analysis, error) {
	e, err := c.estimator(m.EstimatorSettings)
	if err != nil {
		return Analysis{}, err
	}
	model, w := e.Model, e.model.Window
	variables, err := someOf("of", m.Of, model.Variables)
	if err = errors.Join(err, checkHorizons(m.Horizons, 1)); err != nil {
		return Analysis{}, err
	}
	steps := slices.Max(m.Horizons)
	if w.T-steps < model.MinimumT() {
		return Analysis{}, setting.Wrong("horizons", "holding back %d of the %d observations leaves fewer than the %d that the model needs", steps, w.T, model.MinimumT())
	}
	var a Analysis
	zero := new(0.0)
	for _, i := range variables {
		for _, h := range m.Horizons {
			a.Quantities = append(a.Quantities, estimated(fmt.Sprintf("%s.h%d", model.Variables[i], h), zero))
		}
	}
	a.Compute = func(r *Replication, out []float64) error {
		sample := w.Sample(r)
		rows, columns := sample.Dims()
		origin := rows - steps
		past := sample.Slice(0, origin, 0, columns).(*mat.Dense)
		result, err := e.Fit(past)
		if err != nil {
			return err
		}
		var future *mat.Dense
		if columns > model.P() {
			future = sample.Slice(origin, rows, model.P(), columns).(*mat.Dense)
		}
		f := dynamics.Predict(model, &result.Estimate, past, steps, future)
		out = out[:0]
		for _, i := range variables {
			for _, h := range m.Horizons {
				out = appendEstimate(out, zero, f.Mean.At(h-1, i)-sample.At(origin+h-1, i), f.SE.At(h-1, i))
			}
		}
		return nil
	}
	return a, nil
}

func checkHorizons(horizons []int, least int) error {
	if len(horizons) == 0 || len(slices.Compact(slices.Sorted(slices.Values(horizons)))) < len(horizons) {
		return setting.Wrong("horizons", "list one or more horizons, each once")
	}
	return errors.Join(setting.Between("horizons", slices.Min(horizons), least, dynamics.MaxHorizon), setting.Between("horizons", max(least, slices.Max(horizons)), least, dynamics.MaxHorizon))
}

// someOf finds the names under a key among the valid ones. No names stand for all.
func someOf(key string, names, valid []string) ([]int, error) {
	if len(names) == 0 {
		names = valid
	}
	indices, err := setting.Indices("variable", names, valid)
	return indices, setting.At(key, err)
}
