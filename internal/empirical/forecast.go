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
	"github.com/cointgrid/cointgrid/internal/datafile"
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
	if err := s.RefuseExtended("forecast"); err != nil {
		return nil, err
	}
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
	forecasts := &Forecasts{
		Estimation: estimationOf(method), Level: level, sample: s,
		Forecast: RowsOf(f.Mean, steps), SE: RowsOf(f.SE, steps),
		Lower: RowsOf(&lower, steps), Upper: RowsOf(&upper, steps),
	}
	return forecasts, finite(&lower, &upper)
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

// future returns the exogenous series for some steps after the sample. Dummies by date and
// the trend go on by themselves, and the others come from a file.
func (s *Sample) future(file string, steps int) (*mat.Dense, error) {
	exogenous := s.Model.Exogenous
	if len(exogenous) == 0 && file != "" {
		return nil, errors.New("--future gives values of --exogenous series, and the model has none")
	}
	if len(exogenous) == 0 {
		return nil, nil
	}
	values := mat.NewDense(steps, len(exogenous), nil)
	var unknown []string
	for j, name := range exogenous {
		ahead := s.Data.Ahead(s.Model.P()+j, steps)
		if ahead == nil {
			unknown = append(unknown, name)
		} else {
			values.SetCol(j, ahead)
		}
	}
	switch {
	case unknown == nil && file != "":
		return nil, errors.New("--future is not needed, since the --exogenous series follow from the dates")
	case unknown == nil:
		return values, nil
	case file == "":
		return nil, fmt.Errorf("a forecast needs the coming values of the --exogenous series %s; "+
			"give a file of them with --future", list(unknown))
	}
	data, err := s.readFuture(file, unknown, steps)
	if err != nil {
		return nil, err
	}
	for j, name := range unknown {
		values.SetCol(slices.Index(exogenous, name), mat.Col(nil, j, data.Values)[:steps])
	}
	return values, nil
}

// readFuture reads series from a file by their names in the model. An expression is not
// computed there, because its lags would need the rows before.
func (s *Sample) readFuture(file string, names []string, steps int) (*datafile.Data, error) {
	dataset, err := Input{Files: []string{file}}.open()
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if !dataset.Has(name) {
			return nil, fmt.Errorf("%s: %w", file, dataset.Unknown(name))
		}
	}
	data, err := dataset.Select(datafile.Request{Variables: names})
	if err != nil {
		return nil, err
	}
	for _, notice := range data.Notices {
		s.Notef("%s: %s", file, notice)
	}
	if len(data.Lines) < steps {
		return nil, fmt.Errorf("%s has %s, and --horizon is %d", file, count(len(data.Lines), "row"), steps)
	}
	if data.Dates != nil && slices.Contains(s.Data.Dates, data.Dates[0]) {
		const overlap = "%s starts at %s, which is in the sample; its first row must be the first period to forecast"
		return nil, fmt.Errorf(overlap, file, data.Dates[0])
	}
	return data, nil
}

// Print writes a table for each variable.
func (f *Forecasts) Print(p *Page) {
	f.print(p)
	for j, name := range f.sample.Model.Variables {
		var rows Rows
		for h := range f.Forecast {
			rows = append(rows, []float64{f.Forecast[h][j], f.SE[h][j], f.Lower[h][j], f.Upper[h][j]})
		}
		caption := fmt.Sprintf("Forecasts of %s by steps ahead, with %s intervals", name, coverage(f.Level))
		p.Matrix(caption, numbers(1, len(rows)), []string{"forecast", "s.e.", "lower", "upper"}, rows, nil)
	}
	p.Text("%s", forecastCaveat)
}

const forecastCaveat = "The intervals assume normal errors and take the coefficients as known, " +
	"so they are too narrow in short samples."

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
			{
				Name: "forecast", Values: slices.Concat(last, mean[j]),
				Lower: slices.Concat(last, lower[j]), Upper: slices.Concat(last, upper[j]),
			},
		}})
	}
	return chart.Paths(fmt.Sprintf("Forecasts with %s intervals", coverage(f.Level)), forecastCaveat, 0, paths)
}
