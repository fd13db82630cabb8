package replicate

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// rankChoice tests the ranks 0, 1, ... in turn, and takes the first that is not
// rejected, or p if all are (Johansen 1995, section 12.1). Of the hypothesis it
// uses only statistic and drift, and its estimates are always restricted.
type rankChoice struct {
	TestSettings
	DoubleSettings
	Test  rankTestName `json:"test" doc:"The test of each rank. The default is asymptotic."`
	Level float64      `json:"level" default:"level" doc:"The level of each test. The default is the first of the study's levels."`
}

type rankTestName string

func (rankTestName) Choices() []string { return RatioMethods }

// RatioMethods names the methods that judge a likelihood ratio.
var RatioMethods = []string{"asymptotic", "reinsel-ahn", "bartlett", "bootstrap", "fdb1", "fdb2", "bootstrap-bartlett", "double"}

// RatioMethod returns one of the RatioMethods, with those of the settings that it has.
func RatioMethod(name string, test TestSettings, bootstrap DoubleSettings) (Method, error) {
	if !slices.Contains(RatioMethods, name) {
		return nil, setting.Unknown("test", name, RatioMethods)
	}
	entry, err := Find(name)
	if err != nil {
		return nil, err
	}
	settings, err := json.Marshal(double{test, bootstrap})
	if err != nil {
		return nil, err
	}
	method := entry.New()
	return method, json.Unmarshal(settings, method)
}

// testOf returns the method that tests one rank, with those settings that it has.
func (m rankChoice) testOf(rank int) (Method, error) {
	m.Hypothesis = inference.Hypothesis{Rank: &rank, Statistic: m.Hypothesis.Statistic, Drift: m.Hypothesis.Drift}
	m.Estimates, m.Model.Beta = inference.Restricted, nil
	method, err := RatioMethod(string(m.Test), m.TestSettings, m.DoubleSettings)
	return method, setting.At("test", err)
}

func (m *rankChoice) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model.ModelSettings)
	if err != nil {
		return Analysis{}, err
	}
	if m.Level <= 0 || m.Level >= 1 {
		return Analysis{}, setting.Wrong("level", "must be between 0 and 1, as 0.05 is for 5%%")
	}
	tests, classes := make([]Analysis, model.P()), []string{"rank_0"}
	for rank := range tests {
		method, err := m.testOf(rank)
		if err == nil {
			tests[rank], err = method.Prepare(c)
		}
		if err == nil && !tests[rank].Quantities[0].HasP {
			err = errNoLimit
		}
		if err != nil {
			return Analysis{}, err
		}
		classes = append(classes, fmt.Sprint("rank_", rank+1))
	}
	result := make([]float64, plan.Width(tests[0].Quantities))
	a := Analysis{Quantities: []plan.Quantity{{Kind: plan.Choice, Classes: classes, Level: m.Level}}}
	if warnings := tests[0].Warnings; warnings != nil {
		a.Warnings = func([]float64) []string { return warnings([]float64{m.Level}) }
	}
	a.Compute = func(r *Replication, out []float64) error {
		for rank, test := range tests {
			if err := test.Compute(r, result); err != nil {
				return err
			}
			if r.Notes != nil {
				fmt.Fprintf(r.Notes, "rank %d: statistic %.4f, p-value %.4f\n", rank, result[0], result[1])
			}
			if result[1] >= m.Level {
				break
			}
			out[0]++
		}
		return nil
	}
	return a, nil
}
