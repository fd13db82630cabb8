package identify

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/reference"
)

func TestTheModulusIsPrime(t *testing.T) {
	if !new(big.Int).SetUint64(prime).ProbablyPrime(0) {
		t.Error("it is composite")
	}
}

func TestRepair(t *testing.T) {
	f := []float64{1, 0, 0, 0, 1}
	for _, c := range []struct {
		q, r        int
		given, want string
		df          int
	}{
		{5, 3, "f34|234|f24", "34|24|f4", 3}, // Omtzigt's example 2.3.1
		{4, 2, "12|2", "1|2", 4},
		{4, 2, "12|12", "2|1", 4},
		{5, 2, "12|12345", "12|2345", 2},
		{5, 2, "12", "12|2345", 2},
		{5, 3, "12|23|13", "2|3|1", 6},
		{5, 1, "15f1", "15", 3},
	} {
		got, df, err := Repair(c.q, c.r, reference.Spaces(c.q, c.given, f))
		equal := func(a, b *mat.Dense) bool { return mat.Equal(a, b) }
		same := slices.EqualFunc(got, reference.Spaces(c.q, c.want, f), equal)
		if err != nil || df != c.df || !same {
			t.Errorf("%s: df %d, error %v, spaces %v; want %s with df %d", c.given, df, err, got, c.want, c.df)
		}
	}
}

func TestImpossibleRestrictionsAreExplained(t *testing.T) {
	for _, c := range []struct {
		r      int
		spaces []*mat.Dense
		want   string
	}{
		{2, reference.Spaces(4, "1|1"), "vectors 1 and 2 to be linearly independent"},
		{3, reference.Spaces(4, "12|12|12"), "no beta of full rank"},
		{1, reference.Spaces(4, "1|2"), "2 vectors are restricted, but the rank is 1"},
		{5, reference.Spaces(4, "1"), "a rank from 1 to 4, not 5"},
		{1, reference.Spaces(3, "1"), "space 1: its vectors have 3 coefficients"},
		{2, reference.Spaces(4, "1|f", make([]float64, 4)), "space 2: all its vectors are zero"},
		{1, reference.Spaces(4, "1f", []float64{0, 0, math.NaN(), 0}), "coefficient 3 of its vector 2 is NaN"},
		{1, []*mat.Dense{nil}, "no vectors"},
	} {
		_, _, err := Repair(4, c.r, c.spaces)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestCoefficientsAreExactDecimals(t *testing.T) {
	for _, c := range []struct {
		f, g      []float64
		dependent bool
	}{
		{[]float64{0.1, 0.3}, []float64{1, 3}, true},
		{[]float64{-1e-300, 7e-300}, []float64{1e300, -7e300}, true},
		{[]float64{1, 1}, []float64{1, math.Nextafter(1, 2)}, false},
	} {
		_, _, err := Repair(2, 2, reference.Spaces(2, "f|g", c.f, c.g))
		if (err != nil) != c.dependent {
			t.Errorf("%v and %v: error %v", c.f, c.g, err)
		}
	}
}

func TestNesting(t *testing.T) {
	// The theory vectors of Omtzigt's example 3.3.2.
	model := func(shorthand string) Model {
		m, err := NewModel(4, 2, reference.Spaces(4, shorthand, []float64{1, 1, 0, 0}, []float64{0, 1, -1, 0}))
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	for _, c := range []struct {
		x, y              string
		forward, backward bool
	}{
		{"12|24", "12|4f", true, true},
		{"12|24", "24|4f", true, true},
		{"12|23", "23|1g", true, true},
		{"2|4f", "14|2", true, true},
		{"12|12", "1|2", true, true},
		{"12|24", "12|23", false, false},
		{"1|34", "12|34", true, false},
		{"1|2", "f", true, false},
		{"12|34", "12", true, false},
		{"2", "12|23", false, false}, // one vector cannot serve twice
	} {
		x, y := model(c.x), model(c.y)
		if x.Implies(y) != c.forward || y.Implies(x) != c.backward || x.Same(y) != (c.forward && c.backward) {
			t.Errorf("%s and %s: implies %v, implied %v, same %v", c.x, c.y, x.Implies(y), y.Implies(x), x.Same(y))
		}
	}
}

// numericalRank returns the rank of a and a basis of what is orthogonal to it.
func numericalRank(a mat.Matrix) (int, *mat.Dense) {
	var svd mat.SVD
	svd.Factorize(a, mat.SVDFull)
	var u mat.Dense
	svd.UTo(&u)
	rank := 0
	for _, s := range svd.Values(nil) {
		if s > 1e-9 {
			rank++
		}
	}
	return rank, &u
}

// At a generic beta with complement N, the model has sum_i rank(N'H_i)
// dimensions, out of r (q - r).
func TestDegreesOfFreedomCountTheLostDimensions(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	refused := 0
	for range 2000 {
		q := 3 + random.IntN(4)
		r := 2 + random.IntN(min(3, q-2))
		beta := mat.NewDense(q, r, nil)
		var spaces []*mat.Dense
		for i := range r {
			h := mat.NewDense(q, 1+random.IntN(q), nil)
			_, s := h.Dims()
			phi := mat.NewVecDense(s, nil)
			for j := range s {
				h.Set(random.IntN(q), j, 1)
				if random.IntN(4) == 0 {
					h.Set(random.IntN(q), j, -0.5)
				}
				phi.SetVec(j, random.NormFloat64())
			}
			beta.ColView(i).(*mat.VecDense).MulVec(h, phi)
			spaces = append(spaces, h)
		}
		rank, u := numericalRank(beta)
		repaired, df, err := Repair(q, r, spaces)
		if (err != nil) != (rank < r) {
			t.Fatalf("a generic beta has rank %d of %d, but the error is %v", rank, r, err)
		}
		if err != nil {
			refused++
			continue
		}
		want := r * (q - r)
		for _, h := range spaces {
			var outside mat.Dense
			outside.Mul(u.Slice(0, q, r, q).T(), h)
			lost, _ := numericalRank(&outside)
			want -= lost
		}
		if df != want {
			t.Fatalf("df is %d, want %d for %v", df, want, spaces)
		}
		slices.Reverse(spaces)
		before, _ := NewModel(q, r, spaces)
		after, _ := NewModel(q, r, repaired)
		if !before.Same(after) || !after.Same(before) {
			t.Fatalf("the order of the spaces changed the model of %v", spaces)
		}
	}
	if refused == 0 {
		t.Error("no list was impossible, so refusal went untested")
	}
}
