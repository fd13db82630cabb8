package dynamics

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/svar"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// americanVECM has two lags, rank 2 and a constant, on data in percent.
func americanVECM(t *testing.T, names ...string) (*estimators.Fit, *estimators.Estimate) {
	sample := reference.Series(t, "e3", names...)
	sample.Scale(100, sample)
	fit, err := estimators.Model{Variables: names, Lags: 2, Deterministic: estimators.Constant}.Fit(sample)
	if err != nil {
		t.Fatal(err)
	}
	e, err := fit.ML(estimators.Restriction{Rank: 2})
	if err != nil {
		t.Fatal(err)
	}
	return fit, e
}

// The shares are those of the R package vars, and the standard errors from a separate plain program.
func TestSharesAndTheDeltaMethodMeetTheReference(t *testing.T) {
	fit, e := americanVECM(t, "lm1", "lgnp", "rd", "rb")
	d, err := NewDelta(fit, e, func(e *estimators.Estimate) ([]float64, error) {
		shares, err := Levels(e).Shares(PermanentTransitory, 8)
		if err != nil {
			return nil, err
		}
		shocks, err := svar.PermanentTransitory(e)
		return append(mat.Row(nil, 1, shares[7]), shocks.Impact.At(0, 0), shocks.LongRun.At(0, 0)), err
	})
	if err != nil {
		t.Fatal(err)
	}
	for j, want := range []float64{0.050149, 0.668341, 0.065246, 0.216264} {
		reference.Near(t, "a share of lgnp", d.Values[j], want, 1e-6)
	}
	for i, want := range map[int]float64{1: 0.1058, 4: 0.1002, 5: 1.0524} {
		reference.Near(t, "a standard error", d.SE(i), want, 6e-5)
		reference.Near(t, "the root of a variance", math.Sqrt(d.Covariance().At(i, i)), want, 6e-5)
	}
}

// A generalised shock is the orthogonal one with its variable first (Pesaran and Shin 1998).
func TestGeneralisedShocksAreOrthogonalOnesInFront(t *testing.T) {
	_, last := americanVECM(t, "lgnp", "rd", "rb", "lm1")
	_, first := americanVECM(t, "lm1", "lgnp", "rd", "rb")
	generalised, errGeneralised := Levels(last).Shares(Generalised, 6)
	orthogonal, errOrthogonal := Levels(first).Shares(Orthogonal, 6)
	if errGeneralised != nil || errOrthogonal != nil {
		t.Fatal(errGeneralised, errOrthogonal)
	}
	for i := range 4 {
		reference.Near(t, "a share", generalised[5].At(i, 3), orthogonal[5].At((i+1)%4, 0), 1e-9)
	}
}
