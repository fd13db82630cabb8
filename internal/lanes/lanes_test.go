package lanes

import (
	"math"
	"math/rand/v2"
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
		p.Moments(a.Period(0), n, []Moment{
			{Left: 0, Right: 1, Sum: sums.At(0, 0)}, {Left: n, Right: n, Sum: sums.At(1, 0)},
		})
		p.Run()
		for l := range Width {
			x := a.Lane(l)
			var outer, want, u, gram mat.Dense
			outer.Mul(x, x.T())
			near(t, "moment", sums.At(0, 0)[l], outer.At(0, 1))
			near(t, "moment", sums.At(1, 0)[l], outer.At(n, n))
			outer.Add(&outer, Identity(n+1).Lane(0))
			err := want.Solve(&outer, x)
			if err != nil || !mat.EqualApprox(&want, solved.Lane(l), 1e-10) {
				t.Fatalf("n = %d: the Cholesky solution differs (%v)", n, err)
			}
			gram.Mul(basis.Lane(l).T(), basis.Lane(l))
			if !mat.EqualApprox(&gram, Identity(n).Lane(0), 1e-13) {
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

func TestPicksComeFromTheLanesOwnColumns(t *testing.T) {
	b := bench{Rand: rand.New(rand.NewPCG(5, 6))}
	const rows, periods = 3, 400
	source, table, picks := b.matrix(rows, periods), NewTable(rows, periods), b.picks(periods, periods)
	var mirror Mirror
	shared := mirror.OfTable(table)
	var fill, p Program
	fill.Put(table, source.Period(0))
	fill.RunPeriods(0, periods)
	mirror.Spread(5)
	own, gathered, spread := NewMatrix(rows, periods), NewMatrix(rows, periods), NewMatrix(rows, periods)
	p.Pick(own.Period(0), table, picks)
	p.Gather(gathered.Period(0), source, picks)
	p.Pick(spread.Period(0), shared, picks)
	p.RunPeriods(0, periods)
	for j := range periods {
		for l, pick := range picks[j] {
			for i := range rows {
				want := source.At(i, int(min(pick, periods-1)))
				if own.At(i, j)[l] != want[l] || gathered.At(i, j)[l] != want[l] || spread.At(i, j)[l] != want[5] {
					t.Fatalf("row %d of period %d is wrong in lane %d", i, j, l)
				}
			}
		}
	}
}

func TestRunsKeepWithinEveryView(t *testing.T) {
	series := NewMatrix(6, 1)
	for _, c := range []struct {
		name       string
		view       Matrix
		first, end int
	}{
		{name: "forwards", view: series.RowRange(2, 2).Advancing(1), first: -2, end: 3},
		{name: "backwards", view: series.RowRange(3, 2).Advancing(-2), first: 0, end: 2},
	} {
		var inner, p Program
		inner.Zero(c.view)
		p.Append(&inner)
		p.RunPeriods(c.first, c.end)
		if !panics(func() { p.RunPeriods(c.first-1, c.end) }) || !panics(func() { p.RunPeriods(c.first, c.end+1) }) {
			t.Errorf("%s: a run beyond the matrix was not refused", c.name)
		}
	}
}

func panics(f func()) (did bool) {
	defer func() { did = recover() != nil }()
	f()
	return false
}
