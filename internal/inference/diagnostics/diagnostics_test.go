package diagnostics

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(t *testing.T, m estimators.Model, sample *mat.Dense, rank int) *Regression {
	var r Regression
	if err := r.Load(must(m.Fit(sample)), rank); err != nil {
		t.Fatal(err)
	}
	return &r
}

func finnish(t *testing.T, rank int) *Regression {
	names := []string{"lrm1", "lny", "lnmr", "difp"}
	m := estimators.Model{Variables: names, Lags: 2, Deterministic: estimators.Constant, Seasons: 4}
	return load(t, m, reference.Series(t, "finland", names...), rank)
}

// The R package vars and gretl 2022c confirm these values, apart from Theil's and Mardia's.
func TestResidualTestsMeetTheReference(t *testing.T) {
	names := []string{"LM", "Rao", "portmanteau", "adjusted", "Jarque-Bera", "Doornik-Hansen", "b1", "b2"}
	for rank, want := range map[int][]float64{
		4: {97.2219, 1.5228, 209.3049, 224.7264, 45.0804, 32.8200, 1.3703, 27.6784},
		2: {92.6145, 1.4584, 213.6805, 229.2973, 41.3462, 32.1113, 1.3094, 27.7246},
	} {
		r := finnish(t, rank)
		for i, got := range []float64{
			must(r.LM(4)), must(r.Rao(4)), r.Portmanteau(12, false), r.Portmanteau(12, true),
			must(r.JarqueBera()), must(r.DoornikHansen()),
			must(r.MardiaSkewness()) * 6 / 104, must(r.MardiaKurtosis())*math.Sqrt(8.0*24/104) + 24,
		} {
			reference.Near(t, names[i], got, want[i], 6e-5)
		}
	}
	levels, vecm := finnish(t, 4), finnish(t, 2)
	reference.Near(t, "Theil", must(levels.Theil(4)), 1.7083, 6e-5)
	reference.Near(t, "ARCH", must(levels.ARCH(1)), 102.7077, 6e-5)
	reference.Near(t, "Rao's denominator", vecm.RaoF(4).Denominator, 295.89, 0.006)
	reference.Near(t, "the portmanteau's df", float64(vecm.PortmanteauDF(12)), 168, 0)
}

// R's anova confirms the first two values, and strucchange those of one equation.
func TestStabilityTestsMeetTheReference(t *testing.T) {
	r := finnish(t, 4)
	reference.Near(t, "predictive failure", must(r.PredictiveFailure(80)), 0.568011, 1e-6)
	reference.Near(t, "Chow", must(r.Chow(80)), 0.966694, 1e-6)
	reference.Near(t, "its denominator", r.ChowF().Denominator, 298.65, 0.006)
	reference.Near(t, "the other denominator", r.PredictiveFailureF(80).Denominator, 260.02, 0.006)

	rates := reference.Series(t, "e3", "rd", "rb")
	rates.Scale(100, rates)
	m := estimators.Model{Variables: []string{"rd", "rb"}, Lags: 2, Deterministic: estimators.Constant}
	r = load(t, m, rates, 0)
	statistic, split, err := r.SupWald()
	if err != nil || split != 112 {
		t.Errorf("the break is after row %d, with the error %v", split, err)
	}
	reference.Near(t, "sup-Wald", statistic, 13.330785, 1e-6)
	reference.Near(t, "fluctuation", must(r.Fluctuation()), 1.547848, 1e-6)
	reference.Near(t, "CUSUM", r.CUSUM(0), 0.821706, 1e-6)
}

func TestBridgeLimitHasKolmogorovsPoints(t *testing.T) {
	reference.Near(t, "one bridge", BridgeLimit(1).Quantile(0.95), 1.3581, 1e-4)
	reference.Near(t, "six bridges", BridgeLimit(6).Quantile(0.95), 1.6522, 1e-4)
}

// With many coefficients the standardised statistic is the largest value of a normal process, whatever their number.
func TestSupWaldLimitSettlesForManyCoefficients(t *testing.T) {
	standardised := func(k int) float64 {
		return (SupWaldLimit(k).Quantile(0.95) - float64(k)) / math.Sqrt(2*float64(k))
	}
	reference.Near(t, "the 95% point", standardised(3000), standardised(30_000), 0.1)
}

// The largest value on a grid falls short of the continuous one by 0.5826 standard
// deviations of a step (Siegmund 1979).
func TestSupWaldLimitAgreesWithASimulation(t *testing.T) {
	const replications, steps = 5000, 200
	rng, dt := rand.New(rand.NewPCG(1, 1)), 2*math.Log(85.0/15)/steps
	keep, spread := math.Exp(-dt/2), math.Sqrt(1-math.Exp(-dt))
	for _, coefficients := range []int{1, 6} {
		distribution, x := SupWaldLimit(coefficients), make([]float64, coefficients)
		var p []float64
		for range replications {
			largest := 0.0
			for i := range x {
				x[i] = rng.NormFloat64()
			}
			for range steps {
				square := 0.0
				for i := range x {
					x[i] = keep*x[i] + spread*rng.NormFloat64()
					square += x[i] * x[i]
				}
				largest = max(largest, square)
			}
			p = append(p, distribution.Survival(math.Pow(math.Sqrt(largest)+0.5826*spread, 2)))
		}
		for _, level := range []float64{0.05, 0.5} {
			share := 0.0
			for _, value := range p {
				if value < level {
					share += 1.0 / replications
				}
			}
			reference.Near(t, "the share of small p-values", share, level, 3.5*math.Sqrt(level*(1-level)/replications))
		}
	}
}
