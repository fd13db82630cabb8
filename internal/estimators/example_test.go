package estimators_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/random"
)

// cointegratedPair returns 202 rows of y and x, in which x is a random walk and y - 2x is stationary.
// So beta is (1, -2) and alpha is (-0.5, 0).
func cointegratedPair() *mat.Dense {
	stream := random.NewKey("example").Stream()
	sample := mat.NewDense(202, 2, nil)
	var x, gap float64
	for row := range 202 {
		x += stream.Normal()
		gap = 0.5*gap + stream.Normal()
		sample.SetRow(row, []float64{2*x + gap, x})
	}
	return sample
}

// A model is fitted once, and then gives its estimates at any rank.
func Example() {
	model := estimators.Model{Variables: []string{"y", "x"}, Lags: 2, Deterministic: estimators.Constant}
	fit, err := model.Fit(cointegratedPair())
	if err != nil {
		log.Fatal(err)
	}
	estimate, err := fit.ML(estimators.Restriction{Rank: 1})
	if err != nil {
		log.Fatal(err)
	}
	if err := estimate.Normalize(); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("T = %d, eigenvalues %.3f\n", fit.T, fit.Eigenvalues())
	fmt.Printf("beta %.2f\n", mat.Col(nil, 0, estimate.Beta))
	fmt.Printf("alpha %.2f\n", mat.Col(nil, 0, estimate.Alpha))
	// Output:
	// T = 200, eigenvalues [0.231 0.012]
	// beta [1.00 -2.01]
	// alpha [-0.77 -0.11]
}

// A likelihood ratio statistic is T times the difference of two gains.
// This one tests the true null that y - 2x is the cointegrating relation.
func ExampleFit_Maximize() {
	model := estimators.Model{Variables: []string{"y", "x"}, Lags: 2, Deterministic: estimators.Constant}
	fit, err := model.Fit(cointegratedPair())
	if err != nil {
		log.Fatal(err)
	}
	alternative := estimators.Restriction{Rank: 1}
	free, err := fit.Maximize(alternative)
	if err != nil {
		log.Fatal(err)
	}
	null := estimators.Restriction{Rank: 1, Known: mat.NewDense(2, 1, []float64{1, -2})}
	restricted, err := fit.Maximize(null)
	if err != nil {
		log.Fatal(err)
	}
	ratio := float64(fit.T) * (free.Gain - restricted.Gain)
	df := alternative.Parameters(model) - null.Parameters(model)
	fmt.Printf("LR = %.2f, df = %d\n", ratio, df)
	// Output:
	// LR = 0.09, df = 1
}
