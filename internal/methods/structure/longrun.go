package structure

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/svar"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// BlanchardQuah estimates the effects of shocks that long-run restrictions identify (Blanchard and Quah 1989).
type BlanchardQuah struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace the study's. The variables must be stationary."`
	Elements
}

// Prepare implements method.Method.
func (m *BlanchardQuah) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) { return m.prepare(c, model) })
}

func (m *BlanchardQuah) prepare(c *method.Cell, model *method.Model) (method.Analysis, error) {
	if model.AtRank().Rank < model.P() {
		const stationary = "long-run restrictions need a stationary VAR; observe differences, and leave the rank out"
		return method.Analysis{}, setting.Wrong("model.rank", stationary)
	}
	var truth []*mat.Dense
	parameters, err := model.Truth()
	if err == nil && estimators.Width(parameters.Beta) == model.P() {
		truth, _ = longRunEffects(parameters) // on failure there is no truth, and the matrices are nil
	}
	names := model.Variables
	labels := []labelled{
		{name: "impact", rows: names, cols: names},
		{name: "long_run", rows: names, cols: names, lower: true},
	}
	return m.estimates(c, labels, truth, func(r *method.Replication) ([]*mat.Dense, error) {
		e, err := model.ReducedForm(model.Rows(r))
		if err != nil {
			return nil, err
		}
		return longRunEffects(e)
	})
}

func longRunEffects(e *estimators.Estimate) ([]*mat.Dense, error) {
	impact, longRun, err := svar.LongRun(e.Levels(), e.Omega)
	return []*mat.Dense{impact, longRun}, err
}
