package methods_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/study"
)

// The columns of the method selection.
const (
	classColumn = iota
	inTopColumn
	acceptedColumn
	unconvergedColumn
)

func selectionRunner(t testing.TB, name string, cell int, methods ...int) plan.Runner {
	t.Helper()
	p, err := study.Load(name, study.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	job := plan.Job{Process: p.Cells[cell].Process, Methods: []json.RawMessage{}}
	for _, m := range methods {
		job.Methods = append(job.Methods, p.Cells[cell].Methods[m].Definition)
	}
	runner, err := replicate.Engine{}.Prepare(job)
	if err != nil {
		t.Fatal(err)
	}
	return runner
}

func shareEqualTo(column []float64, value float64) float64 {
	equal := slices.DeleteFunc(slices.Clone(column), func(x float64) bool { return x != value })
	return float64(len(equal)) / float64(len(column))
}

// The rows are classes a to f, in_top5 and true_accepted, from 2000 replications
// of a separate implementation in C++, written for this project and not published.
// It ran the nine experiments of Omtzigt (2003), Table 3.1, whose printed figures are in the shipped study.
func TestTable31AgreesWithASeparateSimulation(t *testing.T) {
	endtoend.NeedFull(t, "it takes over a thousand searches in each experiment to show a wrong share")
	const replications = 1000.0
	for cell, row := range [][8]float64{
		{59.0, 10.2, 1.8, 6.6, 0.7, 21.7, 72.9, 78.5},
		{6.6, 1.4, 0.4, 11.5, 8.0, 72.2, 20.3, 66.8},
		{0.8, 0.3, 0.1, 3.3, 9.1, 86.6, 3.2, 57.5},
		{86.1, 9.1, 1.4, 0.8, 0.0, 2.6, 87.9, 88.1},
		{29.7, 3.0, 0.4, 17.3, 4.9, 44.9, 57.4, 80.2},
		{25.4, 6.8, 1.4, 10.7, 3.4, 52.5, 43.4, 66.0},
		{41.5, 6.9, 1.1, 11.4, 2.3, 36.9, 62.7, 76.4},
		{66.6, 15.3, 3.0, 4.0, 0.5, 10.8, 73.0, 75.3},
		{94.4, 4.9, 0.6, 0.0, 0.0, 0.0, 94.4, 94.5},
	} {
		runner := selectionRunner(t, "omtzigt2003/table-3.1", cell, 0)
		block := runner.Run(t.Context(), plan.Range{First: 1, Count: int64(replications)})[0]
		unconverged := shareEqualTo(block.Columns[unconvergedColumn], 1)
		if len(block.Failures) > 0 || unconverged > 0.01 {
			t.Errorf("experiment %d: failures %v, unconverged %v", cell+1, block.Failures, unconverged)
		}
		for i, percent := range row {
			got, want := shareEqualTo(block.Columns[classColumn], float64(i)), percent/100
			if i >= 6 {
				got = shareEqualTo(block.Columns[inTopColumn+i-6], 1)
			}
			// 3.5 standard errors allow for 72 comparisons; half a count is for continuity.
			pooled := (got*replications + want*2000) / (replications + 2000)
			se := math.Sqrt(pooled * (1 - pooled) * (1/replications + 1.0/2000))
			if math.Abs(got-want) > 3.5*se+0.5/replications {
				const differs = "experiment %d, column %d: %.1f, want %.1f with a standard error of %.1f"
				t.Errorf(differs, cell+1, i+1, 100*got, percent, 100*se)
			}
		}
	}
}

func TestCorrectionsAcceptTheTrueModelMoreOften(t *testing.T) {
	runner := selectionRunner(t, "extensions/corrected-selection", 5, 0, 1, 2)
	blocks := runner.Run(t.Context(), plan.Range{First: 1, Count: 100})
	var accepted []float64
	for _, b := range blocks {
		accepted = append(accepted, shareEqualTo(b.Columns[acceptedColumn], 1))
	}
	if !(accepted[0] < accepted[1] && accepted[1] < accepted[2]) {
		t.Errorf("uncorrected, Reinsel-Ahn and Bartlett accept %v", accepted)
	}
}

func selectionStudy(t *testing.T, methods string) string {
	return studyFile(t, `
dgp:
  observations: 200
  equations: |
    z = z[-1] + normal()
    x = 0.3*x[-1] + normal()
    y = 0.3*y[-1] + normal()
  observe: [x, y, z]
model: {lags: 1, deterministic: restricted-constant, rank: 2}
methods: [`+methods+`]`)
}

func TestTheTruthMayBeStatedInAnyForm(t *testing.T) {
	file := selectionStudy(t, `{use: selection, name: a, hypothesis: {vectors: [[x], [y]]}},
  {use: selection, name: b, hypothesis: {known: [x + y, y]}},
  {use: selection, name: c, hypothesis: {beta: [x, y]}},
  {use: asymptotic, hypothesis: {beta: [x, y]}}`)
	blocks := selectionRunner(t, file, 0, 0, 1, 2, 3).Run(t.Context(), plan.Range{First: 1, Count: 200})
	for i, p := range blocks[3].Columns[1] {
		for _, b := range blocks[:3] {
			// The truth has the most restrictions that there can be, and no rival.
			found, accepted := b.Columns[classColumn][i] == 0, b.Columns[acceptedColumn][i] == 1
			sameClass := b.Columns[classColumn][i] == blocks[0].Columns[classColumn][i]
			if accepted != (p >= 0.05) || found && !accepted || !sameClass {
				t.Fatalf("replication %d: p-value %v, found %v, accepted %v", i+1, p, found, accepted)
			}
		}
	}
	found := shareEqualTo(blocks[0].Columns[classColumn], 0)
	if found < 0.95-3.5*math.Sqrt(0.95*0.05/200) {
		t.Errorf("the true model came first in a share of %v", found)
	}
}

func TestWrongSelectionSettingsAreRefused(t *testing.T) {
	const truth = "hypothesis: {known: [x]}, "
	for settings, want := range map[string]string{
		"top: 5":                                                "judged against the true restrictions",
		"hypothesis: {rank: 1}":                                 "judged against the true restrictions",
		"hypothesis: {vectors: [[x], [x]]}":                     "no beta of full rank",
		truth + "theory: [x - w]":                               `unknown variable "w"`,
		truth + "keep_level: 1":                                 "keep_level: must be between 0 and 1",
		truth + "top: 0":                                        "top: must be from 1",
		truth + "correction: bartlet":                           "bartlett",
		truth + "model: {rank: 0}":                              "rank of at least 1",
		truth + "model: {rank: 3, deterministic: none}":         "nothing to select",
		truth + "model: {exogenous: [z]}, correction: bartlett": "exogenous regressors",
	} {
		_, err := study.Load(selectionStudy(t, "{use: selection, "+settings+"}"), study.Overrides{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", settings, err, want)
		}
	}
}

// BenchmarkTable31 times a whole replication: simulation, fit, search and classification.
func BenchmarkTable31(b *testing.B) {
	for cell := range 9 {
		b.Run(fmt.Sprint("experiment=", cell+1), func(b *testing.B) {
			runner := selectionRunner(b, "omtzigt2003/table-3.1", cell, 0)
			for number := int64(1); b.Loop(); number++ {
				runner.Run(b.Context(), plan.Range{First: number, Count: 1})
			}
		})
	}
}
