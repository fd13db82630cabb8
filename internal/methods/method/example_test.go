package method_test

import (
	"fmt"
	"log"
	"math"

	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// A method's Prepare returns an analysis: its results, and a function that sets their values.
// P-values and critical values then follow from the tail and the limit.
func ExampleAnalysis() {
	// A real method reads its sample from a Window, by the replication's Lane.
	changes := []float64{0.4, 1.1, -0.3, 0.8, 0.2, 1.5, -0.6, 0.9, 0.7, 0.1, 1.2, 0.3}

	var analysis method.Analysis
	signTest := analysis.Test(plan.BothTails, method.Normal(), method.Null{})
	analysis.Compute = func(*method.Replication) error {
		sum := 0.0
		for _, change := range changes {
			sum += math.Copysign(1, change)
		}
		signTest.Value = sum / math.Sqrt(float64(len(changes)))
		return nil
	}

	if err := analysis.Evaluate(&method.Replication{}); err != nil {
		log.Fatal(err)
	}
	critical := signTest.Limit.CriticalValues(signTest.Tail, 0.05)[0]
	fmt.Printf("statistic %.2f, critical value %.2f, p-value %.3f\n", signTest.Value, critical.Value, signTest.P())
	// Output: statistic 2.31, critical value 1.96, p-value 0.021
}
