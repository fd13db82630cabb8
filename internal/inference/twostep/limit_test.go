package twostep

import (
	"fmt"
	"math"
	"testing"

	"github.com/cointgrid/cointgrid/internal/reference"
)

// The gamma is too little skewed to fit the median as well as the upper tail.
func TestGammaMeetsTheSimulatedQuantiles(t *testing.T) {
	quantiles := figures("quantile")
	if len(quantiles) != 4*27 {
		t.Fatalf("the table has %d quantiles", len(quantiles))
	}
	for _, q := range quantiles {
		if q.level < 0.9 {
			continue
		}
		limit, _ := Limit(q.trends, q.s)
		reference.Near(t, fmt.Sprintf("%+v: the tail", q), limit.CDF(q.value), q.level, 3.5*math.Sqrt(q.level*(1-q.level)/q.replications))
	}
	if _, ok := Limit(7, 0); ok {
		t.Error("there is a limit beyond the table")
	}
}

// With no I(2) trend the statistic is the trace statistic of the I(1) model.
// Gretl's p-values come from an approximation too, so they get the same allowance.
func TestLimitMeetsThatOfTheTraceTest(t *testing.T) {
	checked := 0
	for _, name := range reference.Names {
		for _, m := range reference.Load(t, name).Models {
			for _, c := range m.Cases {
				for rank := 0; c.Case == 4 && rank < len(c.Trace); rank++ {
					trends := len(c.Trace) - rank
					limit, _ := Limit(trends, trends)
					reference.Near(t, fmt.Sprint(name, ": p-value at rank ", rank), limit.Survival(c.Trace[rank]), c.TraceP[rank], 3.5*math.Sqrt(2*0.25/10000))
					checked++
				}
			}
		}
	}
	if checked == 0 {
		t.Error("the reference has no model with a restricted trend")
	}
}
