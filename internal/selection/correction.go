package selection

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
)

// A PValue judges the likelihood ratio statistics of one sample. It is where a
// small-sample correction enters the search. It must not rise with lr.
type PValue func(lr float64, df int) float64

// Asymptotic is the tail of the chi-square limit.
func Asymptotic(lr float64, df int) float64 {
	switch {
	case df == 0:
		return 1
	case math.IsInf(lr, 1):
		return 0
	}
	return distuv.ChiSquared{K: float64(df)}.Survival(lr)
}

// A Correction names a way to get the p-values of a search.
type Correction string

const (
	// Uncorrected is Omtzigt's procedure.
	Uncorrected Correction = "none"
	// ReinselAhn multiplies every statistic by (T - p k)/T (Reinsel and Ahn 1992).
	ReinselAhn Correction = "reinsel-ahn"
	// Bartlett divides each statistic by the factor that Johansen (2000) gives
	// for a hypothesis beta = H phi with as many degrees of freedom, at the
	// unrestricted estimates. That factor is linear in the degrees of freedom,
	// and is read off the line where no such hypothesis exists. For separate
	// restrictions on each vector, whose own factor is not known, this is an
	// approximation.
	Bartlett Correction = "bartlett"
)

// Choices lists the spellings that a study may use.
func (Correction) Choices() []string {
	return []string{string(Uncorrected), string(ReinselAhn), string(Bartlett)}
}

// Check reports why the correction does not apply to a model.
func (c Correction) Check(m estimators.Model) error {
	if c == Bartlett && len(m.Exogenous) > 0 {
		return errors.New("no Bartlett factor is known for a model with exogenous regressors")
	}
	return nil
}

// PValue returns the corrected p-values of one sample. It is an error if the
// sample has no positive Bartlett factor, since no model could then be rejected.
func (c Correction) PValue(fit *estimators.Fit, rank int) (PValue, error) {
	switch c {
	case ReinselAhn:
		share := float64(fit.T-fit.P()*fit.Lags) / float64(fit.T)
		return func(lr float64, df int) float64 { return Asymptotic(share*lr, df) }, nil
	case Bartlett:
		factors, err := bartlettFactors(fit, rank)
		return func(lr float64, df int) float64 { return Asymptotic(lr/factors[df], df) }, err
	}
	return Asymptotic, nil
}

// bartlettFactors returns 1 + B/T for each number of degrees of freedom.
func bartlettFactors(fit *estimators.Fit, rank int) ([]float64, error) {
	e, err := fit.ML(estimators.Restriction{Rank: rank})
	if err != nil {
		return nil, err
	}
	beta := e.Beta.Slice(0, fit.P(), 0, rank).(*mat.Dense)
	model := bartlett.Model{Alpha: e.Alpha, Beta: beta, Gamma: e.Gamma, Omega: e.Omega}
	var calculator bartlett.Calculator
	// The two ends of the line: one row of beta is zero, and beta is known.
	first, errFirst := calculator.Subspace(model, inference.BartlettTerms(fit.Model), fit.Q()-1)
	last, errLast := calculator.Subspace(model, inference.BartlettTerms(fit.Model), rank)
	if errFirst != nil || errLast != nil {
		return nil, bartlett.ErrSingular
	}
	most := rank * (fit.Q() - rank)
	slope := (last - first) / float64(max(1, most-rank))
	factors := make([]float64, most+1)
	for df := range factors {
		factors[df] = 1 + (first+slope*float64(df-rank))/float64(fit.T)
		if df > 0 && factors[df] <= 0 {
			return nil, errors.New("the Bartlett factor is not positive, because the estimates are explosive")
		}
	}
	return factors, nil
}
