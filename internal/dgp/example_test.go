package dgp_test

import (
	"fmt"
	"log"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/random"
)

// A simulator draws one replication in each lane. A sample depends on the key
// and the replication's number, and not on the lane in which it is drawn.
func Example() {
	equations := dgp.Equations("y = y[-1] + normal()")
	settings := dgp.Settings{Observations: 4, Sources: dgp.Sources{Equations: &equations}}
	process, err := dgp.New(settings, formula.Values{})
	if err != nil {
		log.Fatal(err)
	}
	simulator := process.NewSimulator(random.NewKey("example"))
	samples := simulator.Observed(1) // with one period before t = 1

	simulator.Run(1)
	fmt.Printf("replication 3, in lane 2: %.2f\n", samples.Lane(2).RawRowView(0))
	simulator.Run(3)
	fmt.Printf("replication 3, in lane 0: %.2f\n", samples.Lane(0).RawRowView(0))
	// Output:
	// replication 3, in lane 2: [0.00 0.77 0.37 0.34 -0.84]
	// replication 3, in lane 0: [0.00 0.77 0.37 0.34 -0.84]
}

// A linear process knows its true VECM, however it was stated.
func ExampleLinear_VECM() {
	equations := dgp.Equations(`
x = x[-1] + normal()
u = rho*u[-1] + normal()
y = 2*x + u
`)
	settings := dgp.Settings{
		Observations: 100,
		Sources:      dgp.Sources{Equations: &equations},
		Observe:      []string{"y", "x"},
	}
	process, err := dgp.New(settings, formula.Values{"rho": formula.NumberOf(0.7)})
	if err != nil {
		log.Fatal(err)
	}
	linear, err := process.Linear()
	if err != nil {
		log.Fatal(err)
	}
	truth, err := linear.VECM(1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("rank", linear.Rank)
	fmt.Printf("beta (%.1f, %.1f)\n", truth.Beta.At(0, 0), truth.Beta.At(1, 0))
	fmt.Printf("adjustment of y %.1f\n", truth.Alpha.At(0, 0))
	// Output:
	// rank 1
	// beta (1.0, -2.0)
	// adjustment of y -0.3
}
