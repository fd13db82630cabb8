package inspect

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/study"
)

func planOf(t *testing.T, rest string) *plan.Plan {
	path := filepath.Join(t.TempDir(), "study.yaml")
	const walks = "dgp: {observations: 50, vecm: {variables: [x, y]}}\nmodel: {lags: 1, deterministic: none}\n"
	if err := os.WriteFile(path, []byte(walks+rest), 0o600); err != nil {
		t.Fatal(err)
	}
	p, err := study.Load(path, study.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestASharedSeriesIsCountedOnce(t *testing.T) {
	cells := distinctWork(planOf(t, `hypothesis: {rank: 0}
grid: {draws: [19, 39], idle: [1, 2]}
methods: [asymptotic, {use: bootstrap, draws: =draws}]`))
	if len(cells) != 2 || len(cells[0].Methods) != 2 || len(cells[1].Methods) != 1 {
		t.Errorf("the work is %+v", cells)
	}
}

// The test has about its level, so a precision of 0.25 takes about 20 x 80 / 0.25^2 = 25,600 replications.
func TestThePilotExpectsTheCountThatAPrecisionNeeds(t *testing.T) {
	p := planOf(t, "hypothesis: {rank: 0}\nmethods: [asymptotic]\nlevels: [0.2]\nprecision: 0.25")
	trial, err := try(t.Context(), replicate.Engine{}, p.Cells[0], time.Hour)
	if err != nil {
		t.Fatal(err)
	}
	expected, err := aggregate.ExpectedReplications(p, p.Cells[0], trial.leading, trial)
	if err != nil || expected < 22500 || expected > 32000 {
		t.Errorf("%d replications expect %d, with the error %v", trial.leading, expected, err)
	}
}
