package replicate

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/simultaneous"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// simultaneousForm estimates a cointegrated VAR as simultaneous equations.
type simultaneousForm struct {
	Model     ModelSettings          `json:"model" doc:"Keys that replace those of the study's model. Its last variables, as many as the rank, must adjust."`
	Estimator simultaneous.Estimator `json:"estimator" required:"true" doc:"The estimator of the system."`
	Elements
}

func (m *simultaneousForm) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model)
	if err != nil {
		return Analysis{}, err
	}
	rank, err := model.Rank(1)
	if err != nil {
		return Analysis{}, err
	}
	if rank == model.P() {
		return Analysis{}, setting.Wrong("model.rank", "the simultaneous form needs a rank below the number of variables, %d", model.P())
	}
	var truth []*mat.Dense
	if e, err := model.Truth(); err == nil && estimators.Width(e.Beta) == rank {
		if form, err := simultaneous.FormOf(e.Alpha, e.Beta); err == nil {
			truth = []*mat.Dense{form.Phi, form.Pi}
		}
	}
	first, second := model.Variables[:model.P()-rank], model.Variables[model.P()-rank:]
	system := &simultaneous.System{Estimator: m.Estimator, Rank: rank}
	labels := []labelled{{"phi", first, second, false}, {"pi", second, model.BetaNames(), false}}
	return m.estimates(labels, truth, func(r *Replication) ([]*mat.Dense, error) {
		fit, err := model.Fit(model.Window.Sample(r))
		if err != nil {
			return nil, err
		}
		form, err := system.Estimate(fit)
		return []*mat.Dense{form.Phi, form.Pi}, err
	})
}
