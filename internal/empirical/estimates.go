package empirical

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
)

// Coefficients are the matrices of the model, or their standard errors.
type Coefficients struct {
	Beta  Rows   `json:"beta"`
	Alpha Rows   `json:"alpha"`
	Gamma []Rows `json:"gamma"`
	Phi   Rows   `json:"phi"`
}

func coefficientsOf(m estimators.Model, e *estimators.Estimate) Coefficients {
	c := Coefficients{Beta: RowsOf(e.Beta, m.Q()), Alpha: RowsOf(e.Alpha, m.P()), Gamma: []Rows{}, Phi: RowsOf(e.Phi, m.P())}
	for _, gamma := range e.Gamma {
		c.Gamma = append(c.Gamma, RowsOf(gamma, m.P()))
	}
	return c
}

// shortRun has a row for each lagged difference and each unrestricted term.
func (c Coefficients) shortRun() (rows Rows) {
	for _, gamma := range c.Gamma {
		rows = append(rows, gamma.transposed()...)
	}
	return append(rows, c.Phi.transposed()...)
}

// Root is an eigenvalue of the companion matrix.
type Root struct {
	Real      float64 `json:"real"`
	Imaginary float64 `json:"imaginary"`
	Modulus   float64 `json:"modulus"`
}

// Estimates are those of maximum likelihood at one rank.
type Estimates struct {
	Rank          int     `json:"rank"`
	LogLikelihood float64 `json:"loglik"`
	Coefficients
	BetaRows       []string     `json:"beta_rows"`
	PhiColumns     []string     `json:"phi_columns"`
	Omega          Rows         `json:"omega"`
	Pi             Rows         `json:"pi"`
	StandardErrors Coefficients `json:"standard_errors"`
	Roots          []Root       `json:"roots"`

	model estimators.Model
}

// Estimates fits the model under a restriction.
func (s *Sample) Estimates(r estimators.Restriction) (*Estimates, error) {
	m := s.Model
	method, err := system.New(m, system.Options{Estimator: system.ML, Restriction: r})
	if err != nil {
		return nil, err
	}
	result, err := method.Fit(s.Data.Values)
	if errors.Is(err, system.ErrNormalization) {
		err = fmt.Errorf("%w; put others first with --columns", err)
	}
	if err != nil {
		return nil, err
	}
	roots, err := s.roots(&result.Estimate)
	return &Estimates{
		Rank: r.Rank, LogLikelihood: result.LogLikelihood,
		Coefficients: coefficientsOf(m, &result.Estimate), StandardErrors: coefficientsOf(m, method.StandardErrors(result)),
		BetaRows: m.BetaNames(), PhiColumns: phiColumns(m),
		Omega: RowsOf(mat.DenseCopyOf(result.Omega), m.P()), Pi: s.pi(&result.Estimate), Roots: roots, model: m,
	}, err
}

// pi has a column for each row of beta, at rank 0 too.
func (s *Sample) pi(e *estimators.Estimate) Rows {
	if e.Beta == nil {
		return RowsOf(mat.NewDense(s.Model.P(), s.Model.Q(), nil), s.Model.P())
	}
	return RowsOf(e.Pi(), s.Model.P())
}

// phiColumns names the unrestricted terms as gretl does.
func phiColumns(m estimators.Model) []string {
	names := []string{"const", "trend"}[:len(m.Deterministic.Unrestricted())]
	for season := 1; season < m.Seasons; season++ {
		names = append(names, fmt.Sprint("S", season))
	}
	return append(names, m.Exogenous...)
}

// roots also gives notice of an explosive one.
func (s *Sample) roots(e *estimators.Estimate) ([]Root, error) {
	values, err := estimators.Roots(estimators.Companion(e.Levels()))
	if err != nil {
		return nil, err
	}
	roots := make([]Root, len(values))
	for i, z := range values {
		roots[i] = Root{real(z), imag(z), cmplx.Abs(z)}
	}
	if largest := roots[0].Modulus; largest > 1+1e-6 {
		s.Notef("the estimated process is explosive: its largest root has modulus %.6f", largest)
	}
	return roots, nil
}

// Print writes all the estimates.
func (e *Estimates) Print(p *Page) {
	p.Fact("Rank", "%d", e.Rank)
	p.Fact("Log-likelihood", "%.4f", e.LogLikelihood)
	e.printLongRun(p, "")
	var regressors []string
	for lag := range e.Gamma {
		for _, name := range e.model.Variables {
			regressors = append(regressors, fmt.Sprintf("d(%s)[-%d]", name, lag+1))
		}
	}
	if regressors = append(regressors, e.PhiColumns...); len(regressors) > 0 {
		p.Matrix("Short run (Gamma and Phi), with one column for each equation", regressors, e.equations(), e.shortRun(), e.StandardErrors.shortRun())
	}
	e.printResiduals(p)
	e.printRoots(p)
	p.Text("Standard errors are in parentheses. They are asymptotic, and Omega divides by T.")
}

func (e *Estimates) equations() (names []string) {
	for _, name := range e.model.Variables {
		names = append(names, "d("+name+")")
	}
	return names
}

func (e *Estimates) printLongRun(p *Page, under string) {
	if e.Rank == 0 {
		return
	}
	var relations []string
	for i := range e.Rank {
		relations = append(relations, fmt.Sprint("relation ", i+1))
	}
	p.Matrix("Cointegrating vectors (beta)"+under, e.BetaRows, relations, e.Beta, e.StandardErrors.Beta)
	p.Matrix("Adjustment coefficients (alpha)"+under, e.equations(), relations, e.Alpha, e.StandardErrors.Alpha)
}

func (e *Estimates) printResiduals(p *Page) {
	var rows [][]string
	for i, name := range e.equations() {
		deviation := math.Sqrt(e.Omega[i][i])
		row := []string{name, fmt.Sprintf("%#.4g", deviation)}
		for j, covariance := range e.Omega[i] {
			row = append(row, fmt.Sprintf("%.3f", covariance/deviation/math.Sqrt(e.Omega[j][j])))
		}
		rows = append(rows, row)
	}
	p.Table("Standard deviations and correlations of the residuals (Omega)", slices.Concat([]string{"", "deviation"}, e.equations()), rows)
}

func (e *Estimates) printRoots(p *Page) {
	var rows [][]string
	for i, root := range e.Roots {
		rows = append(rows, []string{fmt.Sprint(i + 1), fmt.Sprintf("%.4f", root.Modulus), fmt.Sprintf("%.4f", root.Real), fmt.Sprintf("%.4f", root.Imaginary)})
	}
	p.Table(fmt.Sprintf("Roots of the companion matrix; the rank imposes %s", count(e.model.P()-e.Rank, "unit root")), []string{"", "modulus", "real", "imaginary"}, rows)
}
