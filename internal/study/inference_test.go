package study

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// johansenStudy has rank 2 in four variables. With off = 0 every null below is
// true; with off = 1 every one is false.
const johansenStudy = `
seed: 11
replications: %d
grid: {off: [0, 1]}
parameters: {tested: %s, rank: =tested == 'rank', b: =0.3*off*(tested == 'beta')}
dgp:
  observations: %d
  burn_in: 50
  vecm:
    alpha: '=concat([[-0.6, 0, 0, 0.4*off], [0, -0.6, 0.2, 0]], rank and off ? [[0, 0, -0.4, 0]] : [])'
    beta: '=concat([[1, 0, -1 - b, b], [0, 1, 0, -1 + b]], rank and off ? [[0, 0, 1, 0]] : [])'
    gamma: =[0.1*identity(4)]
model: {lags: 2, rank: 2, deterministic: %s}
hypothesis: %s
bootstrap: {draws: 39, inner_draws: 19}
methods: [%s]
`

const (
	everyBootstrap = "bootstrap, fdb1, fdb2, bootstrap-bartlett, double"
	everyScheme    = "{use: bootstrap, name: g, errors: gaussian}, " +
		"{use: fdb2, name: r, errors: rademacher}, " +
		"{use: bootstrap, name: m, errors: mammen}, " +
		"{use: bootstrap, name: b, errors: block, block_length: 2}"
	corrected   = "asymptotic, reinsel-ahn, bartlett"
	bothSides   = "{use: fdb1, name: u, estimates: unrestricted}, {use: fdb1, name: s, estimates: restricted}"
	trueFactor  = "{use: bartlett, name: bt, estimates: true, when: off == 0}"
	bothFactors = "{use: bartlett, name: bu, estimates: unrestricted}, " +
		"{use: bartlett, name: bs, estimates: restricted}, " + trueFactor
)

var nulls = []struct {
	name, deterministic, hypothesis string
	methods                         []string
}{
	{"trace", "restricted-constant", "{rank: 2}", []string{corrected, trueFactor}},
	{"trace with a trend", "restricted-trend", "{rank: 2}", []string{corrected}},
	{"trace without drift", "constant", "{rank: 2, drift: false}", []string{"asymptotic"}},
	{"maximum eigenvalue", "none", "{rank: 2, statistic: max-eigenvalue}", []string{"asymptotic, reinsel-ahn"}},
	{"all known", "restricted-trend", "{known: [x1 - x3, x2 - x4]}", []string{corrected, bothSides, bothFactors}},
	{"one known", "constant, seasons: 4", "{known: [x1 - x3]}", []string{corrected, bothSides, bothFactors}},
	{"beta", "restricted-constant", "{beta: [x1 - x3, x2 - x4, constant]}",
		[]string{corrected, bothSides, bothFactors}},
	{"alpha", "none", "{alpha: [x1, x2, x3]}", []string{corrected, bothFactors}},
	{"alpha at a known beta", "none, beta: [x1 - x3, x2 - x4]", "{alpha: [x1, x2 - x3/3]}", []string{corrected}},
	{"joint", "trend", "{beta: [x1 - x3, x2, x4], alpha: [x1, x2, x3]}", []string{"asymptotic, reinsel-ahn"}},
	{"vectors", "constant", "{vectors: [[x1, x3], [x2 - x4]]}", []string{"asymptotic, reinsel-ahn", bothSides}},
	{"lag choice", "constant, lag_choice: hq", "{known: [x1 - x3]}", []string{corrected}},
}

// johansenPlan has every bootstrap and scheme, and the null's own methods.
func johansenPlan(t *testing.T, null, replications, T int) *plan.Plan {
	return planWith(t, null, replications, T, append([]string{everyBootstrap, everyScheme}, nulls[null].methods...))
}

func planWith(t *testing.T, null, replications, T int, methods []string) *plan.Plan {
	n := nulls[null]
	key := n.hypothesis[1:strings.Index(n.hypothesis, ":")]
	tested := strings.NewReplacer("known", "beta", "vectors", "beta").Replace(key)
	listed := strings.Join(methods, ", ")
	text := fmt.Sprintf(johansenStudy, replications, tested, T, n.deterministic, n.hypothesis, listed)
	return mustPlan(t, text, Overrides{})
}

func rejections(t *testing.T, name string, b plan.Block, level float64) float64 {
	if len(b.Failures) > 0 {
		t.Errorf("%s: replication %d failed: %s", name, b.Failures[0].Replication, b.Failures[0].Reason)
	}
	rejected := 0.0
	for _, p := range b.Columns[1] {
		if p < level {
			rejected++
		}
	}
	return rejected / float64(b.Count)
}

// pivotalSizes gives the sizes of the double bootstraps for a statistic that is
// exactly pivotal. With few draws their own noise takes them off the level.
func pivotalSizes(level float64, draws, inner int) map[string]float64 {
	const trials = 20_000
	rng, sizes := rand.New(rand.NewPCG(1, 1)), map[string]float64{}
	uniforms := func(n int) []float64 {
		u := make([]float64, n)
		for i := range u {
			u[i] = rng.Float64()
		}
		return u
	}
	above := func(u []float64, x float64) (n int) {
		for _, v := range u {
			if v > x {
				n++
			}
		}
		return n
	}
	for range trials {
		s, first, second := rng.Float64(), uniforms(draws), slices.Sorted(slices.Values(uniforms(draws)))
		count, smaller := above(first, s), 0
		for _, x := range first {
			if above(uniforms(inner), x)*draws <= count*inner {
				smaller++
			}
		}
		for use, n := range map[string]int{
			"fdb1":   above(first, second[max(draws-count-1, 0)]),
			"fdb2":   2*count - above(second, s),
			"double": smaller,
		} {
			if float64(n) < level*float64(draws) {
				sizes[use] += 1.0 / trials
			}
		}
	}
	return sizes
}

// sizeLevel is a level at which the plain bootstrap with 39 draws is exact.
const sizeLevel = 0.1

// requireSizes holds each method of a null cell to its size for a pivotal statistic, or else to the level. The
// tolerance is four standard errors, so that among 170 sizes a false alarm has a chance near 1%.
func requireSizes(t *testing.T, cell plan.Cell, pivotal map[string]float64) {
	for j, b := range outcomes(t, cell) {
		m := cell.Methods[j]
		var definition struct{ Use string }
		if err := json.Unmarshal(m.Definition, &definition); err != nil {
			t.Fatal(err)
		}
		want := cmp.Or(pivotal[definition.Use], sizeLevel)
		tolerance := 4 * math.Sqrt(want*(1-want)/float64(cell.Replications))
		size := rejections(t, m.Name, b, sizeLevel)
		if math.Abs(size-want) > tolerance {
			t.Errorf("%s has size %.3f, want %.3f within %.3f", m.Name, size, want, tolerance)
		}
	}
}

// With 800 replications a size outside 6% to 14% fails.
func TestEveryTestHasItsSize(t *testing.T) {
	endtoend.NeedFull(t, "it simulates the double bootstrap of every hypothesis")
	pivotal := pivotalSizes(sizeLevel, 39, 19)
	for i, null := range nulls {
		t.Run(null.name, func(t *testing.T) {
			t.Parallel()
			requireSizes(t, johansenPlan(t, i, 800, 300).Cells[0], pivotal)
		})
	}
}

// This judges sizes as sharply, for the methods that are cheap enough to do so in every run.
func TestSingleTestsHaveTheirSize(t *testing.T) {
	for i, null := range nulls {
		methods := []string{null.methods[0]}
		if null.name != "vectors" {
			methods = append(methods, "bootstrap")
		}
		t.Run(null.name, func(t *testing.T) {
			t.Parallel()
			requireSizes(t, planWith(t, i, 800, 300, methods).Cells[0], nil)
		})
	}
}

// A test without power would reject 10 of these 16 samples less than once in a million times.
func TestEveryTestHasPower(t *testing.T) {
	for i, null := range nulls {
		t.Run(null.name, func(t *testing.T) {
			t.Parallel()
			cell := johansenPlan(t, i, 16, 150).Cells[1]
			for j, b := range outcomes(t, cell) {
				name := cell.Methods[j].Name
				power := rejections(t, name, b, sizeLevel)
				if power < 0.6 {
					t.Errorf("%s has power %.2f", name, power)
				}
			}
		})
	}
}

// A method's numbers depend neither on what the thread computed before, nor on the other methods.
func TestOutcomesStandAlone(t *testing.T) {
	for i, null := range nulls {
		cell := johansenPlan(t, i, 20, 40).Cells[0]
		together := runnerOf(t, cell)
		together.Run(context.Background(), plan.Range{First: 14, Count: 4})
		span := plan.Range{First: 18, Count: 2}
		for j, want := range together.Run(context.Background(), span) {
			one := cell
			one.Methods = cell.Methods[j : j+1]
			got := runnerOf(t, one).Run(context.Background(), span)[0]
			if fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("%s, %s: alone %v, in company %v", null.name, cell.Methods[j].Name, got, want)
			}
		}
	}
}

func TestShippedStudiesGiveTheSameNumbersInAnyShard(t *testing.T) {
	for _, name := range Shipped() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p, err := Load(name, Overrides{})
			if err != nil && strings.Contains(err.Error(), "--allow-code") {
				return // The examples in R and Python are run in internal/endtoend.
			}
			if err != nil {
				t.Fatal(err)
			}
			if p.Title == "" {
				t.Error("the study has no title")
			}
			cell := p.Cells[0]
			used := runnerOf(t, cell)
			used.Run(context.Background(), plan.Range{First: 16, Count: 1})
			span := plan.Range{First: 17, Count: 1}
			got, want := used.Run(context.Background(), span), runnerOf(t, cell).Run(context.Background(), span)
			if !reflect.DeepEqual(got, want) {
				t.Errorf("after another replication %v, and first %v", got, want)
			}
		})
	}
}

func TestRankChoiceFindsTheRank(t *testing.T) {
	const replications = 400
	const methods = "rank-choice, " +
		"{use: rank-choice, name: b, test: bootstrap, level: 0.1}, " +
		"{use: rank-choice, name: c, test: bartlett}"
	text := fmt.Sprintf(johansenStudy, replications, "beta", 300, "restricted-constant", "{statistic: trace}", methods)
	cell := mustPlan(t, text, Overrides{}).Cells[0]
	for j, b := range outcomes(t, cell) {
		level, right := cell.Methods[j].Quantities[0].Level, 0.0
		for _, rank := range b.Columns[0] {
			if rank == 2 {
				right++
			}
		}
		// Smaller ranks are rejected almost surely, so only the true null can mislead.
		if math.Abs(right/replications-(1-level)) > 3.5*math.Sqrt(level*(1-level)/replications) {
			percent := 100 * right / replications
			t.Errorf("%s finds the rank in %.1f%% of samples at level %g", cell.Methods[j].Name, percent, level)
		}
	}
}

func TestFailuresAreCountedAndTheRunGoesOn(t *testing.T) {
	for equation, want := range map[string]string{
		"y = same ? x : y[-1] + normal()":           "singular: y",
		"y = (same ? 1e9 : 1)*y[-1] + normal()":     "overflow",
		"y = y[-1] + normal() + log(same ? -1 : 1)": "not a number",
	} {
		cell := mustPlan(t, `
replications: 40
dgp:
  observations: 50
  burn_in: 1
  equations: |
    same = t == 0 ? bernoulli(0.5) : same[-1]
    x = x[-1] + normal()
    `+equation+`
  observe: [x, y]
model: {lags: 1, rank: 1}
hypothesis: {known: [x - y]}
methods: [asymptotic, bartlett, {use: fdb1, draws: 9}]`, Overrides{}).Cells[0]
		for _, b := range outcomes(t, cell) {
			failed := len(b.Failures)
			if b.Count != 40 || failed < 8 || failed > 32 || !strings.Contains(b.Failures[0].Reason, want) {
				t.Errorf("%s: %d replications with the failures %v", equation, b.Count, b.Failures)
			}
		}
	}
}

func TestAStoppedRunnerKeepsNoHalfReplication(t *testing.T) {
	ctx, stop := context.WithCancel(context.Background())
	stop()
	cell := johansenPlan(t, 4, 2, 40).Cells[0]
	runner := runnerOf(t, cell)
	span := plan.Range{First: 1, Count: 2}
	stopped := runner.Run(ctx, span)[0]
	if stopped.Count != 0 {
		t.Errorf("a stopped run returned %v", stopped)
	}
	got := runner.Run(context.Background(), span)
	if !reflect.DeepEqual(got, outcomes(t, cell)) {
		t.Errorf("the stop changed the next run to %v", got)
	}
}
