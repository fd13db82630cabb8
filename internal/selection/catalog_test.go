package selection

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func design(p, q, rank int, theory ...[]float64) Design {
	d := Design{P: p, Q: q, Rank: rank}
	if theory != nil {
		d.Theory = mat.DenseCopyOf(mat.NewDense(len(theory), len(theory[0]), slices.Concat(theory...)).T())
	}
	return d
}

func (d Design) model(shorthand string) identify.Model {
	var theory [][]float64
	pool := d.poolMatrix()
	for j := d.Q; j < pool.RawMatrix().Cols; j++ {
		theory = append(theory, mat.Col(nil, j, pool))
	}
	return must(identify.NewModel(d.Q, d.Rank, reference.Spaces(d.Q, shorthand, theory...)))
}

var sumOfThree = []float64{1, 1, 1, 0, 0, 0}

// Omtzigt's example 3.3.2.
func TestCandidates(t *testing.T) {
	c := must(NewCatalog(design(3, 4, 2, []float64{1, 1, 0, 0}, []float64{0, 1, -1, 0})))
	var got []string
	for _, candidate := range c.all {
		name := ""
		for _, i := range indices(candidate.members) {
			name += "1234fg"[i : i+1]
		}
		got = append(got, name)
	}
	want := strings.Fields("1 2 3 f g 12 13 14 1g 23 24 34 3f 4f 4g fg")
	if !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
	kept := strings.Fields("2 12 23 24 1g 4f")
	for i, a := range kept {
		for _, b := range kept[:i] {
			_, identifying := c.exact(list{slices.Index(got, a), slices.Index(got, b)})
			want := b != "2" || !strings.Contains(a, "2")
			if identifying != want {
				t.Errorf("%s|%s: identifying is %v", a, b, identifying)
			}
		}
	}
}

// The counts come from a separate implementation, with echelon forms as keys.
func TestModelsAndClassesOfTable31(t *testing.T) {
	for _, want := range []struct {
		design            Design
		truth             string
		candidates, pairs int
		classes           [NoModel]int
	}{
		{design(5, 6, 2), "1236|345", 55, 1150, [...]int{1, 4, 4, 7, 20, 730}},
		{design(5, 6, 2, sumOfThree), "f6|345", 84, 2912, [...]int{1, 8, 24, 4, 6, 1706}},
	} {
		c, truth := must(NewCatalog(want.design)), want.design.model(want.truth)
		var classes [NoModel]int
		lists := 0
		for _, m := range c.models {
			class, place := c.Recovery(Result{Best: []Choice{{list: m.lists[0]}}}, truth)
			if (place == 1) != (class == TrueModel) {
				t.Errorf("class %d has the true model in place %d", class, place)
			}
			classes[class]++
			lists += len(m.lists)
		}
		if len(c.all) != want.candidates || lists-len(c.all) != want.pairs || classes != want.classes {
			t.Errorf("%s: %d candidates, %d pairs, classes %v", want.truth, len(c.all), lists-len(c.all), classes)
		}
		class, place := c.Recovery(Result{}, truth)
		if class != NoModel || place != 0 {
			t.Errorf("an empty result has class %d and place %d", class, place)
		}
	}
}

func TestModelsAreDistinctAndImplyTheirBounds(t *testing.T) {
	c := must(NewCatalog(design(4, 5, 3, []float64{1, -1, 0, 0, 0})))
	exact := make([]identify.Model, len(c.models))
	for i, m := range c.models {
		exact[i], _ = c.exact(m.lists[0])
		j := slices.IndexFunc(exact[:i], exact[i].Same)
		if j >= 0 {
			t.Fatalf("%v and %v are the same model", m.lists, c.models[j].lists)
		}
	}
	for i, m := range c.models {
		for _, wider := range m.wider {
			if !exact[i].Implies(exact[wider]) {
				t.Fatalf("%v does not imply candidate %d", m.lists, wider)
			}
		}
	}
}

func TestUnusableDesignsAreRefused(t *testing.T) {
	for want, d := range map[string]Design{
		"at rank 2 its 1011 candidates form 511566 hypotheses, and the limit is 200000": design(9, 10, 2),
		"too large: at rank 150":      design(300, 300, 150),
		"at least":                    design(9, 10, 3, make10(1)),
		"form 262143 subsets":         design(9, 10, 1, slices.Repeat([][]float64{make10(1)}, 9)...),
		"it has 70 unit":              design(9, 10, 9, slices.Repeat([][]float64{make10(1)}, 60)...),
		"nothing to select at rank 0": design(4, 5, 0),
		"at rank 4: the search needs a rank from 1 to 3":        design(4, 4, 4),
		"theory.1: a theory vector must be finite and not zero": design(9, 10, 1, make10(1), make10(0)),
		"theory.0": design(9, 10, 1, make10(math.Inf(1))),
	} {
		_, err := NewCatalog(d)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func make10(x float64) []float64 { return slices.Repeat([]float64{x}, 10) }

func BenchmarkCatalog(b *testing.B) {
	for _, d := range []Design{design(5, 6, 2), design(5, 6, 3), design(6, 7, 3), design(8, 9, 2), design(16, 17, 1)} {
		b.Run(fmt.Sprintf("q=%d,r=%d", d.Q, d.Rank), func(b *testing.B) {
			for b.Loop() {
				must(NewCatalog(d))
			}
		})
	}
}
