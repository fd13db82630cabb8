package selection

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func TestCorrectedPValues(t *testing.T) {
	model := estimators.Model{Variables: make([]string, 5), Lags: 2, Deterministic: estimators.RestrictedTrend}
	fit := must(model.Fit(simulate(rand.New(rand.NewPCG(1, 1)), 0.6, 0.2)))
	reference.Near(t, "Reinsel-Ahn", must(ReinselAhn.PValue(fit, 2))(9.8, 3), Asymptotic(8.8, 3), 1e-12)

	// Wherever beta = H phi has the degrees of freedom, the factor is Johansen's.
	for rank := 1; rank <= 5; rank++ {
		pValue, e := must(Bartlett.PValue(fit, rank)), must(fit.ML(estimators.Restriction{Rank: rank}))
		beta := e.Beta.Slice(0, 5, 0, rank).(*mat.Dense)
		at := bartlett.Model{Alpha: e.Alpha, Beta: beta, Gamma: e.Gamma, Omega: e.Omega}
		for columns := rank; columns < 6; columns++ {
			b := must(new(bartlett.Calculator).Subspace(at, bartlett.Terms{Restricted: 1, Unrestricted: 1}, columns))
			df := rank * (6 - columns)
			reference.Near(t, "Bartlett", pValue(10, df), Asymptotic(10/(1+b/98), df), 1e-12)
		}
	}
}
