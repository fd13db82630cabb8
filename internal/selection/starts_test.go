package selection

import (
	"math/rand/v2"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/estimators/switching"
)

// The usual starts are compared with many more, on the hypotheses that matter to
// a search: those that are not rejected at 1%.
func TestUsualStartsSeldomMissTheMaximum(t *testing.T) {
	endtoend.NeedFull(t, "takes about 20 CPU seconds")
	for _, c := range []struct{ rank, samples, models int }{{2, 150, 100}, {3, 120, 30}} {
		random := rand.New(rand.NewPCG(7, 7))
		catalog := must(NewCatalog(design(5, 6, c.rank)))
		usual, thorough := catalog.NewSearcher(DefaultRules), catalog.NewSearcher(DefaultRules)
		thorough.Solver.ExtraStarts = switching.ThoroughStarts
		fits, missed, decided, unconverged := 0, 0, 0, 0
		for i := range c.samples {
			roots := [][2]float64{{0.6, 0.2}, {0.8, 0.2}, {0.8, 0.6}}[i%3]
			usual.problem = problemOf(simulate(random, roots[0], roots[1]), c.rank)
			thorough.problem = usual.problem
			for range c.models {
				m := catalog.models[random.IntN(len(catalog.models))]
				got, best := usual.maximize(m.lists[0]), thorough.maximize(m.lists[0])
				if Asymptotic(best.LR, m.df) < 0.01 {
					continue
				}
				fits++
				if !got.Converged {
					unconverged++
				}
				if got.LR > best.LR+1e-3 {
					missed++
				}
				if Asymptotic(got.LR, m.df) < 0.05 && Asymptotic(best.LR, m.df) >= 0.05 {
					decided++
				}
			}
		}
		t.Logf("rank %d: of %d fits, %d missed the maximum, %d changed a test at 5%%, %d did not converge",
			c.rank, fits, missed, decided, unconverged)
		if missed+unconverged > fits/100 {
			t.Error("that is more than one in a hundred")
		}
	}
}
