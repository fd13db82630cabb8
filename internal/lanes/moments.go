package lanes

import (
	"cmp"
	"slices"
)

// Moment asks for the sum over periods of the product of two rows of a window.
type Moment struct {
	Left, Right int
	Sum         *Vec
}

// Moments computes a fixed set of moments. It takes a few at a time, whose sums
// stay in registers while the periods pass. Each is summed in the order of the
// periods, so its bits do not depend on the others.
type Moments struct {
	window Matrix
	// The window lies within its matrix from period first up to but excluding end.
	first, end int
	periods    int
	wanted     []Moment
	produce    Producer

	// tiles are for the interpreter. The products of a tile that nobody asked for go to spare.
	tiles []tile
	spare Vec

	usage usage
	// compiled adds the products of some periods in place of the interpreter, if it is set.
	compiled func(from, to int)
}

// tile is read by the assembly. Rows are distances in bytes from the window's start.
type tile struct {
	left  [tileLeft]int
	right [tileRight]int
	sums  [tileLeft * tileRight]*Vec
}

// Moments appends a step that sets each moment to its sum over the given
// number of periods. The window is a moving column. No pair of rows may be asked
// for twice, and no sum may lie in the window.
func (p *Program) Moments(window Matrix, periods int, wanted []Moment) {
	if periods > 0 {
		window.In(periods - 1).requireInside()
	}
	p.MomentsAsProduced(window, periods, wanted, func(from, _ int) int { return from })
}

// Producer writes the periods from from up to but excluding to, and returns the
// period of a window in which the first of them then stands.
type Producer func(from, to int) (at int)

// MomentsAsProduced is Moments for periods that have yet to be written. It calls
// produce for each Stretch of them in turn, and sums that while it is in the cache.
func (p *Program) MomentsAsProduced(window Matrix, periods int, wanted []Moment, produce Producer) {
	window.requireInside()
	for _, w := range wanted {
		if min(w.Left, w.Right) < 0 || max(w.Left, w.Right) >= window.Rows {
			panic("lanes: a moment lies outside its window")
		}
	}
	m := &Moments{window: window, periods: periods, wanted: slices.Clone(wanted), produce: produce}
	m.first, m.end = window.periods()
	p.Call(m.run)
}

// Stretch is how many periods all sums go through before the next ones, so that
// those periods stay in the cache. It changes no bit.
const Stretch = 20

func (m *Moments) run(int) {
	if m.usage.turnsHot(m.periods) {
		m.optimise()
	}
	if m.compiled == nil && m.tiles == nil {
		m.setTiles(greedyCover(m.wanted))
	}
	for _, w := range m.wanted {
		*w.Sum = Vec{}
	}
	for from := 0; from < m.periods; from += Stretch {
		count := min(Stretch, m.periods-from)
		at := m.produce(from, from+count)
		if at < m.first || at+count > m.end {
			panic("lanes: the run goes beyond its data")
		}
		if m.compiled != nil {
			m.compiled(at, at+count)
		} else if len(m.tiles) > 0 {
			active.accumulate(m, at, at+count)
		}
	}
}

// optimise compiles the sums, or failing that looks for fewer tiles.
func (m *Moments) optimise() {
	if active.compiler != nil {
		m.compiled = active.compiler.moments(m)
	}
	if m.compiled == nil {
		m.setTiles(bestCover(m.wanted))
	}
}

func (m *Moments) setTiles(cover []rectangle) {
	open, rowBytes := newOpenMoments(m.wanted), m.window.down*vecBytes
	m.tiles = make([]tile, len(cover))
	for k, r := range cover {
		t := &m.tiles[k]
		for j, right := range r.right {
			for i, left := range r.left {
				t.left[i], t.right[j] = left*rowBytes, right*rowBytes
				t.sums[j*tileLeft+i] = cmp.Or(open.take(left, right), &m.spare)
			}
		}
	}
}
