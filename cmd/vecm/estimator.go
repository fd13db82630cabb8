package main

import (
	"io"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/report/chart"
)

// estimatorFlags say how the model is fitted, for the commands that start from its estimates.
type estimatorFlags struct {
	dataFlags

	Rank       *int   `placeholder:"R" help:"The cointegrating rank. All estimators but ls and minnesota need it."`
	Hypothesis string `placeholder:"YAML" help:"Restrictions to estimate under, such as '{known: [a - b]}'."`

	Estimator system.Estimator `enum:"${estimators}" default:"ml" placeholder:"NAME" help:"${estimator}"`

	Fix   string `placeholder:"YAML" help:"Coefficients outside beta to hold fixed, such as '{alpha1.b: 0}'."`
	Prior string `placeholder:"YAML" help:"The Minnesota prior. Default: '{lambda: 1, theta: 0.25}'."`

	DFCorrection bool `name:"df-correction" help:"Divide residual moments by T less the regressors of an equation."`
}

// estimate is dataFlags.run for an analysis that needs the estimator.
func (f *estimatorFlags) estimate(analyse func(*empirical.Sample, *system.Method) (empirical.Report, error)) error {
	return f.run(func(s *empirical.Sample) (empirical.Report, error) {
		method, err := s.Method(empirical.Fitting{
			Estimator: f.Estimator, Rank: f.Rank, Hypothesis: f.Hypothesis,
			Fix: f.Fix, Prior: f.Prior, CorrectDF: f.DFCorrection,
		})
		if err != nil {
			return nil, err
		}
		return analyse(s, method)
	})
}

// plotFlags let a command draw its report too.
type plotFlags struct {
	Plot string `placeholder:"FILE" help:"Also draw the result in an .svg, .pdf or .png file."`
}

// drawn is a report that has a chart.
type drawn interface {
	empirical.Report
	Chart() *chart.Chart
}

// draw checks the file's name before the work, and writes the chart after it.
func (f plotFlags) draw(analyse func() (drawn, error)) (empirical.Report, error) {
	format, err := chart.FormatOf(f.Plot)
	if f.Plot != "" && err != nil {
		return nil, cli.Usagef("--plot: %s must end in .svg, .pdf or .png", f.Plot)
	}
	report, err := analyse()
	if f.Plot == "" || err != nil {
		return report, err
	}
	return report, cli.Output(f.Plot, func(w io.Writer) error { return report.Chart().Write(w, format) })
}
