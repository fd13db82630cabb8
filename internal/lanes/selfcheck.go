package lanes

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/lanes/jit"
)

// passes reports whether the kernel's interpreter gives the digest that is
// wanted, and whether its compiler, if it has one, may run code and does so too.
func (k kernel) passes(want uint64) bool {
	k.warmUp = math.MaxInt
	if selfCheck(k) != want {
		return false
	}
	if k.compiler == nil {
		return true
	}
	refused, finish := false, k.compiler.finish
	watched := func(b *jit.Builder) (*jit.Routine, error) {
		routine, err := finish(b)
		refused = refused || err != nil
		return routine, err
	}
	k.warmUp, k.compiler = 0, &compiler{target: k.compiler.target, finish: watched}
	return selfCheck(k) == want && !refused
}

// selfCheck digests a run of every primitive, in every block size, on a kernel.
func selfCheck(k kernel) uint64 {
	defer func(before kernel) { active = before }(active)
	active = k

	const rows, periods = 7, 6
	data := NewMatrix(rows, periods)
	picks := make([]Picks, periods)
	state := uint64(1)
	for i := range data.data {
		for l := range Width {
			state = state*6364136223846793005 + 1442695040888963407
			data.data[i][l] = float64(int64(state)>>11) / (1 << 52)
			picks[i%periods][l] = uint32(state >> 61)
		}
	}
	var results []Matrix
	result := func(rows, cols int) Matrix {
		results = append(results, NewMatrix(rows, cols))
		return results[len(results)-1]
	}

	var gather, resample, p Program
	gather.Gather(result(rows, periods).Period(0), data, picks)
	gather.RunPeriods(0, periods)
	table := NewTable(rows, periods)
	resample.Put(table, data.Period(0))
	resample.Pick(result(rows, periods).Period(0), table, picks)
	resample.RunPeriods(1, periods)
	for n := 1; n <= rows; n++ {
		a := data.RowRange(0, n)
		p.MulAdd(result(n, 1), a.Col(0), a, data.Row(0).T())
		p.MulSub(result(n, 1), a.Col(1), a, data.Row(1).T())
	}
	x, y, z := data.Col(0), data.Col(1), result(rows, 4)
	p.Add(z.Col(0), x, y)
	p.Div(z.Col(1), x, y)
	p.Scale(z.Col(2), x, x)
	p.Sqrt(z.Col(3), z.Col(2))
	var wanted []Moment
	sums := result(rows, rows)
	for i := range rows {
		for j := range i + 1 {
			wanted = append(wanted, Moment{Left: i, Right: j, Sum: sums.At(i, j)})
		}
	}
	p.Moments(data.Period(0), periods, wanted)
	tall := result(rows, 3)
	p.Copy(tall, data.ColRange(0, 3))
	results = append(results, p.Singular(tall, 2, true))
	p.Run()
	return digest(results)
}

func digest(matrices []Matrix) (sum uint64) {
	for _, m := range matrices {
		for i := range m.data {
			for _, x := range &m.data[i] {
				sum = (sum^sum>>29)*1099511628211 + math.Float64bits(x)
			}
		}
	}
	return sum
}
