package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// A bootstrap with one draw has the p-value 1 if that draw is beyond the statistic, and else 0.
func TestWarpSpeedHasTheFirstDrawOfItsBootstrap(t *testing.T) {
	for _, j := range judgedTests {
		for _, scheme := range []string{"resample", "gaussian", "block"} {
			if j.schemes != nil && !slices.Contains(j.schemes, scheme) {
				continue
			}
			errors := ", errors: " + scheme
			text := j.study(8, "warp-speed"+errors, "bootstrap, draws: 1"+errors)
			cell := mustPlan(t, text, Overrides{}).Cells[0]
			blocks := outcomes(t, cell)
			warp, full := cell.Methods[0].Quantities, cell.Methods[1].Quantities
			for i, q := range warp {
				if !q.Pooled {
					continue
				}
				own, theirs := blocks[0].Columns[i:], blocks[1].Columns[plan.Width(full[:i/2]):]
				for n, statistic := range own[0] {
					beyond := q.Tail.Evidence(own[1][n]) >= q.Tail.Evidence(statistic)
					if statistic != theirs[0][n] || beyond != (theirs[1][n] == 1) || math.IsNaN(own[1][n]) {
						t.Errorf("%s, %s: %v and the draw %v, but the p-value %v",
							j.test, scheme, statistic, own[1][n], theirs[1][n])
					}
				}
			}
		}
	}
}

func TestWarpSpeedRefusesWhatItCannotDo(t *testing.T) {
	const study = `
dgp: {observations: 50, vecm: {variables: [x, y]}}
model: {lags: 1}
hypothesis: {rank: 0}
`
	for rest, want := range map[string]string{
		"methods: [warp-speed]\nkeep: summaries":                   "needs keep: all",
		"methods: [{use: warp-speed, draws: 99}]":                  "draws",
		"methods: [{use: warp-speed, critical_values: {0.05: 9}}]": "fixed value",
		"methods: [{use: bootstrap, test: warp-speed}]":            "a bootstrap itself",
	} {
		_, err := sourceOf(study+rest, nil).Plan(Overrides{})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %q", rest, err, want)
		}
	}
}
