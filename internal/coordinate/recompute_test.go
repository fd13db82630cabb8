package coordinate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/grid/gridtest"
	"github.com/cointgrid/cointgrid/internal/plan"
)

func TestRecomputeReplacesTheNamedMethodsAlone(t *testing.T) {
	o := local(t)
	complete(t, gridtest.Plan(methods[:1], 60, 20), o)
	// The second method is stored with a mistake, which is then mended.
	o.Engine = gridtest.Engine{Bias: 1}
	_, err := Run(t.Context(), gridtest.Plan(methods[1:], 80, 20), o)
	must(t, err)

	p := gridtest.Plan(methods, 60, 20)
	alias := p.Cells[0].Methods[1]
	alias.Name = "alias"
	p.Cells[0].Methods = append(p.Cells[0].Methods, alias)
	o.Engine, o.Recompute = gridtest.Engine{}, []string{"m2"}
	complete(t, p, o)
	log := fmt.Sprint(o.Messages)
	for _, want := range []string{"discarded 100 outcomes of m2", "alias has the same definition", "run 2 shares"} {
		if !strings.Contains(log, want) {
			t.Errorf("the log lacks %q:\n%s", want, log)
		}
	}
	if strings.Contains(log, "run 1 shares") {
		t.Errorf("run 1 has no such method:\n%s", log)
	}

	// What lay beyond this run's replications is gone too, and cannot be mixed in later.
	results, err := OpenResults(o.Store)
	must(t, err)
	stored, err := results.Stored(alias.Series)
	must(t, err)
	must(t, results.Close())
	if len(stored) != 1 || stored[0] != (plan.Range{First: 1, Count: 60}) {
		t.Errorf("the series holds %v", stored)
	}

	o.Recompute = []string{"m1", "m3"}
	_, err = Run(t.Context(), p, o)
	wantError(t, err, `--recompute: unknown method "m3"`)
	verify(t, p, o)
}
