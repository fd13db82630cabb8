package empirical

import (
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
	c := Coefficients{
		Beta: RowsOf(e.Beta, m.Q()), Alpha: RowsOf(e.Alpha, m.P()), Gamma: []Rows{}, Phi: RowsOf(e.Phi, m.P()),
	}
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

// Estimates are those of one estimator.
type Estimates struct {
	Estimation
	LogLikelihood float64 `json:"loglik"`
	Coefficients
	BetaRows       []string     `json:"beta_rows"`
	PhiColumns     []string     `json:"phi_columns"`
	Omega          Rows         `json:"omega"`
	Pi             Rows         `json:"pi"`
	StandardErrors Coefficients `json:"standard_errors"`
	Levels         []Rows       `json:"levels"`
	LevelErrors    []Rows       `json:"levels_standard_errors"`
	Roots          []Root       `json:"roots"`

	model    estimators.Model
	estimate *estimators.Estimate
	sample   *Sample
}

// Estimates fits the model by maximum likelihood under a restriction.
func (s *Sample) Estimates(r estimators.Restriction) (*Estimates, error) {
	method, err := system.New(s.Model, system.Options{Estimator: system.ML, Restriction: r})
	if err != nil {
		return nil, err
	}
	return s.EstimatesBy(method)
}

// EstimatesBy fits the model by any estimator. One without a rank has beta = I and alpha = Pi.
func (s *Sample) EstimatesBy(method *system.Method) (*Estimates, error) {
	m := s.Model
	result, err := method.Fit(s.Data.Values)
	if err != nil {
		return nil, advise(err)
	}
	roots, err := s.roots(&result.Estimate)
	e := &Estimates{
		Estimation: estimationOf(method), LogLikelihood: result.LogLikelihood,
		Coefficients:   coefficientsOf(m, &result.Estimate),
		StandardErrors: coefficientsOf(m, method.StandardErrors(result)),
		BetaRows:       m.BetaNames(), PhiColumns: phiColumns(m),
		Omega: RowsOf(mat.DenseCopyOf(result.Omega), m.P()), Pi: s.pi(&result.Estimate), Roots: roots,
		model: m, estimate: &result.Estimate, sample: s,
	}
	for lag, errors := range method.LevelErrors(result) {
		e.Levels = append(e.Levels, RowsOf(result.Levels()[lag], m.P()))
		e.LevelErrors = append(e.LevelErrors, RowsOf(errors, m.P()))
	}
	return e, err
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
	return append(names, m.PhiNames()[len(names):]...)
}

// roots also gives notice of an explosive one.
func (s *Sample) roots(e *estimators.Estimate) ([]Root, error) {
	values, err := estimators.Roots(estimators.Companion(e.Levels()))
	if err != nil {
		return nil, err
	}
	roots := make([]Root, len(values))
	for i, z := range values {
		roots[i] = Root{Real: real(z), Imaginary: imag(z), Modulus: cmplx.Abs(z)}
	}
	largest := roots[0].Modulus
	if largest > 1+1e-6 {
		s.Notef("the estimated process is explosive: its largest root has modulus %.6f", largest)
	}
	return roots, nil
}

// Print writes all the estimates.
func (e *Estimates) Print(p *Page) {
	e.print(p)
	p.Fact("Log-likelihood", "%.4f", e.LogLikelihood)
	if e.Estimator.HasRank() {
		e.printLongRun(p, "")
	} else {
		e.printLevels(p)
	}
	var regressors []string
	for lag := range e.Gamma {
		for _, name := range e.model.Variables {
			regressors = append(regressors, fmt.Sprintf("d(%s)[-%d]", name, lag+1))
		}
	}
	regressors = append(regressors, e.PhiColumns...)
	if len(regressors) > 0 {
		p.Matrix("Short run (Gamma and Phi), with one column for each equation",
			regressors, e.equations(), e.shortRun(), e.StandardErrors.shortRun())
	}
	e.printResiduals(p)
	e.printRoots(p)
	p.Text("%s", e.errorsNote())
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

func (e *Estimates) printLevels(p *Page) {
	var regressors []string
	var values, errors Rows
	for lag, a := range e.Levels {
		for _, name := range e.model.Variables {
			regressors = append(regressors, fmt.Sprintf("%s[-%d]", name, lag+1))
		}
		values, errors = append(values, a.transposed()...), append(errors, e.LevelErrors[lag].transposed()...)
	}
	p.Matrix("The VAR in levels, with one column for each equation", regressors, e.model.Variables, values, errors)
	p.Matrix("Long run (Pi), with one column for each equation",
		e.BetaRows, e.equations(), e.Alpha.transposed(), e.StandardErrors.Alpha.transposed())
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
	header := slices.Concat([]string{"", "deviation"}, e.equations())
	p.Table("Standard deviations and correlations of the residuals (Omega)", header, rows)
}

func (e *Estimates) printRoots(p *Page) {
	var rows [][]string
	for i, root := range e.Roots {
		rows = append(rows, []string{
			fmt.Sprint(i + 1), statistic(root.Modulus), statistic(root.Real), statistic(root.Imaginary),
		})
	}
	caption := "Roots of the companion matrix; the rank imposes " + count(e.model.P()-e.Rank, "unit root")
	p.Table(caption, []string{"", "modulus", "real", "imaginary"}, rows)
}
