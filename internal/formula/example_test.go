package formula_test

import (
	"fmt"
	"log"

	"github.com/cointgrid/cointgrid/internal/formula"
)

// An expression is parsed once, and evaluated with the parameters of each cell.
func Example() {
	bandwidth, err := formula.Parse("floor(4 * (T/100)^0.25)")
	if err != nil {
		log.Fatal(err)
	}
	budget := formula.Budget(formula.MaxSteps)
	for _, T := range []float64{50, 100, 250} {
		cell := formula.Values{"T": formula.NumberOf(T)}
		value, err := bandwidth.Evaluate(formula.Scope{Parameters: cell, Budget: &budget})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("T = %v: %v lags\n", T, value)
	}
	// Output:
	// T = 50: 3 lags
	// T = 100: 4 lags
	// T = 250: 5 lags
}

// A vector that is written as a sum has a zero for each name that it leaves out.
func ExampleParseSum() {
	cell := formula.Values{"b": formula.NumberOf(2)}
	budget := formula.Budget(formula.MaxSteps)
	vector, err := formula.ParseSum("m - b*y + 0.01*trend", cell, &budget)
	if err != nil {
		log.Fatal(err)
	}
	coefficients, err := vector.Over([]string{"m", "y", "i", "trend"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(coefficients)
	// Output: [1 -2 0 0.01]
}
