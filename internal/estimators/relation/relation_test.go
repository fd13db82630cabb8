package relation

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/longrun"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// The values of FM-OLS and dynamic OLS are those of the Python package arch 5.3.1.
// The others are from a separate plain program.
func TestRegressionsMeetTheReference(t *testing.T) {
	sample := reference.Series(t, "denmark", "LRM", "LRY", "IBO", "IDE")
	check := func(name string, want ...float64) func(Estimate, error) {
		return func(e Estimate, err error) {
			if err != nil {
				t.Fatal(name, err)
			}
			for j, slope := range e.Slopes {
				reference.Near(t, name+" slope", slope, want[2*j], 1e-6)
				reference.Near(t, name+" standard error", math.Sqrt(e.Covariance.At(j, j)), want[2*j+1], 1e-6)
			}
		}
	}
	r := Regression{Terms: 1, Bandwidth: new(4.0)}
	check("FM-OLS", 1.289142, 0.122831, -3.018029, 0.428090, 1.001462, 0.899591)(r.FullyModified(sample))
	check("dynamic", 1.218082, 0.110115, -3.412798, 0.429159, 1.735794, 0.954407)(r.Dynamic(sample, 1, 1))
	check("ADL", 0.975911, 0.152090, -5.045363, 0.717640, 3.203133, 1.241802)(r.ADL(sample, 2))
	r.Kernel = longrun.Parzen
	check("Parzen", 1.281897, 0.120783, -3.049190, 0.420952, 1.104730, 0.884592)(r.FullyModified(sample))
	r.Kernel, r.Terms = longrun.Bartlett, 2
	check("trend", 1.257390, 0.195431, -2.990920, 0.477178, 0.852517, 1.066617)(r.FullyModified(sample))
}

func TestEigenvectorsMeetTheReference(t *testing.T) {
	sample, r := reference.Series(t, "denmark", "LRM", "LRY", "IBO", "IDE"), Regression{Terms: 1}
	check := func(name string, want ...float64) func(*mat.Dense, error) {
		return func(beta *mat.Dense, err error) {
			if err != nil {
				t.Fatal(name, err)
			}
			reference.NearMatrix(t, name, beta, mat.NewVecDense(4, want), 1e-6)
		}
	}
	check("components", 1, -1.353313, 7.608330, -13.149207)(r.PrincipalComponents(sample, 1))
	check("Box-Tiao", 1, -1.364554, 3.518250, -2.403426)(r.BoxTiao(sample, 1))
}
