// Package empirical analyses a user's own data for the vecm command. It reads a
// file into a Sample, whose methods make reports that are written as text or JSON.
//
// Mistakes in a call are named by their flags, and marked with cli.Usage.
package empirical

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/methods/method"
)

// Input names the data and the model.
type Input struct {
	// Files are paths, or - for standard input. Sheets are those to take of workbooks.
	Files, Sheets []string
	// Columns and Exogenous are lists of names and expressions, with commas between them.
	Columns, Exogenous []string
	// From, Until and CommonDays choose the rows, as in a datafile.Request.
	From, Until string
	CommonDays  bool
	// With a LagChoice, Lags is the highest order that is considered.
	Lags          int
	LagChoice     estimators.Criterion
	Deterministic estimators.Deterministic
	Seasons       int
}

// Sample is a model with the data that it is fitted to.
type Sample struct {
	Model estimators.Model
	// Data has the model's variables and then its exogenous regressors, with the
	// initial rows, so Data.Values is what Model.Fit takes. Its first row has t = 1.
	Data *datafile.Data
	Fit  *estimators.Fit
	// Notices say what was skipped or assumed, and what to beware of. An analysis may add to them.
	Notices []string

	input Input
}

// Read reads the data and states the model, without fitting it.
func Read(in Input) (*Sample, error) {
	errLags := between("--lags", in.Lags, 1, method.MaxLags)
	if err := errors.Join(errLags, between("--seasons", in.Seasons, 0, method.MaxSeasons)); err != nil {
		return nil, err
	}
	data, err := in.read()
	if err != nil {
		return nil, err
	}
	if len(data.Names) > dgp.MaxVariables {
		const tooMany = "%s: there are %d series, and the limit is %d; choose some with --columns"
		return nil, fmt.Errorf(tooMany, data.File, len(data.Names), dgp.MaxVariables)
	}
	s := &Sample{Data: data, Notices: data.Notices, input: in}
	s.Model = s.model(in.Lags)
	s.noteAssumptions()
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

func (s *Sample) chooseLags() error {
	criteria, err := s.Fit.LagCriteria(s.input.LagChoice, 0)
	if err != nil {
		return err
	}
	return s.reduce(estimators.BestOrder(criteria, 1))
}

func between(flag string, value, least, most int) error {
	if value < least || value > most {
		return cli.Usagef("%s must be from %d to %d, not %d", flag, least, most, value)
	}
	return nil
}

func (in Input) read() (*datafile.Data, error) {
	dataset, err := in.open()
	if err != nil {
		return nil, err
	}
	return dataset.Select(datafile.Request{
		Variables: dataset.Split(in.Columns), Exogenous: dataset.Split(in.Exogenous),
		From: in.From, Until: in.Until, CommonDays: in.CommonDays,
	})
}

func (in Input) open() (*datafile.Dataset, error) {
	var files []datafile.File
	for i, path := range in.Files {
		if slices.Contains(in.Files[:i], path) {
			return nil, fmt.Errorf("%s is given twice", path)
		}
		file, err := readFile(path)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return datafile.Read(files, in.Sheets)
}

// readFile reads a path, or standard input for -, up to just past the limit of size.
func readFile(path string) (datafile.File, error) {
	name, file := "standard input", os.Stdin
	if path != "-" {
		opened, err := os.Open(path)
		if err != nil {
			return datafile.File{}, err
		}
		defer opened.Close() //nolint:errcheck // it is only read
		name, file = path, opened
	}
	raw, err := io.ReadAll(io.LimitReader(file, datafile.MaxBytes+1))
	return datafile.File{Name: name, Raw: raw}, err
}

func (s *Sample) model(lags int) estimators.Model {
	names, p := s.Data.Names, len(s.Data.Variables)
	return estimators.Model{
		Variables: names[:p:p], Exogenous: names[p:], Lags: lags, Deterministic: s.input.Deterministic,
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

func (s *Sample) reduce(lags int) (err error) {
	s.Model = s.model(lags)
	if n := s.Model.MinimumT(); n > method.MaxRegressors {
		return fmt.Errorf("the regression has %d columns, and the limit is %d; take fewer --lags or --columns", n, method.MaxRegressors)
	}
	if err := s.Data.Require(lags + s.Model.MinimumT()); err != nil {
		return err
	}
	if err = s.distinct(); err == nil {
		s.Fit, err = s.Model.Fit(s.Data.Values)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.Data.File, err)
	}
	return nil
}

// distinct refuses the plainest causes of a singular model, by their names. The
// estimator finds the others.
func (s *Sample) distinct() error {
	var earlier [][]float64
	for j, name := range s.Data.Names {
		series := mat.Col(nil, j, s.Data.Values)
		if slices.Min(series) == slices.Max(series) {
			return fmt.Errorf("the series %s is constant; leave it out with --columns, and use --deterministic for a constant term", name)
		}
		if i := slices.IndexFunc(earlier, func(other []float64) bool { return slices.Equal(other, series) }); i >= 0 {
			return fmt.Errorf("the series %s repeats %s; leave one of them out with --columns", name, s.Data.Names[i])
		}
		if j < s.Model.P() && slices.Contains(s.Model.Deterministic.Restricted(), name) {
			return fmt.Errorf("the series %s has the name of the model's restricted term; rename it, or leave it out with --columns", name)
		}
		earlier = append(earlier, series)
	}
	return nil
}

func (s *Sample) noteAssumptions() {
	switch seasons := s.Model.Seasons; {
	case seasons < 2 || s.firstSeason() > 0:
	case s.Data.Frequency > 0:
		s.Notef("--seasons is %d, but the dates have %d periods in a year; took the first row for season 1", seasons, s.Data.Frequency)
	default:
		s.Notef("no dates tell the season, so took the first row for season 1; only the dummies' own coefficients depend on that")
	}
}

// Notef adds a notice, unless it is there already.
func (s *Sample) Notef(format string, args ...any) {
	if notice := fmt.Sprintf(format, args...); !slices.Contains(s.Notices, notice) {
		s.Notices = append(s.Notices, notice)
	}
}

// CheckRank refuses a --rank that is below least or above the number of variables.
func (s *Sample) CheckRank(rank, least int) error {
	if p := s.Model.P(); rank < least || rank > p {
		return cli.Usagef("--rank must be from %d to %d, the number of variables (%s), not %d", least, p, strings.Join(s.Model.Variables, ", "), rank)
	}
	return nil
}

// Settings state the model as the methods of a study take it. The rank may be nil.
func (s *Sample) Settings(rank *int) method.ModelSettings {
	m := s.Model
	return method.ModelSettings{Lags: m.Lags, Deterministic: m.Deterministic, Rank: rank, Seasons: m.Seasons, Variables: m.Variables, Exogenous: m.Exogenous}
}

// readFuture reads the exogenous series from a file, by their names in the model.
func (s *Sample) readFuture(file string) (*datafile.Data, error) {
	dataset, err := Input{Files: []string{file}}.open()
	if err != nil {
		return nil, err
	}
	for _, name := range s.Model.Exogenous {
		if !dataset.Has(name) {
			return nil, fmt.Errorf("%s: %w", file, dataset.Unknown(name))
		}
	}
	return dataset.Select(datafile.Request{Variables: s.Model.Exogenous})
}
