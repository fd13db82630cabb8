package johansen

import (
	"cmp"
	"fmt"
	"math"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// RankCriterion chooses the rank whose information criterion is lowest, as estimators.Fit.RankCriteria
// computes it. The lag order is the model's, or is chosen first by its lag choice, or with the rank.
type RankCriterion struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	Criterion estimators.Criterion `json:"criterion" doc:"The information criterion. The default is bic."`

	Joint bool `json:"joint,omitempty" doc:"Choose the lag order together with the rank, from min_lags to lags."`
}

// RankClasses names the outcomes of a choice of the rank among p variables.
func RankClasses(p int) []string {
	classes := make([]string, p+1)
	for rank := range classes {
		classes[rank] = fmt.Sprint("rank_", rank)
	}
	return classes
}

// Prepare implements method.Method.
func (m *RankCriterion) Prepare(c *method.Cell) (method.Analysis, error) {
	c.Ignore("model.rank")
	c.TakeExtendedModels()
	if m.Criterion == estimators.MAIC {
		return method.Analysis{}, setting.Wrong("criterion", "maic chooses lags at a given rank; take aic, hq or bic")
	}
	s := m.Model
	s.Rank = nil
	if !m.Joint {
		return c.WithModel(s, func(model *method.Model) (method.Analysis, error) {
			return m.among(model, model.Lags), nil
		})
	}
	c.Ignore("model.lag_choice")
	model, err := c.Model(s)
	if err != nil {
		return method.Analysis{}, err
	}
	least := cmp.Or(s.MinLags, 1)
	return m.among(model, least), setting.Between("model.min_lags", least, 1, model.Lags)
}

// among chooses among all ranks, and the lag orders from least to that of the model.
func (m *RankCriterion) among(model *method.Model, least int) method.Analysis {
	var a method.Analysis
	rank, order := a.Choice(RankClasses(model.P()), 0), &method.Result{}
	if m.Joint {
		order = a.Number(method.Lags)
	}
	a.Compute = func(r *method.Replication) error {
		fit, err := model.Fit(model.Rows(r))
		if err != nil {
			return err
		}
		lowest := math.Inf(1)
		for lags := least; lags <= model.Lags; lags++ {
			criteria, err := fit.RankCriteria(m.Criterion, lags)
			if err != nil {
				return err
			}
			r.Notef("%d lags: %s by rank %.5f", lags, m.Criterion, criteria)
			for i, criterion := range criteria {
				if criterion < lowest {
					lowest, rank.Value, order.Value = criterion, float64(i), float64(lags)
				}
			}
		}
		return nil
	}
	return a
}
