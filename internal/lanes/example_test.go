package lanes_test

import (
	"fmt"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// The recursion x[t] = 1 + rho x[t-1], with another rho in each lane.
func Example() {
	const periods = 3
	rho, x := lanes.NewMatrix(1, 1), lanes.NewMatrix(1, 1+periods)
	var p lanes.Program
	p.MulAdd(x.Period(1), lanes.Constant(1), rho, x.Period(0))

	*rho.At(0, 0) = lanes.Vec{0, 0.5, 1}
	p.RunPeriods(0, periods)
	fmt.Println(x.At(0, periods)[:3])
	// Output: [1 1.75 3]
}
