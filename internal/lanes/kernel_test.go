package lanes

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/lanes/jit"
)

// bench builds random programs, and remembers all the memory that they could touch.
type bench struct {
	*rand.Rand
	touched []Matrix
}

func (b *bench) matrix(rows, cols int) Matrix {
	inner, whole := fenced(b.Rand, rows, cols)
	b.touched = append(b.touched, whole)
	return inner
}

func (b *bench) picks(periods, among int) []Picks {
	picks := NewPicks(periods)
	for t := range picks {
		for l := range Width {
			picks[t][l] = b.Uint32N(uint32(among + 3))
		}
	}
	picks[0][b.IntN(Width)] = math.MaxUint32
	return picks
}

// everyPrimitive runs all primitives on random shapes, whose operands lie apart.
func (b *bench) everyPrimitive() {
	m, k, n := 1+b.IntN(14), 1+b.IntN(60), 1+b.IntN(5)
	var p Program
	p.MulAdd(b.matrix(m, n), b.matrix(m, n), b.matrix(m, k), b.matrix(k, n))
	p.MulSub(b.matrix(m, n), b.matrix(1, 1), b.matrix(k, m).T(), b.matrix(n, k).T())
	for _, binary := range []func(dst, a, b Matrix){p.Add, p.Sub, p.Scale, p.Div} {
		binary(b.matrix(m, n), b.matrix(m, n), b.matrix(1, n))
	}
	for _, unary := range []func(dst, a Matrix){p.Copy, p.Sqrt, p.InvSqrt} {
		unary(b.matrix(m, n), b.matrix(m, n))
	}
	p.Select(b.matrix(m, n), b.matrix(m, 1), b.matrix(m, n), b.matrix(m, n))
	b.touched = append(b.touched, p.Singular(b.matrix(m+n, n), n, true))
	b.touched = append(b.touched, p.CholeskyOfIdentityPlus(b.matrix(m, n)).L)
	sums := b.matrix(m, m)
	var wanted []Moment
	for i := range m {
		for j := range i + 1 {
			if b.IntN(3) > 0 {
				wanted = append(wanted, Moment{Left: i, Right: j, Sum: sums.At(i, j)})
			}
		}
	}
	p.Moments(b.matrix(m, k).Period(0), k, wanted)
	p.Run()
}

// resampling feeds a recursion from a matrix, from a table and from a mirrored table.
func (b *bench) resampling() {
	rows, periods := 1+b.IntN(9), 1+b.IntN(30)
	if b.IntN(40) == 0 { // long enough to be prefetched
		periods += cacheBytes / vecBytes / rows
	}
	source, table := b.matrix(rows, periods), NewTable(rows, periods)
	var fill Program
	fill.Put(table, source.Period(0))
	fill.RunPeriods(0, periods)
	var mirror Mirror
	shared := mirror.OfTable(table)
	mirror.Spread(b.IntN(Width))
	stable := b.matrix(rows, rows)
	var shrink Program
	shrink.Scale(stable, stable, Constant(0.1))
	shrink.Run()
	for _, from := range []*Table{source.asTable(), table, shared} {
		series := b.matrix(rows, periods+1)
		var p Program
		p.Pick(series.Period(1), from, b.picks(periods, periods))
		p.MulAdd(series.Period(1), series.Period(1), stable, series.Period(0))
		p.RunPeriods(0, periods/2)
		p.RunPeriods(periods/2, periods)
	}
}

// tangle runs a long program on a few small matrices, so that its views overlap
// in every way that is allowed and there are more live values than registers.
func (b *bench) tangle() {
	const size, periods = 8, 5
	moving, mixed := b.IntN(2) == 0, b.IntN(4) == 0
	pool := []Matrix{b.matrix(size, size+periods), b.matrix(size, size+periods), b.matrix(size, size+periods)}
	view := func(k, rows, cols int) Matrix {
		block := func(rows, cols int) Matrix {
			return pool[k].Block(b.IntN(size-rows+1), b.IntN(size-cols+1), rows, cols)
		}
		v := []Matrix{block(rows, cols), block(cols, rows).T()}[b.IntN(2)]
		if moving && k > 0 && (!mixed || b.IntN(3) > 0) {
			v.advance = pool[k].across
		}
		return v
	}
	// One product of the last kind sends a whole moving program to the interpreter.
	kinds := 9
	if moving && b.IntN(8) > 0 {
		kinds = 8
	}
	var p Program
	for range 1 + b.IntN(60) {
		rows, cols, k := 1+b.IntN(size), 1+b.IntN(2), b.IntN(len(pool))
		dst := view(k, rows, cols)
		operand := func() Matrix {
			k := b.IntN(len(pool))
			return []Matrix{dst, view(k, rows, cols), view(k, rows, cols), view(k, 1, 1), zero}[b.IntN(5)]
		}
		inner, other := 1+b.IntN(4), (k+1+b.IntN(2))%len(pool)
		left, right := view(other, rows, inner), view(other, inner, cols)
		switch b.IntN(kinds) {
		case 0:
			p.Add(dst, operand(), operand())
		case 1:
			p.Sub(dst, operand(), operand())
		case 2:
			p.Scale(dst, operand(), operand())
		case 3:
			p.Copy(dst, operand())
		case 4:
			p.Select(dst, operand(), operand(), operand())
		case 5:
			p.Mul(dst, left, right)
		case 6:
			p.MulAdd(dst, dst, left, right)
		case 7:
			p.MulSub(dst, view(other, rows, cols), left, right)
		case 8:
			p.MulSub(dst.Element(0, 0), view(k, 1, 1), dst.Col(0).T(), view(k, rows, 1))
		}
		if b.IntN(2) == 0 { // overflow would soon hide all differences
			scale := NewMatrix(rows, cols)
			p.Scale(scale, dst, dst)
			p.Add(scale, scale, one)
			p.Sqrt(scale, scale)
			p.Div(dst, dst, scale)
		}
	}
	p.RunPeriods(b.IntN(2), periods)
}

// meeting reads an element through a moving view, before and after a fixed view writes it in one of the periods.
func (b *bench) meeting() {
	const periods = 4
	series, sum := b.matrix(1, periods), b.matrix(1, 1)
	fixed := series.Col(b.IntN(periods))
	var p Program
	p.Add(fixed, series.Period(0), sum)
	p.Add(sum, series.Period(0), sum)
	p.RunPeriods(0, periods)
}

func outcome(k kernel, seed uint64, program func(*bench)) (all []Vec) {
	defer func(before kernel) { active = before }(active)
	active = k
	b := bench{Rand: rand.New(rand.NewPCG(seed, 0))}
	program(&b)
	for _, whole := range b.touched {
		all = append(all, whole.data...)
	}
	return all
}

func sameBits(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}

// usableKernels leaves out a kernel that is used only on request, unless COINTGRID_KERNEL requests it.
func usableKernels() []kernel {
	requested := os.Getenv("COINTGRID_KERNEL")
	return slices.DeleteFunc(vectorKernels(), func(k kernel) bool { return k.onRequest && k.name != requested })
}

func TestKernelsAgreeWithPlainGo(t *testing.T) {
	kernels := usableKernels()
	if len(kernels) == 0 {
		t.Skip("this build or processor has only plain Go")
	}
	programs := map[string]func(*bench){
		"primitives": (*bench).everyPrimitive, "resampling": (*bench).resampling,
		"tangle": (*bench).tangle, "meeting": (*bench).meeting,
	}
	for name, program := range programs {
		for seed := range uint64(60) {
			want := outcome(plain, seed, program)
			for _, k := range kernels {
				k.warmUp = []int{0, 0, 0, 10}[seed%4]
				for i, got := range outcome(k, seed, program) {
					if !slices.EqualFunc(got[:], want[i][:], sameBits) {
						t.Fatalf("%s on %s, seed %d, element %d: %v, want %v", name, k.name, seed, i, got, want[i])
					}
				}
			}
		}
	}
}

func TestTheFastestProvenKernelIsChosen(t *testing.T) {
	kernels := append(usableKernels(), plain)
	want := kernels[slices.IndexFunc(kernels, func(k kernel) bool { return !k.onRequest })]
	got := choose(kernels, "")
	if got.name != want.name {
		t.Errorf("%s failed its self-check; %s is in use", want.name, got.name)
	}
	for _, k := range kernels {
		got := choose(kernels, k.name)
		if got.name != k.name {
			t.Errorf("asked for %s, got %s", k.name, got.name)
		}
	}
}

func TestSelfCheckNoticesAWrongKernel(t *testing.T) {
	wrong := plain
	wrong.accumulate = func(m *Moments, from, to int) { accumulatePlain(m, from+1, to) }
	if wrong.passes(selfCheck(plain)) {
		t.Error("a kernel that skips a period passed")
	}
}

func compilingKernel(t *testing.T, finish func(*jit.Builder) (*jit.Routine, error)) kernel {
	t.Helper()
	if active.compiler == nil {
		t.Skip("this build or processor has no compiler")
	}
	k := active
	k.warmUp, k.compiler = 0, &compiler{target: active.compiler.target, finish: finish}
	return k
}

func TestSelfCheckNoticesAWrongCompiler(t *testing.T) {
	routines, spoilt := 0, 0
	k := compilingKernel(t, func(b *jit.Builder) (*jit.Routine, error) {
		routines++
		if routines == spoilt {
			b = jit.NewBuilder(b.Target)
		}
		return b.Finish()
	})
	if !k.passes(selfCheck(plain)) || routines < 3 {
		t.Fatalf("the right compiler failed, or made only %d routines", routines)
	}
	// The first three are a resampling, straight code and moments.
	for spoilt = 1; spoilt <= 3; spoilt++ {
		routines = 0
		if k.passes(selfCheck(plain)) {
			t.Errorf("a compiler that leaves routine %d empty passed", spoilt)
		}
	}
}

// No processor is needed to see that the code for either target can be made.
func TestBothTargetsCompileEveryPrimitive(t *testing.T) {
	for _, target := range []jit.Target{jit.AVX2, jit.AVX512} {
		k, routines := plain, 0
		k.warmUp, k.compiler = 0, &compiler{target: target, finish: func(b *jit.Builder) (*jit.Routine, error) {
			if _, err := b.Code(); err != nil {
				t.Errorf("registers of %d bytes: %v", target.Bytes(), err)
			}
			routines++
			return nil, errors.ErrUnsupported
		}}
		selfCheck(k)
		if routines < 3 {
			t.Errorf("registers of %d bytes: only %d routines", target.Bytes(), routines)
		}
	}
}

func TestTheInterpreterRunsWhereCodeIsRefused(t *testing.T) {
	k := compilingKernel(t, func(*jit.Builder) (*jit.Routine, error) { return nil, errors.ErrUnsupported })
	if selfCheck(k) != selfCheck(plain) {
		t.Error("the results differ")
	}
	if k.passes(selfCheck(plain)) {
		t.Error("the kernel would still be called compiled")
	}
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
		name, _, _ := strings.Cut(function, "(")
		if strings.HasSuffix(name, "AVX2") {
			checked++
			register := upper.FindString(function)
			if register != "" {
				t.Errorf("%s uses %s", name, register)
			}
		}
	}
	if checked == 0 {
		t.Error("found no AVX2 kernel")
	}
}
