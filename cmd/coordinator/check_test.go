package main

import (
	"os"
	"strings"
	"testing"

	. "github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
)

func TestCheckWarnsOfAGridParameterThatNothingUses(t *testing.T) {
	t.Chdir(t.TempDir())
	Must(t, os.WriteFile("study.yaml", []byte(`
grid: {T: [20, 30], rho: [0.5, 0.9], k: [1, 2], one: [1]}
dgp: {observations: =T, equations: "x = 0.5*abs(x[-1]) + normal()"}
methods: [{use: unit-root, model: {lags: =k}}]
`), 0o600))
	code, text := call(t, "check", "study.yaml")
	namesRhoAlone := strings.Count(text, "Warning: the grid's") == 1 && strings.Contains(text, "grid's rho changes")
	if code != 0 || !namesRhoAlone || strings.Count(text, "is not linear") != 1 {
		t.Errorf("exit %d with\n%s", code, text)
	}
}
