// Package i2 has the methods for the I(2) model, and the impact factors.
package i2

import (
	"errors"
	"fmt"

	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/inference/twostep"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// checkIndices checks an I(2) model with rank r, given under a key, and s trends that are I(1).
func checkIndices(model *method.Model, key string, r, s int) error {
	err := errors.Join(setting.At("model", twostep.Check(model.Model)), setting.Between(key, r, 0, model.P()-1))
	if err != nil {
		return err
	}
	return setting.Between("i1_trends", s, 0, model.P()-r)
}

// limitOf returns the limit of the statistic for so many common trends, of which s are I(1).
func limitOf(trends, s int) method.Limit {
	test := limit.I2Test{Trends: trends, I1Trends: s}
	if test.Distribution() == nil {
		return method.Limit{}
	}
	return method.Limit{Distribution: test.Distribution(), Table: "I(2) table", Changes: test.Revision()}
}

// Test is the test of the integration indices of an I(2) model.
type Test struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	Rank     int `json:"rank" required:"true" doc:"The rank r under the null."`
	I1Trends int `json:"i1_trends" required:"true" doc:"The number s of I(1) trends under the null."`
	Fitting
}

// Prepare implements method.Method.
func (m *Test) Prepare(c *method.Cell) (method.Analysis, error) {
	c.Ignore("model.rank")
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) { return m.prepare(c, model) })
}

func (m *Test) prepare(c *method.Cell, model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	if err := checkIndices(model, "rank", m.Rank, m.I1Trends); err != nil {
		return a, err
	}
	// Both statistics have the same limit (Nielsen and Rahbek 2007), and the same null.
	null := nullAt(model, m.Rank, m.I1Trends, m.Search, nil)
	test := a.Test(plan.UpperTail, limitOf(model.P()-m.Rank, m.I1Trends), null)
	fitter, err := m.newFitter(c)
	if err != nil {
		return a, err
	}
	fitter.report(&a)
	a.Compute = func(r *method.Replication) error {
		fit, err := model.Fit(model.Rows(r))
		if err != nil {
			return err
		}
		test.Value, err = fitter.statistics(fit)(m.Rank, m.I1Trends)
		return err
	}
	return a, nil
}

// Choice tests r = 0, 1, ... and within each s = 0, ..., p - r. It takes the
// first pair that is not rejected, or rank p if all are.
type Choice struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	Level float64 `json:"level" default:"level" doc:"The level of each test. The default is the study's first."`
	Fitting
}

// Prepare implements method.Method.
func (m *Choice) Prepare(c *method.Cell) (method.Analysis, error) {
	c.Ignore("model.rank")
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) { return m.prepare(c, model) })
}

func (m *Choice) prepare(c *method.Cell, model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	if err := errors.Join(setting.At("model", twostep.Check(model.Model)), method.CheckLevel(m.Level)); err != nil {
		return a, err
	}
	p := model.P()
	if limitOf(p, 0).Distribution == nil {
		return a, setting.Wrong("model", "the limit of the I(2) test is not tabulated for %d common trends", p)
	}
	c.RelyOn(limitOf(p, 0))
	var classes []string
	for rank := range p + 1 {
		for s := range p - rank + 1 {
			classes = append(classes, fmt.Sprintf("r%d_s%d", rank, s))
		}
	}
	choice := a.Choice(classes, m.Level)
	fitter, err := m.newFitter(c)
	if err != nil {
		return a, err
	}
	fitter.report(&a)
	a.Compute = func(r *method.Replication) error {
		fit, err := model.Fit(model.Rows(r))
		if err != nil {
			return err
		}
		statisticAt := fitter.statistics(fit)
		for rank := range p {
			for s := range p - rank + 1 {
				statistic, err := statisticAt(rank, s)
				if err != nil {
					return err
				}
				if limitOf(p-rank, s).Survival(statistic) >= m.Level {
					return nil
				}
				choice.Value++
			}
		}
		return nil
	}
	return a, nil
}
