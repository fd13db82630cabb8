package methods_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/study"
)

// loadVARStudy reads a study of a bivariate VAR(2) with correlated errors.
func loadVARStudy(t *testing.T, methods string) (*plan.Plan, error) {
	t.Helper()
	name := filepath.Join(t.TempDir(), "var.yaml")
	text := `
parameters:
  A: [[[0.5, 0.3], [-0.2, 0.4]], [[0.1, 0], [0.2, -0.2]]]
  Omega: [[1, 0.6], [0.6, 2]]
dgp: {observations: 40, burn_in: 50, vecm: {levels: =A, omega: =Omega}}
methods: ` + methods
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return study.Load(name, study.Overrides{})
}

func TestVARBartlettRestoresTheMean(t *testing.T) {
	const replications, df = 20_000, 8
	p, err := loadVARStudy(t, `
  - {use: var-coefficients, coefficients: =A}
  - {use: var-bartlett, coefficients: =A}
  - {use: var-bartlett, name: known, coefficients: =A, omega: =Omega}
  - {use: var-bartlett, name: wrong, coefficients: "=[zeros(2, 2), zeros(2, 2)]"}`)
	if err != nil {
		t.Fatal(err)
	}
	job := plan.Job{Process: p.Cells[0].Process}
	for _, m := range p.Cells[0].Methods {
		job.Methods = append(job.Methods, m.Definition)
	}
	runner, err := replicate.Engine{}.Prepare(job)
	if err != nil {
		t.Fatal(err)
	}
	for i, block := range runner.Run(t.Context(), plan.Range{First: 1, Count: replications}) {
		name := p.Cells[0].Methods[i].Name
		mean, sd := stat.MeanStdDev(block.Columns[0], nil)
		meanP := stat.Mean(block.Columns[1], nil)
		z, zP := (mean-df)/sd*math.Sqrt(replications), (meanP-0.5)*math.Sqrt(12*replications)
		// Uncorrected, or under a false null, the statistic is too large.
		ok := z > 4 && zP < -4
		if name == "var-bartlett" || name == "known" {
			ok = math.Abs(z) < 4 && math.Abs(zP) < 4
		}
		if !ok {
			t.Errorf("%s: mean %.3f (z = %.1f), mean p-value %.3f (z = %.1f)", name, mean, z, meanP, zP)
		}
	}
}

func TestVARCoefficientMistakes(t *testing.T) {
	for settings, want := range map[string]string{
		"coefficients: []":                             "one matrix for each lag",
		"coefficients: [[[0.5]]]":                      "has 1 rows and needs 2",
		"coefficients: [=identity(2)]":                 "root of modulus 1",
		"coefficients: =A, omega: [[1, 2], [2, 1]]":    "not positive definite",
		"coefficients: =A, variables: [x1, x9]":        `unknown variable "x9"`,
		`coefficients: "=repeat(zeros(2, 2), 20)"`:     "too few observations",
		"coefficients: =A, omega: [[1, 0.5], [0, 1]] ": "not symmetric",
	} {
		_, err := loadVARStudy(t, "[{use: var-bartlett, "+settings+"}]")
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", settings, err, want)
		}
	}
}
