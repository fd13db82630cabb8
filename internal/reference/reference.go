// Package reference gives tests the data sets in testdata/reference, with the
// values that gretl, urca and statsmodels return for them.
package reference

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// Names lists the data sets.
var Names = []string{"denmark", "finland", "e3", "e6"}

// Set is one data set. The README beside the files gives the conventions.
type Set struct {
	Variables []string
	Models    []Model
	Tests     []Test `json:"restriction_tests"`

	// Data has a column for each variable, and its first row is in Quarter, from 0.
	Data    *mat.Dense `json:"-"`
	Quarter int        `json:"-"`
}

// Model is a lag order with its seasonal dummies.
type Model struct {
	ID      string
	Lags    int `json:"lag_order"`
	Seasons int
	Cases   []Case
}

// Case is a model in one deterministic case.
type Case struct {
	Case           int
	Eigenvalues    []float64
	Trace          []float64
	MaxEigenvalue  []float64 `json:"max_eigenvalue"`
	TraceP         []float64 `json:"trace_p_asymptotic"`
	MaxEigenvalueP []float64 `json:"max_eigenvalue_p_asymptotic"`
	LoglikByRank   []float64 `json:"loglik_by_rank"`
	Estimates      []Estimate
}

// Estimate is the fit at one rank.
type Estimate struct {
	Rank                    int
	Loglik                  float64
	Beta, Alpha, Phi, Omega Rows
	Gamma                   []Rows
	PhiColumns              []string `json:"phi_columns"`
}

// Test is a likelihood ratio test at a given rank.
type Test struct {
	Model, Kind     string
	Case, Rank, DF  int
	H, A, Known, Pi Rows
	Vectors         []Rows `json:"H_i"`
	LR, Loglik      float64
	P               float64 `json:"p_value"`
}

// Rows is a matrix as a list of rows.
type Rows [][]float64

// Dense returns the matrix, or nil if it is empty.
func (r Rows) Dense() *mat.Dense {
	if len(r) == 0 || len(r[0]) == 0 {
		return nil
	}
	return mat.NewDense(len(r), len(r[0]), slices.Concat(r...))
}

// folder is found from that of the package under test.
var folder = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return filepath.Join(dir, "testdata", "reference")
}()

// Path returns the place of one of the files.
func Path(file string) string { return filepath.Join(folder, file) }

// Table reads one of the CSV files.
func Table(t testing.TB, file string) [][]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(string(read(t, file)))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records
}

func read(t testing.TB, file string) []byte {
	t.Helper()
	raw, err := os.ReadFile(Path(file))
	if err != nil {
		t.Fatal(err)
	}
	return raw
}

// Load reads a data set.
func Load(t testing.TB, name string) *Set {
	t.Helper()
	var s Set
	if err := json.Unmarshal(read(t, name+".json"), &s); err != nil {
		t.Fatal(err)
	}
	records := Table(t, name+".csv")
	s.Data, s.Quarter = mat.NewDense(len(records)-1, len(s.Variables), nil), int(records[1][0][5]-'1')
	for i, record := range records[1:] {
		for j, v := range s.Variables {
			x, err := strconv.ParseFloat(record[slices.Index(records[0], v)], 64)
			if err != nil {
				t.Fatal(err)
			}
			s.Data.Set(i, j, x)
		}
	}
	return &s
}

// Model returns the model with that id.
func (s *Set) Model(id string) Model {
	return s.Models[slices.IndexFunc(s.Models, func(m Model) bool { return m.ID == id })]
}

// Near fails the test if got is further from want than the tolerance.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

// NearMatrix fails the test if the largest error, over the largest entry of
// want, is above the tolerance.
func NearMatrix(t testing.TB, what string, got, want mat.Matrix, tolerance float64) {
	t.Helper()
	var gap mat.Dense
	gap.Sub(got, want)
	if !(largest(&gap) <= tolerance*largest(want)) {
		t.Errorf("%s is\n%.10g\nwant\n%.10g", what, mat.Formatted(got), mat.Formatted(want))
	}
}

func largest(a mat.Matrix) (size float64) {
	for _, x := range mat.DenseCopyOf(a).RawMatrix().Data {
		size = max(size, math.Abs(x))
	}
	return size
}
