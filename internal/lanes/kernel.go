package lanes

import "math"

// kernel is one way to carry out the primitives.
type kernel struct {
	name       string
	run        func(s *segment, from, to int)
	accumulate func(m *Moments, from, to int)
}

var twins = kernel{"go", runTwins, accumulateTwin}

// active is the widest kernel that the processor has and that agrees with the twins.
var active kernel

func init() {
	active = twins
	want := selfCheck()
	for _, active = range vectorKernels() {
		if selfCheck() == want {
			return
		}
	}
	active = twins
}

// Kernel names the instructions in use: avx512, avx2 or go.
func Kernel() string { return active.name }

// selfCheck digests a run of every primitive, in every block size, on the active kernel.
func selfCheck() uint64 {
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

	var moving, p Program
	moving.Gather(result(rows, periods).Period(0), data, picks)
	moving.RunPeriods(0, periods)
	for n := 1; n <= rows; n++ {
		a := data.RowRange(0, n)
		p.MulAdd(result(n, 1), a.Col(0), a, data.Row(0).T())
		p.MulSub(result(n, 1), a.Col(1), a, data.Row(1).T())
	}
	x, y, z := data.Col(0), data.Col(1), result(rows, 5)
	p.Add(z.Col(0), x, y)
	p.Div(z.Col(1), x, y)
	p.Scale(z.Col(2), x, x)
	p.Sqrt(z.Col(3), z.Col(2))
	var wanted []Moment
	sums := result(rows, rows)
	for i := range rows {
		for j := range i + 1 {
			wanted = append(wanted, Moment{i, j, sums.At(i, j)})
		}
	}
	p.Moments(data.Period(0), periods, wanted)
	tall := result(rows, 3)
	p.Copy(tall, data.ColRange(0, 3))
	results = append(results, p.Singular(tall, 2, true))
	p.Run()

	var digest uint64
	for _, m := range results {
		for i := range m.data {
			for _, x := range &m.data[i] {
				digest = (digest^digest>>29)*1099511628211 + math.Float64bits(x)
			}
		}
	}
	return digest
}
