package lanes

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"sync"
)

// This file shares out moments among loops, so that each row that a loop loads
// serves many products. The interpreter needs rectangles of a fixed shape, and
// compiled code takes groups of any shape.

// openMoments is a symmetric matrix with the sums that no loop has taken yet.
type openMoments [][]*Vec

func newOpenMoments(wanted []Moment) openMoments {
	rows := 0
	for _, w := range wanted {
		rows = max(rows, w.Left+1, w.Right+1)
	}
	open := make(openMoments, rows)
	for i := range open {
		open[i] = make([]*Vec, rows)
	}
	for _, w := range wanted {
		open[w.Left][w.Right], open[w.Right][w.Left] = w.Sum, w.Sum
	}
	return open
}

// take closes a moment and returns its sum, or nil if it is not open.
func (open openMoments) take(left, right int) *Vec {
	sum := open[left][right]
	open[left][right], open[right][left] = nil, nil
	return sum
}

const tileLeft, tileRight = 3, 4

// rectangle names the rows of a tile, which has the product of each left row with each right one.
type rectangle struct{ left, right []int }

// greedyCover grows each rectangle from the first row that has open moments, by
// taking in turn the best partners for its left and for its right rows.
func greedyCover(wanted []Moment) (cover []rectangle) {
	open := newOpenMoments(wanted)
	for _, w := range wanted {
		for open[w.Left][w.Right] != nil {
			seed := []int{w.Left}
			right := open.bestPartners(seed, tileRight, nil)
			left := open.bestPartners(right, tileLeft, seed)
			right = open.bestPartners(left, tileRight, right[:1])
			for _, r := range right {
				for _, l := range left {
					open.take(l, r)
				}
			}
			cover = append(cover, rectangle{left: left, right: right})
		}
	}
	return cover
}

// bestPartners extends keep to n rows with those that share most open moments
// with the given ones. A pair that two of the chosen rows would both cover counts once.
func (open openMoments) bestPartners(given []int, n int, keep []int) []int {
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

// covers has the result of bestCover for each list of pairs, since the cells of
// a study mostly ask for the same ones.
var covers = struct {
	sync.Mutex
	known map[string][]rectangle
}{known: map[string][]rectangle{}}

// bestCover tries greedyCover from many starts, if the problem is small.
func bestCover(wanted []Moment) []rectangle {
	const effort, mostKnown = 20_000, 256
	var key []byte
	for _, w := range wanted {
		key = binary.AppendUvarint(key, uint64(w.Left))
		key = binary.AppendUvarint(key, uint64(w.Right))
	}
	covers.Lock()
	defer covers.Unlock()
	best, found := covers.known[string(key)]
	if found {
		return best
	}
	best = greedyCover(wanted)
	order, shuffle := slices.Clone(wanted), rand.New(rand.NewPCG(1, 1))
	for range min(effort/max(len(wanted), 1), len(wanted)) {
		shuffle.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		cover := greedyCover(order)
		if len(cover) < len(best) {
			best = cover
		}
	}
	if len(covers.known) == mostKnown {
		clear(covers.known)
	}
	covers.known[string(key)] = best
	return best
}

// groups divides the moments evenly into the fewest groups of at most so many.
func groups(wanted []Moment, most int) (all [][]Moment) {
	open, count := newOpenMoments(wanted), (len(wanted)+most-1)/most
	for k := range count {
		size := (k+1)*len(wanted)/count - k*len(wanted)/count
		var group []Moment
		var rows []int
		for len(group) < size {
			row, found := open.bestAddition(rows)
			if !found {
				break
			}
			rows = append(rows, row)
			for _, other := range rows {
				if len(group) < size && open[row][other] != nil {
					group = append(group, Moment{Left: row, Right: other, Sum: open.take(row, other)})
				}
			}
		}
		all = append(all, group)
	}
	return all
}

// bestAddition returns the row that has most open moments with the given rows
// and itself. If there is none, it is the first with any open moment.
func (open openMoments) bestAddition(rows []int) (best int, found bool) {
	most := 0
	for row, sums := range open {
		count := 0
		for _, other := range rows {
			if sums[other] != nil {
				count += 2
			}
		}
		if sums[row] != nil {
			count++
		}
		if count > most {
			best, most = row, count
		}
	}
	if most == 0 {
		best = slices.IndexFunc(open, func(sums []*Vec) bool {
			return slices.ContainsFunc(sums, func(sum *Vec) bool { return sum != nil })
		})
	}
	return best, best >= 0
}
