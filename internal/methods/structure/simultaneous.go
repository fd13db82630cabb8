package structure

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/simultaneous"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Simultaneous estimates a cointegrated VAR as simultaneous equations.
type Simultaneous struct {
	Model method.ModelSettings `json:"model" doc:"Its last variables, as many as the rank, must adjust."`

	Estimator simultaneous.Estimator `json:"estimator" required:"true" doc:"The estimator of the system."`
	Elements
}

// Prepare implements method.Method.
func (m *Simultaneous) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) { return m.prepare(c, model) })
}

func (m *Simultaneous) prepare(c *method.Cell, model *method.Model) (method.Analysis, error) {
	rank, err := model.Rank(1)
	if err != nil {
		return method.Analysis{}, err
	}
	if rank == model.P() {
		const tooHigh = "the simultaneous form needs a rank below the number of variables, %d"
		return method.Analysis{}, setting.Wrong("model.rank", tooHigh, model.P())
	}
	first, second := model.Variables[:model.P()-rank], model.Variables[model.P()-rank:]
	labels := []labelled{{name: "phi", rows: first, cols: second}, {name: "pi", rows: second, cols: model.BetaNames()}}
	system := &simultaneous.System{Estimator: m.Estimator, Rank: rank}
	return m.estimates(c, labels, trueForm(model, rank), func(r *method.Replication) ([]*mat.Dense, error) {
		fit, err := model.Fit(model.Rows(r))
		if err != nil {
			return nil, err
		}
		form, err := system.Estimate(fit)
		return []*mat.Dense{form.Phi, form.Pi}, err
	})
}

// trueForm returns phi and pi of the process, or nil if it has none at that rank.
func trueForm(model *method.Model, rank int) []*mat.Dense {
	truth, err := model.Truth()
	if err != nil || estimators.Width(truth.Beta) != rank {
		return nil
	}
	form, err := simultaneous.FormOf(truth.Alpha, truth.Beta)
	if err != nil {
		return nil
	}
	return []*mat.Dense{form.Phi, form.Pi}
}
