package study

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

func TestCriticalValuesKeySummariesOnly(t *testing.T) {
	text := strings.Replace(valid, "bootstrap]", "{use: asymptotic, name: own, critical_values: {0.05: 1}}]", 1)
	for keep, shared := range map[plan.Keep]bool{plan.KeepAll: true, plan.KeepSummaries: false} {
		m := mustPlan(t, text+"keep: "+string(keep), Overrides{}).Cells[0].Methods
		if (m[0].Series == m[1].Series) != shared {
			t.Errorf("keep: %s: that the two methods share a series is not %v", keep, shared)
		}
	}
}

// With all vectors known the units decide nothing. With some, the p-value
// settles as the units of the series that are in no relation shrink.
func TestUnrestrictedBootstrapInVeryUnequalUnits(t *testing.T) {
	cells := mustPlan(t, `
replications: 4
common_random_numbers: true
grid: {scale: [1, 1e-5, 1e-12]}
dgp:
  observations: 80
  equations: |
    w = w[-1] + normal()
    a = w + normal()
    b = w + normal()
    c = w + normal()
    y = y[-1] + scale*normal()
    z = z[-1] + scale*normal()
model: {lags: 1, rank: 3}
bootstrap: {draws: 48}
methods:
  - {use: fdb2, name: all, hypothesis: {known: [a - w, b - w, c - w]}}
  - {use: fdb2, name: some, hypothesis: {known: [a - w, b - w]}}`, Overrides{}).Cells
	plain, small, tiny := outcomes(t, cells[0]), outcomes(t, cells[1]), outcomes(t, cells[2])
	for method, want := range []plan.Block{plain[0], small[1]} {
		got := tiny[method].Columns[1]
		if !reflect.DeepEqual(got, want.Columns[1]) {
			t.Errorf("%s: the p-values are %v, want %v", cells[0].Methods[method].Name, got, want.Columns[1])
		}
	}
}

// stopAfter is a context that ends once it has been asked so many times.
type stopAfter struct {
	context.Context
	left *int
}

func (s stopAfter) Err() error {
	*s.left--
	if *s.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestARunThatIsStoppedLeavesNothingBehind(t *testing.T) {
	cell := mustPlan(t, strings.Replace(valid, "bootstrap]", "bootstrap, fdb1]", 1), Overrides{}).Cells[0]
	first := plan.Range{First: 1, Count: 1}
	want := runnerOf(t, cell).Run(context.Background(), first)
	for checks := range 8 {
		runner := runnerOf(t, cell)
		runner.Run(context.Background(), first)
		runner.Run(stopAfter{context.Background(), new(checks)}, plan.Range{First: 2, Count: 1})
		got := runner.Run(context.Background(), first)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("after a stop at check %d the first replication gives %v, want %v", checks, got, want)
		}
	}
}

func TestAVARWithoutLagsIsWhiteNoiseOnAWorkerToo(t *testing.T) {
	const study = `
dgp: {observations: 9, vecm: {omega: [[1]], levels: %s}}
model: {lags: 1}
hypothesis: {rank: 0}
methods: asymptotic`
	sample := func(levels string) float64 {
		text := fmt.Sprintf(study, levels)
		return must(must(replicate.Replay(mustPlan(t, text, Overrides{}).Cells[0].Job())).Sample(1)).At(9, 0)
	}
	got, want := sample("[]"), sample("[[[0]]]")
	if got != want {
		t.Errorf("the last value is %v, want %v", got, want)
	}
}

// Each of these is within the limits on a process, and would take tens of gigabytes.
func TestLimitsBoundTheMemoryOfACell(t *testing.T) {
	const small = "dgp: {observations: 900, vecm: {omega: =identity(3)}}\nhypothesis: {rank: 0}\nmethods: fdb1\n"
	for _, model := range []string{"model: {lags: 100, seasons: 60}", "model: {lags: 8, lag_choice: aic}"} {
		_, err := sourceOf(strings.Replace(small, "900", "900000", 1)+model, nil).Plan(Overrides{})
		job := mustPlan(t, small+model, Overrides{}).Cells[0].Job()
		job.Process = []byte(strings.Replace(string(job.Process), "900", "900000", 1))
		_, onWorker := replicate.Engine{}.Prepare(job)
		if strings.Count(fmt.Sprint(err, onWorker), "limit") != 2 {
			t.Errorf("%s gives %v, and on a worker %v", model, err, onWorker)
		}
	}
}

func TestNilInAMethodLeavesTheStudysValue(t *testing.T) {
	series := func(method string) plan.Series {
		text := strings.Replace(valid, "asymptotic, bootstrap", method, 1)
		return mustPlan(t, text, Overrides{}).Cells[0].Methods[0].Series
	}
	if series("{use: bootstrap, draws: =nil, hypothesis: =nil, model: {lags: =nil}}") != series("bootstrap") {
		t.Error("nil changes the method")
	}
	if series("{use: bootstrap, draws: null}") != series("{use: bootstrap, draws: 499}") {
		t.Error("null does not bring back the default")
	}
}

func TestFittedProcessesThatFollowTheModelAreIndependent(t *testing.T) {
	const study = `
grid: {k: [1, 2]}
dgp: {fitted: {data: d.csv, columns: [lrm, lry]%s}}
model: {lags: =k, rank: 1}
hypothesis: {rank: 1}
methods: asymptotic`
	data := map[string]string{"d.csv": string(must(os.ReadFile(reference.Path("denmark.csv"))))}
	for own, shared := range map[string]bool{"": false, ", lags: 2": true} {
		p := must(sourceOf(fmt.Sprintf(study, own), data).Plan(Overrides{}))
		var d [2]dgp.Definition
		for i := range d {
			if err := json.Unmarshal(p.Cells[i].Process, &d[i]); err != nil {
				t.Fatal(err)
			}
		}
		if (d[0].Key() == d[1].Key()) != shared {
			t.Errorf("%q: that the cells share a stream is not %v", own, shared)
		}
	}
}

// Some samples here overflow, and some are so explosive that the careful
// estimator takes over or a draw fails.
func TestAnOutcomeDependsOnNothingThatWasComputedBeforeOrBeside(t *testing.T) {
	cell := mustPlan(t, `
replications: 20
dgp:
  observations: 40
  equations: |
    kind = t == 1 ? uniform() : kind[-1]
    x = (kind < 0.1 ? 1e9 : kind < 0.4 ? 1.4 + kind : 1)*x[-1] + normal()
    w = w[-1] + normal()
    y = w + normal()
    z = w + normal()
  observe: [x, y, z, w]
model: {lags: 2, rank: 2, deterministic: restricted-constant}
hypothesis: {known: [y - w]}
bootstrap: {draws: 17, inner_draws: 3}
methods:
  - bootstrap
  - fdb1
  - double
  - bartlett
  - {use: fdb2, estimates: restricted, errors: block}
  - {use: bootstrap, name: vectors, draws: 3, estimates: unrestricted, hypothesis: {vectors: [[y, w], [z, w]]}}
  - {use: bootstrap, name: chosen, errors: mammen, model: {lag_choice: aic}}
  - {use: rank-choice, test: fdb1}`, Overrides{}).Cells[0]
	for i, want := range outcomes(t, cell) {
		alone := cell
		alone.Methods = cell.Methods[i : i+1]
		runner := runnerOf(t, alone)
		for n := cell.Replications; n > 0; n-- {
			for j, got := range runner.Run(context.Background(), plan.Range{First: n, Count: 1})[0].Columns {
				if math.Float64bits(got[0]) != math.Float64bits(want.Columns[j][n-1]) {
					const differs = "%s, replication %d: %v alone and backwards, and %v otherwise"
					t.Errorf(differs, cell.Methods[i].Name, n, got[0], want.Columns[j][n-1])
				}
			}
		}
		failed := len(want.Failures)
		if failed == 0 || failed > 12 {
			t.Errorf("%s fails %d times, and should in a few", cell.Methods[i].Name, failed)
		}
	}
}
