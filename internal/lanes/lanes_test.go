package lanes

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// fenced returns a random matrix surrounded by NaN, so that a read beyond it
// spoils the result, and the whole, in which a write beyond it shows.
func fenced(rng *rand.Rand, rows, cols int) (inner, whole Matrix) {
	whole = NewMatrix(rows+2, cols+2)
	for i := range whole.data {
		whole.data[i].Fill(math.NaN())
	}
	inner = whole.Block(1, 1, rows, cols)
	for i := range rows {
		for j := range cols {
			for l := range Width {
				inner.At(i, j)[l] = rng.NormFloat64()
			}
		}
	}
	return inner, whole
}

// everyPrimitive runs all primitives on random shapes and returns all that they could touch.
func everyPrimitive(seed uint64) []Vec {
	rng := rand.New(rand.NewPCG(seed, 0))
	var touched []Matrix
	random := func(rows, cols int) Matrix {
		inner, whole := fenced(rng, rows, cols)
		touched = append(touched, whole)
		return inner
	}
	m, k, n := 1+rng.IntN(9), 1+rng.IntN(60), 1+rng.IntN(5)
	var p, moving Program
	p.MulAdd(random(m, n), random(m, n), random(m, k), random(k, n))
	p.MulSub(random(m, n), random(1, 1), random(k, m).T(), random(n, k).T())
	for _, binary := range []func(dst, a, b Matrix){p.Add, p.Sub, p.Scale, p.Div} {
		binary(random(m, n), random(m, n), random(1, n))
	}
	for _, unary := range []func(dst, a Matrix){p.Copy, p.Sqrt, p.InvSqrt} {
		unary(random(m, n), random(m, n))
	}
	p.Select(random(m, n), random(m, 1), random(m, n), random(m, n))
	touched = append(touched, p.Singular(random(m+n, n), n, true))
	sums := random(m, m)
	var wanted []Moment
	for i := range m {
		for j := range i + 1 {
			if rng.IntN(3) > 0 {
				wanted = append(wanted, Moment{i, j, sums.At(i, j)})
			}
		}
	}
	p.Moments(random(m, k).Period(0), k, wanted)
	p.Run()

	picks := make([]Picks, k)
	for t := range picks {
		for l := range Width {
			picks[t][l] = rng.Uint32N(uint32(k + 3))
		}
	}
	series := random(m, k+1)
	moving.Gather(series.Period(1), random(m, k), picks)
	moving.MulAdd(series.Period(1), series.Period(1), random(m, m), series.Period(0))
	moving.RunPeriods(0, k)

	var all []Vec
	for _, whole := range touched {
		all = append(all, whole.data...)
	}
	return all
}

func TestKernelsAgreeWithTwins(t *testing.T) {
	kernels := vectorKernels()
	if len(kernels) == 0 {
		t.Skip("this build or processor has only the twins")
	}
	if Kernel() != kernels[0].name {
		t.Errorf("%s failed its self-check; %s is in use", kernels[0].name, Kernel())
	}
	defer func(k kernel) { active = k }(active)
	for seed := range uint64(60) {
		active = twins
		want := everyPrimitive(seed)
		for _, active = range kernels {
			for i, got := range everyPrimitive(seed) {
				for l, x := range got {
					if y := want[i][l]; math.Float64bits(x) != math.Float64bits(y) && (!math.IsNaN(x) || !math.IsNaN(y)) {
						t.Fatalf("%s, seed %d, element %d, lane %d: %v, twin %v", active.name, seed, i, l, x, y)
					}
				}
			}
		}
	}
}

func TestSelfCheckNoticesAWrongKernel(t *testing.T) {
	defer func(k kernel) { active = k }(active)
	want := selfCheck()
	active.accumulate = func(m *Moments, from, to int) { accumulateTwin(m, from+1, to) }
	if selfCheck() == want {
		t.Error("a kernel that skips a period passed")
	}
}

func TestAlgebraAgainstGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 8; n++ {
		a, _ := fenced(rng, n+1, n)
		var p Program
		factor := p.CholeskyOfIdentityPlus(a)
		solved, basis, left := NewMatrix(n+1, n), NewMatrix(n+1, n), NewMatrix(n+1, n)
		p.Solve(solved, factor, a)
		p.SolveT(solved, factor, solved)
		p.Copy(basis, a)
		p.Orthonormalize(basis)
		p.Copy(left, a)
		squares := p.Singular(left, n, true)
		sums := NewMatrix(2, 1)
		p.Moments(a.Period(0), n, []Moment{{0, 1, sums.At(0, 0)}, {n, n, sums.At(1, 0)}})
		p.Run()
		for l := range Width {
			x := a.Lane(l)
			var outer, want, u, gram mat.Dense
			outer.Mul(x, x.T())
			near(t, "moment", sums.At(0, 0)[l], outer.At(0, 1))
			near(t, "moment", sums.At(1, 0)[l], outer.At(n, n))
			outer.Add(&outer, Identity(n+1).Lane(0))
			if err := want.Solve(&outer, x); err != nil || !mat.EqualApprox(&want, solved.Lane(l), 1e-10) {
				t.Fatalf("n = %d: the Cholesky solution differs (%v)", n, err)
			}
			if gram.Mul(basis.Lane(l).T(), basis.Lane(l)); !mat.EqualApprox(&gram, Identity(n).Lane(0), 1e-13) {
				t.Fatalf("n = %d: the basis is not orthonormal", n)
			}
			var svd mat.SVD
			svd.Factorize(x, mat.SVDThin)
			svd.UTo(&u)
			for j, s := range svd.Values(nil) {
				near(t, "singular value", squares.At(j, 0)[l], s*s)
				near(t, "singular vector", math.Abs(mat.Dot(u.ColView(j), left.Lane(l).ColView(j))), 1)
			}
		}
	}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-10*(1+math.Abs(want))) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func TestNoLaneDependsOnItsNeighbours(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	a, _ := fenced(rng, 6, 5)
	a.At(2, 2)[3] = math.NaN()
	work := NewMatrix(6, 5)
	var p Program
	squares := p.Singular(work, 5, true)
	for l := range Width {
		for i := range work.Rows {
			for j := range work.Cols {
				*work.At(i, j) = *a.At(i, j)
			}
		}
		p.Run()
		among, values := work.Lane(l), squares.Lane(l)
		work.Fill(a.Lane(l))
		p.Run()
		if l != 3 && (!mat.Equal(among, work.Lane(0)) || !mat.Equal(values, squares.Lane(0))) {
			t.Errorf("lane %d differs alone and among others", l)
		}
	}
}

func TestARunBeyondTheDataPanicsBeforeItStarts(t *testing.T) {
	series := NewMatrix(2, 5)
	var p Program
	p.Add(series.Period(0), series.Period(0), Constant(1))
	defer func() {
		if recover() == nil || series.At(0, 0)[0] != 0 {
			t.Error("the run was not refused")
		}
	}()
	p.RunPeriods(0, 6)
}

// The generator's allocator knows 32 registers. Using one of the upper 16 makes
// an instruction AVX-512, which a machine that has it would never show.
func TestAVX2KernelsUseSixteenRegisters(t *testing.T) {
	source, err := os.ReadFile("kernel_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	upper, checked := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`), 0
	for function := range strings.SplitSeq(string(source), "\n// func ") {
		if name, _, _ := strings.Cut(function, "("); strings.HasSuffix(name, "AVX2") {
			checked++
			if register := upper.FindString(function); register != "" {
				t.Errorf("%s uses %s", name, register)
			}
		}
	}
	if checked == 0 {
		t.Error("found no AVX2 kernel")
	}
}
