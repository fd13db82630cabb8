package bootstrap_test

import (
	"fmt"
	"log"

	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// The rules turn the same draws into different p-values. Here the second level is
// smaller than the first, so the bootstrap understates the statistic, and both fast
// double bootstraps raise its p-value.
func ExampleDraws() {
	draws := bootstrap.Draws{
		Tail:   plan.UpperTail,
		First:  [][]float64{{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}},
		Second: []float64{0.5, 1, 1.5, 2.5, 3.5, 4.5, 5, 5.5, 7, 9.5},
	}
	const statistic = 8.5

	// Two of the first level are beyond the statistic.
	p := draws.P(statistic)
	// Two of the second level are above 5.5, and five of the first are beyond that.
	fdb1, err := draws.FDB1(statistic)
	if err != nil {
		log.Fatal(err)
	}
	// One of the second level is beyond the statistic, which gives 2 * 0.2 - 0.1.
	fdb2, err := draws.FDB2(statistic)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p, fdb1, fdb2)
	// Output: 0.2 0.5 0.3
}
