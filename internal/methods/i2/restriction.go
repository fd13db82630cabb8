package i2

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference/i2ml"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Restriction is the likelihood ratio test of a null on tau or beta in the I(2) model (Omtzigt 2003, chapter 7).
type Restriction struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	I1Trends int `json:"i1_trends" required:"true" doc:"The number s of I(1) trends."`

	Tau     formula.Space   `json:"tau,omitempty" doc:"Every vector of tau lies in the span of these."`
	Vectors []formula.Space `json:"vectors,omitempty" doc:"Vector i of tau lies in space i; any further ones are free."`
	Beta    formula.Space   `json:"beta,omitempty" doc:"Every vector of beta lies in the span of these."`
	Search
}

// Prepare implements method.Method.
func (m *Restriction) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) { return m.prepare(c, model) })
}

func (m *Restriction) prepare(c *method.Cell, model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	rank, err := model.Rank(0)
	if err != nil {
		return a, err
	}
	if err := checkIndices(model, "model.rank", rank, m.I1Trends); err != nil {
		return a, err
	}
	restriction, df, err := m.null(model, rank)
	if err != nil {
		return a, err
	}
	if df < 1 {
		return a, setting.Wrong("", "with these indices the null restricts nothing, so there is nothing to test")
	}
	solver, err := m.solver(c)
	if err != nil {
		return a, err
	}
	limit := method.ChiSquared(df)
	limit.Doubt = m.doubt
	test := a.Test(plan.UpperTail, limit, nullAt(model, rank, m.I1Trends, m.Search, &restriction))
	unconverged := a.Event(method.Unconverged)
	a.Compute = func(r *method.Replication) error {
		fit, err := model.Fit(model.Rows(r))
		if err != nil {
			return err
		}
		solver.Load(fit)
		lr, maximum, err := solver.Test(rank, m.I1Trends, restriction)
		test.Value = lr
		unconverged.Mark(maximum.Unconverged)
		return err
	}
	return a, nil
}

func (m *Restriction) doubt([]float64) string {
	switch {
	case len(m.Vectors) > 0:
		return "a test on single vectors of tau is not chi-squared if one of them lies in beta, " +
			"and no limit is known where they leave the trend out; check the p-value with a bootstrap"
	case len(m.Beta) > 0:
		return "a test on beta in the I(2) model is not known to be chi-squared for every null; " +
			"check the p-value with a bootstrap"
	}
	return ""
}

// null returns the restriction with its degrees of freedom.
func (m *Restriction) null(model *method.Model, rank int) (r i2ml.Restriction, df int, err error) {
	columns := rank + m.I1Trends
	switch {
	case min(len(m.Tau), 1)+min(len(m.Vectors), 1)+min(len(m.Beta), 1) != 1:
		return r, 0, setting.Wrong("", "give one of tau, vectors and beta")
	case len(m.Beta) > 0:
		r.Beta, err = basis(m.Beta, model, rank)
		return r, rank * (model.Q() - len(m.Beta)), setting.At("beta", err)
	case len(m.Tau) > 0:
		h, err := basis(m.Tau, model, columns)
		r.Tau = slices.Repeat([]*mat.Dense{h}, columns)
		return r, columns * (model.Q() - len(m.Tau)), setting.At("tau", err)
	case len(m.Vectors) > columns:
		return r, 0, setting.Wrong("vectors", "there are %d spaces, and tau has %d vectors", len(m.Vectors), columns)
	}
	for i, space := range m.Vectors {
		h, err := basis(space, model, 1)
		if err != nil {
			return r, 0, setting.At(fmt.Sprint("vectors.", i), err)
		}
		r.Tau = append(r.Tau, h)
	}
	identifying, _, err := identify.Repair(model.Q(), columns, r.Tau)
	free := estimators.Restriction{Rank: columns}
	restricted := estimators.Restriction{Rank: columns, Vectors: identifying}
	return r, free.Parameters(model.Model) - restricted.Parameters(model.Model), setting.At("vectors", err)
}

// basis returns that of a space which must hold so many independent vectors.
func basis(s formula.Space, model *method.Model, least int) (*mat.Dense, error) {
	if len(s) < least {
		return nil, fmt.Errorf("the space must hold %d independent vectors, and it has %d", least, len(s))
	}
	return s.Basis(model.BetaNames())
}
