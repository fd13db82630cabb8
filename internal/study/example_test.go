package study_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/study"
)

// A study becomes a plan, and the engine computes any replications of its cells.
// These are the size and the power of the Dickey-Fuller test at 5%.
func Example() {
	source := study.Source{Name: "walk", Path: "walk.yaml", Text: `
replications: 1000
grid: {rho: [1, 0.8]}
dgp: {observations: 100, equations: "y = rho*y[-1] + normal()"}
methods: [unit-root]
`}
	p, err := source.Plan(study.Overrides{})
	if err != nil {
		log.Fatal(err)
	}
	for _, cell := range p.Cells {
		runner, err := replicate.Engine{}.Prepare(cell.Job())
		if err != nil {
			log.Fatal(err)
		}
		// There is a block for each method. That of a test has its statistics, and then its p-values.
		blocks := runner.Run(context.Background(), plan.Range{First: 1, Count: cell.Replications})
		rejections := 0
		for _, pValue := range blocks[0].Columns[1] {
			if pValue < 0.05 {
				rejections++
			}
		}
		fmt.Printf("%s: %d of %d reject\n", p.Label(cell), rejections, cell.Replications)
	}
	// Output:
	// rho=1: 51 of 1000 reject
	// rho=0.8: 877 of 1000 reject
}

// All mistakes are reported at once, each with its line and column.
func ExampleSource_Plan() {
	source := study.Source{Name: "walk", Path: "walk.yaml", Text: `replicates: 100
dgp: {observations: 100, equations: "y = y[-1] + normal()"}
methods: [unit-rot]
`}
	_, err := source.Plan(study.Overrides{})
	fmt.Println(err)
	// Output:
	// 2 mistakes:
	// walk.yaml:1:1: replicates: unknown key "replicates"; did you mean "replications"?
	// walk.yaml:3:11: methods.0: unknown method "unit-rot"; did you mean "unit-root"?
}
