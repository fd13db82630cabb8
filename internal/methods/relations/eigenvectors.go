package relations

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/relation"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// RankedModel is the part of the model section that an estimator of all relations takes.
type RankedModel struct {
	method.SeriesModel
	Rank *int `json:"rank,omitempty" doc:"The cointegrating rank."`
}

// PrincipalComponents estimates beta by the combinations of the levels that vary least.
type PrincipalComponents struct {
	Model RankedModel `json:"model" doc:"Keys that replace those of the study's model."`
}

// Prepare implements method.Method.
func (m *PrincipalComponents) Prepare(c *method.Cell) (method.Analysis, error) {
	return m.Model.analysis(c, 0, (*relation.Regression).PrincipalComponents)
}

// BoxTiao estimates beta by the combinations of the levels that are least predictable.
type BoxTiao struct {
	Model RankedModel `json:"model" doc:"Keys that replace those of the study's model."`
}

// Prepare implements method.Method.
func (m *BoxTiao) Prepare(c *method.Cell) (method.Analysis, error) {
	return m.Model.analysis(c, 1, (*relation.Regression).BoxTiao)
}

// eigenvectors returns beta, with the identity on top.
type eigenvectors func(r *relation.Regression, rows *mat.Dense, rank int) (*mat.Dense, error)

// analysis reports the elements of beta below the identity, under the names that the method estimate gives them.
func (m RankedModel) analysis(c *method.Cell, initial int, fit eigenvectors) (method.Analysis, error) {
	var a method.Analysis
	w, err := window(c, m.SeriesModel, initial, initial+1)
	if err != nil {
		return a, err
	}
	p := len(w.Names)
	if m.Rank == nil || *m.Rank < 1 || *m.Rank >= p {
		return a, setting.Wrong("model.rank", "this method needs a cointegrating rank from 1 to %d", p-1)
	}
	rank := *m.Rank
	truth := trueBeta(c, w.Names, rank)
	for j := range rank {
		for i := rank; i < p; i++ {
			element := a.Add(plan.Quantity{Kind: plan.Estimate, Name: fmt.Sprintf("beta%d.%s", j+1, w.Names[i])})
			if truth != nil {
				element.Truth = new(truth.At(i, j))
			}
		}
	}
	c.WarnOfUnknownTruth(a, "")
	regression := relation.Regression{Terms: m.Terms()}
	a.Compute = func(r *method.Replication) error {
		beta, err := fit(&regression, w.Lane(r.Lane), rank)
		if err != nil {
			return err
		}
		for n, element := range a.Results {
			element.Value = beta.At(rank+n%(p-rank), n/(p-rank))
		}
		return nil
	}
	return a, nil
}
