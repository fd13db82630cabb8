package empirical

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/report/chart"
)

// Forecasts have a row for each step ahead, from 1, and a column for each variable.
type Forecasts struct {
	Estimation
	Level    float64 `json:"level"`
	Forecast Rows    `json:"forecast"`
	SE       Rows    `json:"se"`
	Lower    Rows    `json:"lower"`
	Upper    Rows    `json:"upper"`

	sample *Sample
}

// Forecast predicts some steps past the last row, with intervals that miss with
// probability level. The file future has the exogenous series for those steps.
func (s *Sample) Forecast(method *system.Method, steps int, level float64, future string) (*Forecasts, error) {
	if err := cmp.Or(between("--horizon", steps, 1, dynamics.MaxHorizon), checkLevel(level)); err != nil {
		return nil, err
	}
	exogenous, err := s.future(future, steps)
	if err != nil {
		return nil, cli.Usage(err)
	}
	result, err := method.Fit(s.Data.Values)
	if err != nil {
		return nil, advise(err)
	}
	if _, err := s.roots(&result.Estimate); err != nil {
		return nil, err
	}
	f := dynamics.Predict(s.Model, &result.Estimate, s.Data.Values, steps, exogenous)
	var reach, lower, upper mat.Dense
	reach.Scale(-distuv.UnitNormal.Quantile(level/2), f.SE)
	lower.Sub(f.Mean, &reach)
	upper.Add(f.Mean, &reach)
	return &Forecasts{estimationOf(method), level, RowsOf(f.Mean, steps), RowsOf(f.SE, steps), RowsOf(&lower, steps), RowsOf(&upper, steps), s}, finite(&lower, &upper)
}

// finite refuses what an explosive process comes to at a long horizon.
func finite(results ...*mat.Dense) error {
	for _, m := range results {
		if slices.ContainsFunc(m.RawMatrix().Data, func(x float64) bool { return !(math.Abs(x) < 1e300) }) {
			return errors.New("the estimated process is explosive and overflows; take a shorter --horizon")
		}
	}
	return nil
}

func (s *Sample) future(file string, steps int) (*mat.Dense, error) {
	switch exogenous := s.Model.Exogenous; {
	case len(exogenous) == 0 && file == "":
		return nil, nil
	case len(exogenous) == 0:
		return nil, errors.New("--future gives values of --exogenous series, and the model has none")
	case file == "":
		return nil, errors.New("a forecast needs the coming values of the --exogenous series; give a file of them with --future")
	}
	data, err := s.readFuture(file)
	if err != nil {
		return nil, err
	}
	for _, notice := range data.Notices {
		s.Notef("%s: %s", file, notice)
	}
	if rows, _ := data.Values.Dims(); rows < steps {
		return nil, fmt.Errorf("%s has %s, and --horizon is %d", file, count(rows, "row"), steps)
	}
	if data.Dates != nil && slices.Contains(s.Data.Dates, data.Dates[0]) {
		return nil, fmt.Errorf("%s starts at %s, which is in the sample; its first row must be the first period to forecast", file, data.Dates[0])
	}
	return data.Values, nil
}

// Print writes a table for each variable.
func (f *Forecasts) Print(p *Page) {
	f.print(p)
	for j, name := range f.sample.Model.Variables {
		var rows Rows
		for h := range f.Forecast {
			rows = append(rows, []float64{f.Forecast[h][j], f.SE[h][j], f.Lower[h][j], f.Upper[h][j]})
		}
		p.Matrix(fmt.Sprintf("Forecasts of %s by steps ahead, with %s intervals", name, coverage(f.Level)), numbers(1, len(rows)), []string{"forecast", "s.e.", "lower", "upper"}, rows, nil)
	}
	p.Text("%s", forecastCaveat)
}

const forecastCaveat = "The intervals assume normal errors and take the coefficients as known, so they are too narrow in short samples."

// numbers labels n rows from first on.
func numbers(first, n int) (labels []string) {
	for i := range n {
		labels = append(labels, fmt.Sprint(first+i))
	}
	return labels
}

// Chart draws each variable's forecasts after its last observations.
func (f *Forecasts) Chart() *chart.Chart {
	data, mean, lower, upper := f.sample.Data, f.Forecast.transposed(), f.Lower.transposed(), f.Upper.transposed()
	rows, _ := data.Values.Dims()
	shown, origin := min(rows, max(24, 3*len(f.Forecast))), "the last row"
	if data.Dates != nil {
		origin = data.Dates[rows-1]
	}
	var paths []chart.Path
	for j, name := range f.sample.Model.Variables {
		observed := mat.Col(nil, j, data.Values)[rows-shown:]
		last := observed[shown-1:]
		paths = append(paths, chart.Path{XLabel: "Periods after " + origin, YLabel: name, Lines: []chart.Line{
			{Name: "observed", First: 1 - shown, Values: observed},
			{Name: "forecast", Values: slices.Concat(last, mean[j]), Lower: slices.Concat(last, lower[j]), Upper: slices.Concat(last, upper[j])},
		}})
	}
	return chart.Paths(fmt.Sprintf("Forecasts with %s intervals", coverage(f.Level)), forecastCaveat, 0, paths)
}
