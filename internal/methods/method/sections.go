package method

import (
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
)

// The order of the fields in these structs is part of the store's keys. A new field needs omitempty.

// ModelSettings is the part of a study's model section that any method on a VECM takes.
type ModelSettings struct {
	Lags int `json:"lags" doc:"Lags in levels, from 1. With lag_choice, the most that are tried."`

	Deterministic estimators.Deterministic `json:"deterministic,omitempty" doc:"The default is constant."`

	Rank *int `json:"rank,omitempty" doc:"The cointegrating rank."`

	Seasons int `json:"seasons,omitempty" doc:"Periods in a year, for centred seasonal dummies."`

	Variables []string `json:"variables,omitempty" doc:"The default is all that are observed and not exogenous."`
	Exogenous []string `json:"exogenous,omitempty" doc:"Observed variables that enter each equation as regressors."`
	LagCriterion

	FirstSeason int `json:"first_season,omitempty" doc:"The season of t = 1, counted from 1, which is the default."`
	Extensions
}

// LagCriterion says how a lag order is chosen in each sample, if it is.
type LagCriterion struct {
	LagChoice estimators.Criterion `json:"lag_choice,omitempty" doc:"Choose the lag order by this criterion."`

	MinLags int `json:"min_lags,omitempty" doc:"The least order that lag_choice tries. The default is 1."`
}

// TestModel is the whole model section, as Johansen's tests take it.
type TestModel struct {
	ModelSettings
	Beta formula.Space `json:"beta,omitempty" doc:"The cointegrating vectors, if a test on alpha takes them as known."`
}

// TestSettings state a likelihood ratio test.
type TestSettings struct {
	Model      TestModel            `json:"model" doc:"Keys that replace those of the study's model."`
	Hypothesis inference.Hypothesis `json:"hypothesis" doc:"A null in place of the study's."`
}

// DefaultDraws makes 5% of the draws plus one a whole number.
const DefaultDraws = 499

// BootstrapSettings decide the draws of a bootstrap test.
type BootstrapSettings struct {
	Draws int `json:"draws" doc:"The number of bootstrap samples. The default is 499."`

	Estimates inference.Estimates `json:"estimates,omitempty" doc:"The parameters of the bootstrap process."`

	Errors bootstrap.Scheme `json:"errors,omitempty" doc:"How the errors are drawn. The default is resample."`

	BlockLength int `json:"block_length,omitempty" doc:"The default is the cube root of T, rounded up."`

	RepeatLagChoice bool `json:"repeat_lag_choice,omitempty" doc:"Let the test choose its lags again in each draw."`
}

// DoubleSettings is the whole bootstrap section.
type DoubleSettings struct {
	BootstrapSettings
	InnerDraws int `json:"inner_draws,omitempty" doc:"Second-level draws of double. The default is half of draws."`
}

// Drawing checks how errors are drawn for T periods, and fills in the defaults.
func (c *Cell) Drawing(s BootstrapSettings, T int) (bootstrap.Settings, error) {
	if s.Errors != bootstrap.Block {
		c.Ignore("block_length")
	}
	return bootstrap.Settings{Draws: s.Draws, Errors: s.Errors, BlockLength: s.BlockLength}.Resolve(T)
}
