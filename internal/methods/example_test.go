package methods_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/study"
)

// Any method of the table can be applied to data, in the words of a study.
// Here a random walk is tested for a unit root, with and without a bootstrap.
func Example() {
	stream := random.NewKey("example").Stream()
	walk := mat.NewDense(100, 1, nil)
	for row := 1; row < 100; row++ {
		walk.Set(row, 0, walk.At(row-1, 0)+stream.Normal())
	}
	data := replicate.OnData([]string{"y"}, walk, 1)

	application := study.Application{
		Methods: []string{"unit-root", "{use: bootstrap, test: unit-root, errors: rademacher, draws: 999}"},
		Level:   0.05,
	}
	applied, _, err := application.AddTo(data)
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range applied {
		outcome := data.Outcome(context.Background(), m.Index, 1, nil)
		if outcome.Err != nil {
			log.Fatal(outcome.Err)
		}
		test := outcome.Results[0]
		fmt.Printf("%s: statistic %.2f, p-value %.2f\n", m.Name, test.Value, test.P())
	}
	// Output:
	// unit-root: statistic -2.67, p-value 0.08
	// bootstrap: statistic -2.67, p-value 0.12
}
