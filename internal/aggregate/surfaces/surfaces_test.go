package surfaces

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/reference"
)

var sizes = []int{20, 30, 50, 100, 400}

// design has the axes n and T, and an axis that moves with T. Its statistics are all
// distributed as n (5 + z) + 30/T + curvature/T², and are independent of each other.
type design struct {
	values, statistics int
	replications       int64
	curvature          float64
	// common gives the cells of one n the correlation 0.9.
	common bool
}

func (d design) open(t *testing.T) *aggregate.Study {
	all := aggregatetest.Design{
		Plan: plan.Plan{Axes: []string{"n", "T", "lags"}}, Replications: d.replications,
	}
	for n := 1; n <= d.values; n++ {
		for i, T := range sizes {
			all.Cells = append(all.Cells, []string{strconv.Itoa(n), strconv.Itoa(T), strconv.Itoa(i / 2)})
		}
	}
	for i := range d.statistics {
		all.Methods = append(all.Methods, aggregatetest.Method{
			Name:       fmt.Sprint("z", i),
			Quantities: []plan.Quantity{{Kind: plan.Test, Tail: plan.UpperTail}},
			Draw:       d.drawer(byte(i)),
		})
	}
	s := all.Open(t)
	for i := range s.Plan.Cells {
		s.Plan.Cells[i].Process = json.RawMessage(fmt.Sprintf(
			`{"settings": {"observations": %d}, "parameters": {"cell": %d}, "common": %v}`,
			sizes[i%len(sizes)], i, d.common))
	}
	return s
}

func (d design) drawer(seed byte) func(aggregatetest.Sample) []float64 {
	stream := rand.New(rand.NewChaCha8([32]byte{seed}))
	shared := make([]float64, d.replications+1)
	for i := range shared {
		shared[i] = stream.NormFloat64()
	}
	return func(s aggregatetest.Sample) []float64 {
		n, T := float64(1+s.Cell/len(sizes)), float64(sizes[s.Cell%len(sizes)])
		z := stream.NormFloat64()
		if d.common {
			z = math.Sqrt(0.9)*shared[s.Replication] + math.Sqrt(0.1)*z
		}
		return []float64{n*(5+z) + 30/T + d.curvature/(T*T)}
	}
}

// Over many independent statistics the errors must be as large as the standard errors say,
// and the test of fit must have its mean. Common random numbers change both a great deal.
func TestErrorsAndFitAreCalibrated(t *testing.T) {
	const statistics = 60
	for _, common := range []bool{false, true} {
		s := design{values: 1, statistics: statistics, replications: 2000, common: common}.open(t)
		all, err := Fit(s, Request{Probabilities: []float64{0.8}, Degree: new(1)})
		aggregatetest.Must(t, err)
		var squares [2]float64
		var misfit float64
		for _, statistic := range all.Statistics {
			q := statistic.Quantiles[0]
			for power, truth := range []float64{5 + distuv.UnitNormal.Quantile(0.8), 30} {
				z := (q.Surface[power] - truth) / q.SE(power)
				squares[power] += z * z / statistics
			}
			misfit += q.Misfit.Statistic / statistics
		}
		what := fmt.Sprint("with common numbers ", common, ": ")
		reference.Near(t, what+"variance for the limit", squares[0], 1, 3.5*math.Sqrt(2.0/statistics))
		reference.Near(t, what+"variance for b1", squares[1], 1, 3.5*math.Sqrt(2.0/statistics))
		reference.Near(t, what+"mean misfit", misfit, 3, 3.5*math.Sqrt(6.0/statistics))
	}
}

func TestTooLowADegreeIsRejected(t *testing.T) {
	s := design{values: 1, statistics: 1, replications: 4000, curvature: 1000}.open(t)
	for degree, rejected := range map[int]bool{1: true, 2: false} {
		all, err := Fit(s, Request{Degree: &degree})
		aggregatetest.Must(t, err)
		q := all.Statistics[0].Quantiles[0]
		if q.Probability != 0.9 || (q.Misfit.PValue() < 1e-3) != rejected {
			t.Errorf("degree %d at %v: the p-value is %v", degree, q.Probability, q.Misfit.PValue())
		}
	}
}

func TestSmoothingSparesTheValuesBelowItsStart(t *testing.T) {
	s := design{values: 6, statistics: 1, replications: 1000}.open(t)
	r := Request{Probabilities: []float64{0.5}}
	own, err := Fit(s, r)
	aggregatetest.Must(t, err)
	r.Smoothing = &Smoothing{Across: "n", From: 2, Degree: 1}
	all, err := Fit(s, r)
	aggregatetest.Must(t, err)
	if fmt.Sprint(all.Axes) != "[n]" || len(all.Smoothed) != 1 || all.Smoothed[0].DF != 3 {
		t.Fatalf("the axes are %v and the smoothing is %+v", all.Axes, all.Smoothed)
	}
	for i, statistic := range all.Statistics {
		q, before := statistic.Quantiles[0], own.Statistics[i].Quantiles[0]
		reference.Near(t, all.Name(statistic), q.At(0), float64(5*(i+1)), 4*q.SE(0))
		if (q.SE(0) < before.SE(0)) != (i > 0) {
			t.Errorf("%s: the standard error goes from %v to %v", all.Name(statistic), before.SE(0), q.SE(0))
		}
	}
}

func TestRefusals(t *testing.T) {
	s := design{values: 3, statistics: 1, replications: 1000, common: true}.open(t)
	for want, r := range map[string]Request{
		"degree 5 needs 6 sample sizes":                  {Degree: new(5)},
		"between 0 and 6":                                {Degree: new(-1)},
		"write 5% as 0.05":                               {Probabilities: []float64{5}},
		"needs 10000 replications, and the store has 10": {Probabilities: []float64{0.999}},
		`unknown grid parameter "t"`:                     {Over: "t"},
		"two cells have 20 observations":                 {Over: "n"},
		`--smooth: unknown grid parameter "T"`:           {Smoothing: &Smoothing{Across: "T"}},
		"no cell has n of 4 or more":                     {Smoothing: &Smoothing{Across: "n", From: 4}},
		"the same random numbers":                        {Smoothing: &Smoothing{Across: "n"}},
	} {
		_, err := Fit(s, r)
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
