package method

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Null says from which model a bootstrap of a test draws. The zero value says that there is none.
type Null struct {
	// Model is the test's own. The bootstrap takes its variables and rank,
	// and any other key that the bootstrap's model does not give.
	Model ModelSettings
	// Of returns the null within that model, at one lag order. It is nil for a test without a bootstrap.
	Of func(c *Cell, s NullSettings) (null.Model, error)
	// Refusal says why there is no bootstrap.
	Refusal string
	// NotWild, unless it is empty, says why the errors must not be drawn by a wild scheme.
	NotWild string
	// ByHypothesis is true if the key hypothesis states the null, and false if the test knows its own.
	ByHypothesis bool
}

// NullSettings are what a bootstrap adds to a Null.
type NullSettings struct {
	Model      TestModel
	Hypothesis inference.Hypothesis
	// Estimates is restricted or swensen.
	Estimates inference.Estimates
	Errors    bootstrap.Scheme
}

// Restricted returns the model at its estimates under a restriction.
func (s NullSettings) Restricted(m *Model, r estimators.Restriction) (null.Model, error) {
	if s.Estimates != inference.Swensen {
		return null.VECM{Model: m.Model, Restriction: r, Samples: m.Window, Errors: s.Errors}, nil
	}
	if r.Known != nil || r.Beta != nil || r.Alpha != nil || r.Vectors != nil {
		return nil, s.RefuseSwensen()
	}
	fit := func(rows *mat.Dense) (null.Autoregression, error) { return null.Swensen(m.Model, r.Rank, rows) }
	return m.Null(fit), nil
}

// RefuseSwensen returns a mistake if Swensen's estimates are asked for.
func (s NullSettings) RefuseSwensen() error {
	if s.Estimates == inference.Swensen {
		return setting.Wrong("estimates", "swensen is for a null that restricts the rank and nothing else")
	}
	return nil
}

// Null returns the null whose process a function estimates from the model's rows.
func (m *Model) Null(fit func(rows *mat.Dense) (null.Autoregression, error)) null.Model {
	return null.Linear{P: m.P(), Samples: m.Window, Fit: fit}
}

// NullWithin returns a Null that a function states for the bootstrap's model. It has no Swensen's estimates.
func NullWithin(own ModelSettings, of func(c *Cell, m *Model) (null.Model, error)) Null {
	return Null{Model: own, Of: func(c *Cell, s NullSettings) (null.Model, error) {
		if err := s.RefuseSwensen(); err != nil {
			return nil, err
		}
		refusal := s.Model.refuse()
		if refusal != nil && own.refuse() == nil {
			return nil, setting.At("model", refusal)
		}
		model, err := c.Model(s.Model.ModelSettings)
		if err != nil {
			return nil, err
		}
		return of(c, model)
	}}
}

// NullOfRank returns the null of a test that removes deterministic terms from its series,
// and holds that they have a cointegrating rank. The highest of those terms is restricted,
// since a drift in it would be a trend that the test does not remove.
func NullOfRank(own ModelSettings, rank int) Null {
	return Null{Model: own, Of: func(c *Cell, s NullSettings) (null.Model, error) {
		s.Model.Deterministic, s.Model.Rank = s.Model.Deterministic.WithoutDrift(), nil
		model, err := c.Model(s.Model.ModelSettings)
		if err != nil {
			return nil, err
		}
		return s.Restricted(model, estimators.Restriction{Rank: rank})
	}}
}
