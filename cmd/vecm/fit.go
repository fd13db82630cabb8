package main

import (
	"errors"
	"slices"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
)

func init() {
	register("fit", "Estimate the model, with standard errors and roots.", &fitCommand{})
}

type fitCommand struct {
	estimatorFlags

	Residuals string `group:"Series" placeholder:"FILE" help:"Write the residuals as CSV."`
	Fitted    string `group:"Series" placeholder:"FILE" help:"Write the fitted values of the levels as CSV."`
	Relations string `group:"Series" placeholder:"FILE" help:"Write the cointegrating relations as CSV."`
	Plot      string `group:"Series" placeholder:"FILE" help:"Draw the relations in an .svg, .pdf or .png file."`
}

func (c *fitCommand) Run() error {
	return c.estimate(func(s *empirical.Sample, method *system.Method) (empirical.Report, error) {
		return plotFlags{Plot: c.Plot}.draw(func() (drawn, error) {
			estimates, err := s.EstimatesBy(method)
			if err != nil {
				return nil, err
			}
			return estimates, c.saveSeries(s, estimates)
		})
	})
}

func (c *fitCommand) saveSeries(s *empirical.Sample, e *empirical.Estimates) error {
	relations, err := e.Relations()
	if err != nil && c.Relations+c.Plot != "" {
		return err
	}
	paths := []string{c.Residuals, c.Fitted, c.Relations}
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == "" })
	if len(slices.Compact(slices.Sorted(slices.Values(paths)))) < len(paths) {
		return cli.Usagef("--residuals, --fitted and --relations each need a file of their own")
	}
	save := func(flag, path string, series empirical.Series) error {
		if path == "" {
			return nil
		}
		return s.Save(flag, path, series.WriteCSV)
	}
	return errors.Join(
		save("--residuals", c.Residuals, e.Residuals()),
		save("--fitted", c.Fitted, e.Fitted()),
		save("--relations", c.Relations, relations))
}
