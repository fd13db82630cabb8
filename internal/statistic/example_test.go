package statistic_test

import (
	"log"
	"os"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/statistic"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

// Each series exists in its own periods. The difference of an observed series reaches
// back to t = 0, but that of a residual loses a period, and sums use what is there.
func ExampleCompiled_Describe() {
	script, err := formula.ParseScript(`
change = diff(y)
e = ols(y, [constant]).residuals
step = diff(e)
durbin_watson = sum(step^2) / sum(e^2)
`)
	if err != nil {
		log.Fatal(err)
	}
	y := []float64{0, 1, 4, 2, 5} // from t = 0
	context := statistic.Context{Variables: []string{"y"}, Observed: graph.Span{First: 0, Last: 4}}
	compiled, err := statistic.Compile(script, context)
	if err != nil {
		log.Fatal(err)
	}
	compiled.Describe(os.Stdout, graph.Sample{Observed: func(_, t int) float64 { return y[t] }})
	// Output:
	// change = [1, 3, -2, 3] for t = 1 to 4
	// e = [-2, 1, -1, 2] for t = 1 to 4
	// step = [3, -2, 3] for t = 2 to 4
	// durbin_watson = 2.2
}
