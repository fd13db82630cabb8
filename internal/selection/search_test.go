package selection

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/estimators/switching"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func problemOf(data *mat.Dense, rank int) switching.Problem {
	_, p := data.Dims()
	model := estimators.Model{Variables: make([]string, p), Lags: 2, Deterministic: estimators.RestrictedTrend}
	return must(model.Fit(data)).Canonical(rank)
}

func denmark(t *testing.T, columns ...string) *mat.Dense {
	records := reference.Table(t, "denmark.csv")
	data := mat.NewDense(len(records)-1, len(columns), nil)
	data.Apply(func(i, j int, _ float64) float64 {
		return must(strconv.ParseFloat(records[i+1][slices.Index(records[0], columns[j])], 64))
	}, data)
	return data
}

// simulate draws 100 rows of the process of Table 3.1 with the given roots.
func simulate(random *rand.Rand, root1, root2 float64) *mat.Dense {
	c1, c2, a := root1+root2, -root1*root2, (1-root1)*(1-root2)
	x := mat.NewDense(202, 5, nil)
	for t := 2; t < 202; t++ {
		now, last, before := x.RawRowView(t), x.RawRowView(t-1), x.RawRowView(t-2)
		copy(now, last)
		now[0] = c1*last[0] + c2*before[0] - a*(last[1]+last[2]+0.02*float64(t-101))
		now[2] = c1*last[2] + c2*before[2] - a*(last[3]+last[4])
		for j := range now {
			now[j] += 0.01 * random.NormFloat64()
		}
	}
	return x.Slice(102, 202, 0, 5).(*mat.Dense)
}

type tested struct {
	numbers list
	model   identify.Model
	lr, p   float64
}

// stepwise follows the procedure to the letter, and fits every list. It also
// returns how many lists of each length were tested and kept.
func stepwise(c *Catalog, rules Rules, problem switching.Problem, pValue PValue) (best []tested, counts []int) {
	var solver switching.Solver
	var level, all []tested
	test := func(numbers, candidates list) {
		model, identifying := c.exact(candidates)
		if !identifying {
			return
		}
		var spaces []*mat.Dense
		for _, i := range candidates {
			spaces = append(spaces, c.all[i].space.Matrix())
		}
		counts[len(counts)-1]++
		lr := solver.Maximize(problem, spaces).LR
		p := pValue(lr, model.DF())
		if p >= rules.Keep {
			level = append(level, tested{numbers: numbers, model: model, lr: lr, p: p})
		}
	}
	counts = []int{0}
	for i := range c.all {
		test(list{i}, list{i})
	}
	slices.SortStableFunc(level, func(a, b tested) int { return cmp.Compare(b.p, a.p) })
	var kept list
	for i := range level {
		kept, level[i].numbers = append(kept, level[i].numbers[0]), list{i}
	}
	for length := 1; ; length++ {
		shorter := level
		all, counts, level = append(all, level...), append(counts, len(level)), nil
		if length == c.Rank {
			break
		}
		counts = append(counts, 0)
		for _, s := range shorter {
			for next := s.numbers[length-1] + 1; next < len(kept); next++ {
				numbers := append(slices.Clone(s.numbers), next)
				var candidates list
				for _, n := range numbers {
					candidates = append(candidates, kept[n])
				}
				test(numbers, candidates)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b tested) int {
		return cmp.Or(b.model.DF()-a.model.DF(), cmp.Compare(a.lr, b.lr))
	})
	for _, a := range all {
		isListed := slices.ContainsFunc(best, func(b tested) bool { return a.model.Same(b.model) })
		if len(best) < rules.Best && a.p >= rules.Accept && !isListed {
			best = append(best, a)
		}
	}
	return best, counts
}

// The values come from a separate implementation.
func TestDanishData(t *testing.T) {
	four, five := denmark(t, "LRM", "LRY", "IBO", "IDE"), denmark(t, "LRM", "LRY", "LPY", "IBO", "IDE")
	for _, want := range []struct {
		data   *mat.Dense
		design Design
		counts []int
		models []string
		lr     []float64
	}{
		{four, design(4, 5, 1, []float64{1, -1, 0, 0, 0}, []float64{0, 0, 1, -1, 0}), []int{47, 15},
			[]string{"fg", "34f", "135", "12g", "5fg"}, []float64{2.687477, 1.383489, 2.445527, 2.665066, 2.678039}},
		{four, design(4, 5, 2), []int{24, 13, 59, 29},
			[]string{"135|34", "34|124", "135|245", "135|345", "34"},
			[]float64{5.868211, 7.349735, 1.648209, 3.995453, 4.730779}},
		{four, design(4, 5, 3), []int{14, 14, 75, 50, 133, 59},
			[]string{"4|25", "24|13|35", "3|15", "34|25", "25|14"},
			[]float64{6.362998, 7.446819, 7.506894, 4.261154, 5.048609}},
		{five, design(5, 6, 2), []int{55, 50, 985},
			[]string{"2|346", "16|34", "2|134", "1|346", "2|1346"},
			[]float64{6.870600, 11.356680, 11.401968, 11.965476, 1.521209}},
	} {
		t.Run(want.models[0], func(t *testing.T) {
			c, problem := must(NewCatalog(want.design)), problemOf(want.data, want.design.Rank)
			got := must(c.NewSearcher(DefaultRules).Search(t.Context(), problem, Asymptotic))
			if len(got.Best) != len(want.models) || got.Unconverged > 0 {
				t.Fatalf("got %+v", got)
			}
			for i, shorthand := range want.models {
				model := want.design.model(shorthand)
				_, place := c.Recovery(got, model)
				if place != i+1 || got.Best[i].DF != model.DF() {
					t.Errorf("%s is in place %d, want %d", shorthand, place, i+1)
				}
				reference.Near(t, shorthand, got.Best[i].LR, want.lr[i], 1e-5)
			}
			_, counts := stepwise(c, DefaultRules, problem, Asymptotic)
			if !slices.Equal(counts[:len(want.counts)], want.counts) {
				t.Errorf("tested and kept: %v, want %v", counts, want.counts)
			}
		})
	}
}

func TestShortcutsLeaveTheAnswer(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	halved := func(lr float64, df int) float64 { return Asymptotic(lr/2, df) }
	for i, c := range []struct {
		design Design
		rules  Rules
		pValue PValue
	}{
		{design(5, 6, 1, sumOfThree), DefaultRules, Asymptotic},
		{design(5, 6, 2), DefaultRules, Asymptotic},
		{design(5, 6, 2), Rules{Keep: 0.2, Accept: 0.01, Best: 20}, halved},
		{design(5, 6, 2, sumOfThree), Rules{Keep: 0.01, Accept: 0.3, Best: 1}, Asymptotic},
		{design(5, 6, 3), Rules{Keep: 0.3, Accept: 0.3, Best: 8}, Asymptotic},
		{design(5, 6, 4), Rules{Keep: 0.5, Accept: 0.1, Best: 5}, Asymptotic},
	} {
		catalog := must(NewCatalog(c.design))
		searcher := catalog.NewSearcher(c.rules)
		for range 3 {
			problem := problemOf(simulate(random, 0.6, 0.2), c.design.Rank)
			got := must(searcher.Search(t.Context(), problem, c.pValue))
			want, _ := stepwise(catalog, c.rules, problem, c.pValue)
			if len(got.Best) != len(want) {
				t.Fatalf("case %d: %d models, want %d", i, len(got.Best), len(want))
			}
			for j, w := range want {
				_, place := catalog.Recovery(got, w.model)
				if place != j+1 {
					t.Errorf("case %d: model %d is in place %d", i, j+1, place)
				}
				reference.Near(t, "p-value", got.Best[j].P, w.p, 1e-5)
			}
			fresh := must(catalog.NewSearcher(c.rules).Search(t.Context(), problem, c.pValue))
			if !reflect.DeepEqual(got, fresh) {
				t.Errorf("case %d: a used searcher gives %+v, a new one %+v", i, got, fresh)
			}
		}
	}
}

func TestFailedFitsAreCounted(t *testing.T) {
	problem := problemOf(denmark(t, "LRM", "LRY", "IBO", "IDE"), 2)
	problem.ToCanonical.Zero()
	got := must(must(NewCatalog(design(4, 5, 2))).NewSearcher(DefaultRules).Search(t.Context(), problem, Asymptotic))
	if got.Fits != 24 || got.Unconverged != 24 || len(got.Best) != 0 {
		t.Errorf("got %+v, want all 24 candidates unconverged", got)
	}
}

// BenchmarkSearch times one search in the first three experiments of Table 3.1.
func BenchmarkSearch(b *testing.B) {
	searcher := must(NewCatalog(design(5, 6, 2))).NewSearcher(DefaultRules)
	for i, roots := range [][2]float64{{0.6, 0.2}, {0.8, 0.2}, {0.8, 0.6}} {
		random := rand.New(rand.NewPCG(3, 1))
		problems := make([]switching.Problem, 100)
		for j := range problems {
			problems[j] = problemOf(simulate(random, roots[0], roots[1]), 2)
		}
		b.Run(fmt.Sprint("experiment=", i+1), func(b *testing.B) {
			fits := 0
			for j := 0; b.Loop(); j++ {
				fits += must(searcher.Search(b.Context(), problems[j%len(problems)], Asymptotic)).Fits
			}
			b.ReportMetric(float64(fits)/float64(b.N), "fits/op")
		})
	}
}
