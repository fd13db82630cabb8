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
	window  Matrix
	periods int
	wanted  []Moment
	produce func(from, to int)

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
	p.MomentsAsProduced(window, periods, wanted, func(int, int) {})
}

// MomentsAsProduced is Moments for periods that have yet to be written. It calls
// produce for each stretch of them in turn, and sums the stretch while it is in the cache.
func (p *Program) MomentsAsProduced(window Matrix, periods int, wanted []Moment, produce func(from, to int)) {
	if periods > 0 {
		window.requireInside()
		window.In(periods - 1).requireInside()
	}
	for _, w := range wanted {
		if min(w.Left, w.Right) < 0 || max(w.Left, w.Right) >= window.Rows {
			panic("lanes: a moment lies outside its window")
		}
	}
	m := &Moments{window: window, periods: periods, wanted: slices.Clone(wanted), produce: produce}
	p.Call(m.run)
}

// stretch is how many periods all sums go through before the next ones, so that
// those periods stay in the cache. It changes no bit.
const stretch = 20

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
	for from := 0; from < m.periods; from += stretch {
		to := min(from+stretch, m.periods)
		m.produce(from, to)
		if m.compiled != nil {
			m.compiled(from, to)
		} else if len(m.tiles) > 0 {
			active.accumulate(m, from, to)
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
