package lanes

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// Moment asks for the sum over periods of the product of two rows of a window.
type Moment struct {
	Left, Right int
	Sum         *Vec
}

// Moments computes a fixed set of moments. It covers them with tiles of
// tileLeft x tileRight rows, whose sums stay in registers while the periods pass.
type Moments struct {
	window  Matrix
	periods int
	tiles   []tile
	// spare takes the products of a tile that nobody asked for.
	spare Vec
}

const tileLeft, tileRight = 3, 4

// tile is read by the assembly. Rows are distances in bytes from the window's start.
type tile struct {
	left  [tileLeft]int
	right [tileRight]int
	sums  [tileLeft * tileRight]*Vec
}

// Moments appends a step that sets each moment to its sum over the given
// number of periods. The window is a moving column. No pair of rows may be asked for twice.
func (p *Program) Moments(window Matrix, periods int, wanted []Moment) {
	_ = window.In(periods-1).At(window.Rows-1, 0)
	m := &Moments{window: window, periods: periods}
	open := make([][]*Vec, window.Rows)
	for i := range open {
		open[i] = make([]*Vec, window.Rows)
	}
	// The greedy cover depends on where it starts, so a small problem tries many
	// starts. No sum depends on the tile that it is in.
	const effort = 20_000
	var fewest []tile
	order, shuffle := slices.Clone(wanted), rand.New(rand.NewPCG(1, 1))
	for range 1 + min(effort/max(len(wanted), 1), len(wanted)) {
		m.tiles = nil
		for _, w := range order {
			open[w.Left][w.Right], open[w.Right][w.Left] = w.Sum, w.Sum
		}
		for _, w := range order {
			for open[w.Left][w.Right] != nil {
				m.addTile(open, w.Left)
			}
		}
		if fewest == nil || len(m.tiles) < len(fewest) {
			fewest = m.tiles
		}
		shuffle.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
	m.tiles = fewest
	p.Call(m.run)
}

// addTile grows a tile from one row that has open moments, by taking in turn
// the best partners for its left and for its right rows.
func (m *Moments) addTile(open [][]*Vec, seed int) {
	right := bestPartners(open, []int{seed}, tileRight, nil)
	left := bestPartners(open, right, tileLeft, []int{seed})
	right = bestPartners(open, left, tileRight, right[:1])
	var t tile
	for j, r := range right {
		t.right[j] = r * m.window.down * vecBytes
		for i, l := range left {
			t.left[i] = l * m.window.down * vecBytes
			t.sums[j*tileLeft+i] = cmp.Or(open[l][r], &m.spare)
			open[l][r], open[r][l] = nil, nil
		}
	}
	m.tiles = append(m.tiles, t)
}

// bestPartners extends keep to n rows with those that share most open moments
// with the given ones. A pair that two of the chosen rows would both cover counts once.
func bestPartners(open [][]*Vec, given []int, n int, keep []int) []int {
	chosen := slices.Clone(keep)
	for len(chosen) < n {
		best, most := given[0], 0
		for row := range open {
			if slices.Contains(chosen, row) {
				continue
			}
			count := 0
			for _, g := range given {
				if open[row][g] != nil && (!slices.Contains(chosen, g) || !slices.Contains(given, row)) {
					count++
				}
			}
			if count > most {
				best, most = row, count
			}
		}
		chosen = append(chosen, best)
	}
	return chosen
}

// stretch is how many periods all tiles go through before the next ones, so
// that those periods stay in the cache. It changes no bit.
const stretch = 25

func (m *Moments) run(int) {
	if len(m.tiles) == 0 {
		return
	}
	for k := range m.tiles {
		for _, sum := range m.tiles[k].sums {
			*sum = Vec{}
		}
	}
	for from := 0; from < m.periods; from += stretch {
		active.accumulate(m, from, min(from+stretch, m.periods))
	}
}
