package empirical

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/datafile/derived"
	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/estimators"
)

// Input names the data and the model, as the flags give them.
type Input struct {
	// Files are paths, or - for standard input. Sheets are those to take of workbooks.
	Files, Sheets []string
	// These are lists of names and expressions, with commas between them.
	Columns, Exogenous, WeaklyExogenous, Restricted []string
	// From, Until and CommonDays choose the rows, as in a datafile.Request.
	From, Until string
	CommonDays  bool
	// Breaks are dates or rows.
	Breaks []string
	// With a LagChoice, Lags is the highest order that is considered. LagsAreDefault
	// tells that the user has not given it.
	Lags           int
	LagsAreDefault bool
	LagChoice      estimators.Criterion
	Deterministic  estimators.Deterministic
	Seasons        int
}

// request cuts the lists into their items, which needs the names of the columns.
func (in Input) request(dataset *datafile.Dataset) datafile.Request {
	return datafile.Request{
		Variables: dataset.Split(in.Columns), Exogenous: dataset.Split(in.Exogenous),
		WeaklyExogenous: dataset.Split(in.WeaklyExogenous), Restricted: dataset.Split(in.Restricted),
		From: in.From, Until: in.Until, CommonDays: in.CommonDays, MaxSeries: dgp.MaxVariables,
	}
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

// Save writes a file that a flag asks for beside the report. It never replaces the data.
func (s *Sample) Save(flag, path string, write func(io.Writer) error) error {
	if path == "-" {
		return cli.Usagef("%s needs the name of a file, since the report goes to standard output", flag)
	}
	target, err := os.Stat(path)
	for _, file := range s.input.Files {
		data, dataErr := os.Stat(file)
		if err == nil && dataErr == nil && os.SameFile(target, data) {
			return cli.Usagef("%s would replace the data in %s; give another name", flag, file)
		}
	}
	return cli.Output(path, write)
}

// splitPeriods cuts lists of dates or rows at their commas.
func splitPeriods(lists []string) []string {
	var periods []string
	for _, list := range lists {
		for _, item := range derived.Split(list, func(string) bool { return false }) {
			periods = append(periods, derived.Unquote(item))
		}
	}
	return periods
}
