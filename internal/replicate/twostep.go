package replicate

import (
	"errors"
	"fmt"

	"github.com/cointgrid/cointgrid/internal/inference/twostep"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// checkIndices checks an I(2) model with rank r, given under a key, and s trends that are I(1).
func checkIndices(model *Model, key string, r, s int) error {
	if err := errors.Join(setting.At("model", twostep.Check(model.Model)), setting.Between(key, r, 0, model.P()-1)); err != nil {
		return err
	}
	return setting.Between("i1_trends", s, 0, model.P()-r)
}

// i2Test is the two-step test of the integration indices of an I(2) model.
type i2Test struct {
	Model    ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	Rank     int           `json:"rank" required:"true" doc:"The rank r under the null."`
	I1Trends int           `json:"i1_trends" required:"true" doc:"The number s of I(1) trends under the null; p - r - s are I(2)."`
}

func (m *i2Test) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model)
	if err == nil {
		err = checkIndices(model, "rank", m.Rank, m.I1Trends)
	}
	if err != nil {
		return Analysis{}, err
	}
	limit, tabulated := twostep.Limit(model.P()-m.Rank, m.I1Trends)
	var analyzer twostep.Analyzer
	return Analysis{Quantities: []plan.Quantity{{Kind: plan.Test, Tail: plan.UpperTail, HasP: tabulated}}, Compute: func(r *Replication, out []float64) error {
		fit, err := model.Fit(model.Window.Sample(r))
		if err != nil {
			return err
		}
		analysis, err := analyzer.Analyze(fit, m.Rank)
		if err != nil {
			return err
		}
		if out[0] = analysis.Statistics[m.I1Trends]; tabulated {
			out[1] = limit.Survival(out[0])
		}
		return nil
	}}, nil
}

// i2Choice tests r = 0, 1, ... and within each s = 0, ..., p - r. It takes the
// first pair that is not rejected, or rank p if all are.
type i2Choice struct {
	Model ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	Level float64       `json:"level" default:"level" doc:"The level of each test. The default is the first of the study's levels."`
}

func (m *i2Choice) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model)
	if err == nil {
		err = setting.At("model", twostep.Check(model.Model))
	}
	if err != nil {
		return Analysis{}, err
	}
	if m.Level <= 0 || m.Level >= 1 {
		return Analysis{}, setting.Wrong("level", "must be between 0 and 1, as 0.05 is for 5%%")
	}
	p := model.P()
	if _, tabulated := twostep.Limit(p, 0); !tabulated {
		return Analysis{}, setting.Wrong("model", "the limit of the I(2) test is not tabulated for %d common trends", p)
	}
	choice := plan.Quantity{Kind: plan.Choice, Level: m.Level}
	for rank := range p + 1 {
		for s := range p - rank + 1 {
			choice.Classes = append(choice.Classes, fmt.Sprintf("r%d_s%d", rank, s))
		}
	}
	var analyzer twostep.Analyzer
	return Analysis{Quantities: []plan.Quantity{choice}, Compute: func(r *Replication, out []float64) error {
		fit, err := model.Fit(model.Window.Sample(r))
		if err != nil {
			return err
		}
		for rank := range p {
			analysis, err := analyzer.Analyze(fit, rank)
			if err != nil {
				return err
			}
			for s, statistic := range analysis.Statistics {
				if limit, _ := twostep.Limit(p-rank, s); limit.Survival(statistic) >= m.Level {
					return nil
				}
				out[0]++
			}
		}
		return nil
	}}, nil
}
