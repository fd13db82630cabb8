// Package empirical analyses a user's own data for the vecm command. It reads
// files into a Sample, whose methods make reports that are written as text or JSON.
//
// Mistakes in a call are named by their flags, and marked with cli.Usage.
package empirical

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/methods/method"
)

// Sample is a model with the data that it is fitted to.
type Sample struct {
	Model estimators.Model
	// Data has the model's columns, with the initial rows, so Data.Values is what
	// Model.Fit takes. Its first row has t = 1.
	Data *datafile.Data
	Fit  *estimators.Fit
	// Notices say what was skipped or assumed, and what to beware of. An analysis may add to them.
	Notices []string

	input   Input
	request datafile.Request
	// breaks are the times t of Input.Breaks, rising.
	breaks []int
	// criteria is nil unless the lag order was chosen.
	criteria lagCriteria
}

// Read reads the data and states the model, without fitting it.
func Read(in Input) (*Sample, error) {
	errLags := between("--lags", in.Lags, 1, method.MaxLags)
	if err := errors.Join(errLags, between("--seasons", in.Seasons, 0, method.MaxSeasons)); err != nil {
		return nil, err
	}
	dataset, err := in.open()
	if err != nil {
		return nil, err
	}
	s := &Sample{input: in, request: in.request(dataset)}
	s.Data, err = dataset.Select(s.request)
	if err != nil {
		return nil, err
	}
	for _, period := range splitPeriods(in.Breaks) {
		row, err := s.Data.Row(period)
		if err != nil {
			return nil, fmt.Errorf("--breaks: %w", err)
		}
		s.breaks = append(s.breaks, row+1)
	}
	slices.Sort(s.breaks)
	s.Model, s.Notices = s.model(in.Lags), slices.Clone(s.Data.Notices)
	s.noteSeasons()
	if in.LagChoice != "" && in.LagsAreDefault {
		s.Notef("--lags was left at %d, so --lag-choice tried no higher order; give the highest, as in --lags 8",
			in.Lags)
	}
	return s, nil
}

// Load reads the data, chooses the lag order if it is asked to, and reduces the sample.
func Load(in Input) (*Sample, error) {
	s, err := Read(in)
	if err != nil {
		return nil, err
	}
	err = s.reduce(in.Lags)
	if err == nil && in.LagChoice != "" {
		err = s.chooseLags()
	}
	if err != nil {
		// What was trimmed or taken for a series is often the cause.
		return nil, errors.New(strings.Join(append([]string{err.Error()}, s.Data.Notices...), "\nnote: "))
	}
	return s, nil
}

func between(flag string, value, least, most int) error {
	if value < least || value > most {
		return cli.Usagef("%s must be from %d to %d, not %d", flag, least, most, value)
	}
	return nil
}

func (s *Sample) model(lags int) estimators.Model {
	d := s.Data
	return estimators.Model{
		Variables: d.Variables, Exogenous: d.Exogenous, WeaklyExogenous: d.WeaklyExogenous, Restricted: d.Restricted,
		Breaks: s.breaks, Lags: lags, Deterministic: s.input.Deterministic,
		Seasons: s.input.Seasons, Start: lags + 1, Season: lags + max(s.firstSeason()-1, 0),
	}
}

// firstSeason is the season of the first row if the dates tell it, counted from 1, and otherwise 0.
func (s *Sample) firstSeason() int {
	if s.input.Seasons > 1 && s.Data.Frequency == s.input.Seasons {
		return s.Data.Season
	}
	return 0
}

// reduce fits the model with a lag order.
func (s *Sample) reduce(lags int) error {
	s.Model = s.model(lags)
	regressors := s.Model.MinimumT()
	if regressors > method.MaxRegressors {
		const tooWide = "the regression has %d columns, and the limit is %d; take fewer --lags or --columns"
		return fmt.Errorf(tooWide, regressors, method.MaxRegressors)
	}
	if err := s.Data.Require(lags + regressors); err != nil {
		return err
	}
	if err := s.Model.CheckBreaks(len(s.Data.Lines) - lags); err != nil {
		return fmt.Errorf("--breaks: %s", inFlags.Replace(err.Error()))
	}
	err := s.checkDistinct()
	if err == nil {
		s.Fit, err = s.Model.Fit(s.Data.Values)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.Data.File, err)
	}
	return nil
}

// inFlags turns the keys of a study in a message into flags.
var inFlags = strings.NewReplacer("model.rank", "--rank", "deterministic: ", "--deterministic ")

// checkDistinct refuses the plainest causes of a singular model, by their names. The
// estimator finds the others.
func (s *Sample) checkDistinct() error {
	var earlier [][]float64
	for j, name := range s.Data.Names {
		series := mat.Col(nil, j, s.Data.Values)
		repeated := slices.IndexFunc(earlier, func(other []float64) bool { return slices.Equal(other, series) })
		isConstant := slices.Min(series) == slices.Max(series)
		isInBeta := !slices.Contains(s.Model.Exogenous, name)
		switch {
		case isConstant && j >= s.Model.P():
			return fmt.Errorf("the series %s is constant in this sample; leave it out, or give a dummy a date within "+
				"the sample", name)
		case isConstant:
			return fmt.Errorf("the series %s is constant; leave it out with --columns, and use --deterministic "+
				"for a constant term", name)
		case repeated >= 0:
			return fmt.Errorf("the series %s repeats %s; leave one of them out with --columns",
				name, s.Data.Names[repeated])
		case isInBeta && slices.Contains(s.Model.Deterministic.Restricted(), name):
			return fmt.Errorf("the series %s has the name of the model's restricted term; rename it, or leave it out "+
				"with --columns", name)
		}
		earlier = append(earlier, series)
	}
	return nil
}

func (s *Sample) noteSeasons() {
	seasons := s.Model.Seasons
	switch {
	case seasons < 2 || s.firstSeason() > 0:
	case s.Data.Frequency > 0:
		s.Notef("--seasons is %d, but the dates have %d periods in a year; took the first row for season 1",
			seasons, s.Data.Frequency)
	default:
		s.Notef("no dates tell the season, so took the first row for season 1; " +
			"only the dummies' own coefficients depend on that")
	}
}

// Notef adds a notice, unless it is there already.
func (s *Sample) Notef(format string, args ...any) {
	notice := fmt.Sprintf(format, args...)
	if !slices.Contains(s.Notices, notice) {
		s.Notices = append(s.Notices, notice)
	}
}

// CheckRank refuses a --rank that is below least or above the number of variables.
func (s *Sample) CheckRank(rank, least int) error {
	if rank < least || rank > s.Model.P() {
		return cli.Usagef("--rank must be from %d to %d, the number of variables (%s), not %d",
			least, s.Model.P(), list(s.Model.Variables), rank)
	}
	return nil
}

// Settings state the model as the methods of a study take it. The rank may be nil.
func (s *Sample) Settings(rank *int) method.ModelSettings {
	m := s.Model
	return method.ModelSettings{
		Lags: m.Lags, Deterministic: m.Deterministic, Rank: rank, Seasons: m.Seasons,
		Variables: m.Variables, Exogenous: m.Exogenous,
		Extensions: method.Extensions{WeaklyExogenous: m.WeaklyExogenous, Restricted: m.Restricted, Breaks: m.Breaks},
	}
}

// RefuseExtended is for a command that has no form for partial systems, restricted series or breaks.
func (s *Sample) RefuseExtended(command string) error {
	if !s.Model.Extended() {
		return nil
	}
	const refusal = "%s takes no --weakly-exogenous, --restricted or --breaks; " +
		"they are for rank, test, fit, diagnose and apply"
	return cli.Usagef(refusal, command)
}

// period labels a row of the data, from 0, by its date or else by its number from 1.
func (s *Sample) period(row int) string {
	if s.Data.Dates == nil {
		return fmt.Sprint(row + 1)
	}
	return s.Data.Dates[row]
}
