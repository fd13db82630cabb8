package method

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// The limits on a model.
const (
	MaxSeasons = 60
	// MaxRegressors bounds the columns of a model's regression.
	MaxRegressors = 600
	// MaxRegression bounds its rows times its columns.
	MaxRegression = 30_000_000
)

// Model is a VECM with one lag order that fits a cell's samples.
type Model struct {
	estimators.Model
	// Settings are those that it was made from.
	Settings ModelSettings
	// Window has the columns that Model.Fit takes.
	Window *sample.Window

	process *dgp.Process
}

// Model checks a model against the cell, at the order s.Lags. Mistakes are placed under
// the key model. A method calls WithModel instead, which carries out a lag choice too.
func (c *Cell) Model(s ModelSettings) (*Model, error) {
	m, err := c.model(s)
	if err == nil && s.Rank != nil {
		c.Doubt(m.doubtRank)
	}
	return m, setting.At("model", err)
}

func (c *Cell) model(s ModelSettings) (*Model, error) {
	m := &Model{Settings: s, process: c.Process}
	if len(s.Variables) == 0 {
		s.Variables = Without(c.Process.Variables, slices.Concat(s.Exogenous, s.Restricted))
	}
	refusal := s.refuse()
	if refusal != nil && !c.takesExtensions {
		return nil, refusal
	}
	s.Variables = Without(s.Variables, s.WeaklyExogenous)
	if err := s.Extensions.check(c.Process.Variables, s.Variables, s.Exogenous); err != nil {
		return nil, err
	}
	if err := s.check(c.Process.Variables); err != nil {
		return nil, err
	}
	m.Model = estimators.Model{
		Variables: s.Variables, Exogenous: s.Exogenous, Lags: s.Lags, Seasons: s.Seasons,
		Deterministic:   cmp.Or(s.Deterministic, estimators.Constant),
		WeaklyExogenous: s.WeaklyExogenous, Restricted: s.Restricted, Breaks: s.Breaks,
	}
	w, err := c.Window(m.Columns(), s.Lags)
	if err != nil {
		return nil, setting.At("lags", err)
	}
	m.Window, m.Start, m.Season = w, w.Start, w.Start-1+max(s.FirstSeason-1, 0)
	if err := m.CheckBreaks(w.T); err != nil {
		return nil, setting.At("breaks", err)
	}
	return m, setting.At("lags", CheckSize(m.P(), m.Lags, m.MinimumT(), w.T))
}

func (s ModelSettings) check(observed []string) error {
	if len(s.Variables)+len(s.Exogenous) > 2*dgp.MaxVariables {
		return fmt.Errorf("more variables are listed than the %d that are observed", len(observed))
	}
	_, errVariables := setting.Indices("variable", s.Variables, observed)
	_, errExogenous := setting.Indices("variable", s.Exogenous, observed)
	mistakes := []error{
		setting.At("variables", errVariables),
		setting.At("exogenous", errExogenous),
		setting.Between("seasons", s.Seasons, 0, MaxSeasons),
		setting.Between("first_season", s.FirstSeason, 0, max(s.Seasons, 1)),
	}
	if s.Lags < 1 || s.Lags > MaxLags {
		mistakes = append(mistakes, setting.Wrong("lags", "give the number of lags in levels, from 1 to %d", MaxLags))
	}
	p := len(s.Variables)
	if p == 0 || len(Without(s.Variables, s.Exogenous)) < p {
		const overlap = "the model needs variables of its own, and none of them can be exogenous too"
		mistakes = append(mistakes, setting.Wrong("exogenous", overlap))
	}
	if s.Rank != nil && (*s.Rank < 0 || *s.Rank > p) {
		const outside = "a model of %d variables has a rank from 0 to %[1]d, not %d"
		mistakes = append(mistakes, setting.Wrong("rank", outside, p, *s.Rank))
	}
	return errors.Join(mistakes...)
}

// CheckSize refuses a VAR whose regression has too many columns for its T rows, or for the limits.
func CheckSize(variables, lags, columns, T int) error {
	switch {
	case T < columns:
		return fmt.Errorf("too few observations: %d variables with %d lags need %d in the regression, "+
			"and dgp.observations leaves %d", variables, lags, columns, T)
	case columns > MaxRegressors:
		return fmt.Errorf("the regression has %d columns, and the limit is %d", columns, MaxRegressors)
	case columns*T > MaxRegression:
		const tooLarge = "the regression has %d rows of %d columns, and the limit is %d values"
		return fmt.Errorf(tooLarge, T, columns, MaxRegression)
	}
	return nil
}

// Without returns the names that are not among the others.
func Without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

// doubtRank says where the model's rank differs from that of a linear process.
// Users do that on purpose too, so it is never a mistake.
func (m *Model) doubtRank([]float64) string {
	linear, err := m.process.Linear()
	if err != nil || m.P() != len(m.process.Variables) || linear.Rank == dgp.NotI1 || linear.Rank == *m.Settings.Rank {
		return ""
	}
	return fmt.Sprintf("a model has rank %d, and the process has rank %d", *m.Settings.Rank, linear.Rank)
}

// Rank returns the model's rank, for a method that needs one of at least least.
func (m *Model) Rank(least int) (int, error) {
	rank := m.Settings.Rank
	if rank == nil || *rank < least {
		return 0, setting.Wrong("model.rank", "this method needs a cointegrating rank of at least %d", least)
	}
	return *rank, nil
}

// AtRank is the model's rank as a restriction. Without a rank the VAR is unrestricted.
func (m *Model) AtRank() estimators.Restriction {
	if m.Settings.Rank == nil {
		return estimators.Restriction{Rank: m.P()}
	}
	return estimators.Restriction{Rank: *m.Settings.Rank}
}

// Rows returns the sample of a replication, as Model.Fit takes it. The next call overwrites it.
func (m *Model) Rows(r *Replication) *mat.Dense { return m.Window.Lane(r.Lane) }

// ReducedForm returns the maximum likelihood estimate at the model's rank.
func (m *Model) ReducedForm(rows *mat.Dense) (*estimators.Estimate, error) {
	fit, err := m.Fit(rows)
	if err != nil {
		return nil, err
	}
	return fit.ML(m.AtRank())
}

// Bytes is about what one fit on the lanes holds: a sample with two copies of
// its residuals, and the moments with the steps that work on them.
func (m *Model) Bytes() int {
	rows, columns := len(m.PhiNames())+m.Q()+4*m.P(), m.MinimumT()
	return 8 * lanes.Width * (rows*(m.Window.T+m.Lags) + 4*columns*columns)
}

// Truth returns the parameters of the process, as dgp.Linear.VECM gives them.
// Their rank and number of lags are the true ones, or more lags if the model has more.
func (m *Model) Truth() (*estimators.Estimate, error) {
	if !slices.Equal(m.Variables, m.process.Variables) {
		const partial = "the true parameters are known only for a model of all observed variables, in their order"
		return nil, errors.New(partial)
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

// CheckLevel refuses a nominal level, under the key level, that is no probability.
func CheckLevel(level float64) error {
	if level <= 0 || level >= 1 {
		return setting.Wrong("level", "must be between 0 and 1, as 0.05 is for 5%%")
	}
	return nil
}
