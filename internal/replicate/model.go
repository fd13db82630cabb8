package replicate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// ModelSettings is the part of a study's model section that any method on a VECM takes.
type ModelSettings struct {
	Lags          int                      `json:"lags" doc:"Lags in levels, from 1."`
	Deterministic estimators.Deterministic `json:"deterministic,omitempty" doc:"The deterministic terms. The default is constant."`
	Rank          *int                     `json:"rank,omitempty" doc:"The cointegrating rank."`
	Seasons       int                      `json:"seasons,omitempty" doc:"Periods in a year, for centred seasonal dummies; t = 1 is in the first season."`
	Variables     []string                 `json:"variables,omitempty" doc:"The variables of the model. The default is all that are observed and not exogenous."`
	Exogenous     []string                 `json:"exogenous,omitempty" doc:"Observed variables that enter each equation as regressors, in the current period."`
}

// The limits on a model.
const (
	MaxSeasons = 60
	// MaxRegressors bounds the columns of a model's regression.
	MaxRegressors = 600
	// MaxRegression bounds its rows times its columns.
	MaxRegression = 30_000_000
)

// Model is a model that fits a cell's samples.
type Model struct {
	estimators.Model
	// Window gives the samples that Fit takes.
	Window *Window

	rank    *int
	process *dgp.Process
}

// Model checks a model against the cell. Mistakes are placed under the key model.
func (c *Cell) Model(s ModelSettings) (*Model, error) {
	m, err := c.model(s)
	return m, setting.At("model", err)
}

func (c *Cell) model(s ModelSettings) (*Model, error) {
	observed := c.Process.Variables
	if len(s.Variables)+len(s.Exogenous) > 2*dgp.MaxVariables {
		return nil, fmt.Errorf("more variables are listed than the %d that are observed", len(observed))
	}
	if len(s.Variables) == 0 {
		s.Variables = slices.DeleteFunc(slices.Clone(observed), func(name string) bool { return slices.Contains(s.Exogenous, name) })
	}
	_, errVariables := setting.Indices("variable", s.Variables, observed)
	_, errExogenous := setting.Indices("variable", s.Exogenous, observed)
	mistakes := []error{setting.At("variables", errVariables), setting.At("exogenous", errExogenous), setting.Between("seasons", s.Seasons, 0, MaxSeasons)}
	if s.Lags < 1 || s.Lags > MaxLags {
		mistakes = append(mistakes, setting.Wrong("lags", "give the number of lags in levels, from 1 to %d", MaxLags))
	}
	if len(s.Variables) == 0 || slices.ContainsFunc(s.Variables, func(name string) bool { return slices.Contains(s.Exogenous, name) }) {
		mistakes = append(mistakes, setting.Wrong("exogenous", "the model needs variables of its own, and none of them can be exogenous too"))
	}
	if s.Rank != nil && (*s.Rank < 0 || *s.Rank > len(s.Variables)) {
		mistakes = append(mistakes, setting.Wrong("rank", "a model of %d variables has a rank from 0 to %[1]d, not %d", len(s.Variables), *s.Rank))
	}
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	w, err := c.Window(slices.Concat(s.Variables, s.Exogenous), s.Lags)
	if err != nil {
		return nil, setting.At("lags", err)
	}
	m := estimators.Model{
		Variables: s.Variables, Exogenous: s.Exogenous, Lags: s.Lags, Seasons: s.Seasons,
		Deterministic: cmp.Or(s.Deterministic, estimators.Constant), Start: w.Start, Season: w.Start - 1,
	}
	switch columns := m.MinimumT(); {
	case w.T < columns:
		return nil, setting.Wrong("lags", "too few observations: %d variables with %d lags need %d in the regression, and dgp.observations leaves %d", m.P(), m.Lags, columns, w.T)
	case columns > MaxRegressors:
		return nil, setting.Wrong("lags", "the regression has %d columns, and the limit is %d", columns, MaxRegressors)
	case columns*w.T > MaxRegression:
		return nil, setting.Wrong("lags", "the regression has %d rows of %d columns, and the limit is %d values", w.T, columns, MaxRegression)
	}
	c.models = append(c.models, &Model{Model: m, Window: w, rank: s.Rank, process: c.Process})
	return c.models[len(c.models)-1], nil
}

// Rank returns the model's rank, for a method that needs one of at least least.
func (m *Model) Rank(least int) (int, error) {
	if m.rank == nil || *m.rank < least {
		return 0, setting.Wrong("model.rank", "this method needs a cointegrating rank of at least %d", least)
	}
	return *m.rank, nil
}

// Truth returns the parameters of the process, as dgp.Linear.VECM gives them.
// Their rank and number of lags are the true ones, or more lags if the model has more.
func (m *Model) Truth() (*estimators.Estimate, error) {
	if !slices.Equal(m.Variables, m.process.Variables) {
		return nil, errors.New("the true parameters are known only for a model of all observed variables, in their order")
	}
	linear, err := m.process.Linear()
	var truth *estimators.Estimate
	if err == nil {
		truth, err = linear.VECM(m.Lags)
	}
	if err != nil {
		return nil, fmt.Errorf("the true parameters are not known: %w", err)
	}
	return truth, nil
}
