// Package selection searches for restrictions on cointegrating vectors, by the
// automated procedure of Omtzigt (2003, chapter 3):
//
//  1. A candidate is a space for one vector, spanned by some of the unit
//     vectors and the user's theory vectors.
//  2. Each candidate is tested with the other vectors free. Those that are not
//     rejected are kept, and numbered by falling p-value.
//  3. A kept list is extended by each kept candidate of higher number. If the
//     longer list is identifying it is tested, and may be kept in turn.
//  4. The kept lists that are also accepted at a second level are ranked: more
//     restrictions first, then the lower statistic.
//
// A [Design] says what to search, a [Catalog] holds all that does not depend on
// the data, and a [Searcher] goes through it for one sample after another.
package selection

import (
	"fmt"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// MaxLists is the size of the largest search, in lists of candidates.
const MaxLists = 200_000

// maxPool is the number of bits in a subset.
const maxPool = 64

// A Design is the set of hypotheses to search.
type Design struct {
	// P counts the variables and Q the rows of beta. A row after the first P
	// belongs to the restricted constant or trend.
	P, Q, Rank int
	// Theory is Q x n, or nil. Its columns join the unit vectors in the pool
	// from which candidates are made.
	Theory *mat.Dense
}

// A subset has bit i set if it includes vector i of the pool.
type subset = uint64

// A candidate is a space of at most q - r dimensions for one vector.
type candidate struct {
	members subset
	space   identify.Space
}

// candidates are ordered by dimension, then lexicographically.
type candidates struct {
	pool []identify.Space
	all  []candidate
	// spanning finds the candidate that an independent subset spans.
	spanning map[subset]int
}

// NewDesign returns the design for a model, or the reason why it cannot be
// searched. It builds no catalog, and so answers at once.
func NewDesign(m estimators.Model, rank int, theory formula.Space) (Design, error) {
	vectors, err := theory.Columns(m.BetaNames())
	if err != nil {
		return Design{}, setting.At("theory", err)
	}
	d := Design{P: m.P(), Q: m.Q(), Rank: rank, Theory: vectors}
	_, err = d.candidates()
	return d, err
}

// poolMatrix returns the Q unit vectors followed by the theory vectors, as columns.
func (d Design) poolMatrix() *mat.Dense {
	units := mat.NewDense(d.Q, d.Q, nil)
	for i := range d.Q {
		units.Set(i, i, 1)
	}
	if d.Theory == nil {
		return units
	}
	var pool mat.Dense
	pool.Augment(units, d.Theory)
	return &pool
}

func (d Design) lines() ([]identify.Space, error) {
	most := min(d.P, d.Q-1)
	if d.Rank < 1 || d.Rank > most {
		const cause = "there is nothing to select at rank %d: the search needs a rank from 1 to %d"
		return nil, setting.Wrong("model.rank", cause, d.Rank, most)
	}
	pool := d.poolMatrix()
	_, n := pool.Dims()
	lines := make([]identify.Space, n)
	for j := range lines {
		var err error
		lines[j], err = identify.NewSpace(pool.Slice(0, d.Q, j, j+1).(*mat.Dense))
		if err != nil {
			return nil, setting.Wrong(fmt.Sprint("theory.", j-d.Q), "a theory vector must be finite and not zero")
		}
	}
	return lines, nil
}

func (d Design) candidates() (candidates, error) {
	pool, err := d.lines()
	if err != nil {
		return candidates{}, err
	}
	// The unit vectors alone give a quick lower bound on the size.
	if err := d.checkSize(subsets(float64(d.Q), d.Q-d.Rank)-float64(d.Q-d.P), len(pool) > d.Q); err != nil {
		return candidates{}, err
	}
	n := subsets(float64(len(pool)), d.Q-d.Rank)
	if n > MaxLists {
		size := fmt.Sprintf("its %d unit and theory vectors form %s subsets", len(pool), count(n))
		return candidates{}, tooLarge(size)
	}
	if len(pool) > maxPool {
		const cause = "the search is too large: it has %d unit and theory vectors, and the limit is %d"
		return candidates{}, fmt.Errorf(cause, len(pool), maxPool)
	}
	c := candidates{pool: pool, spanning: map[subset]int{}}
	byClosure := map[subset]int{}
	for size := 1; size <= d.Q-d.Rank; size++ {
		for sets := combin.NewCombinationGenerator(len(pool), size); sets.Next(); {
			next := c.span(sets.Combination(nil))
			if next.space.Dim() < size {
				continue
			}
			// A span is known by the vectors of the pool that it contains.
			closure := c.closure(next, d.Q)
			if size == 1 && d.Q > d.P && closure>>d.P&1 == 1 {
				continue // the constant or trend alone is no relation
			}
			_, seen := byClosure[closure]
			if !seen {
				byClosure[closure] = len(c.all)
				c.all = append(c.all, next)
			}
			c.spanning[next.members] = byClosure[closure]
		}
	}
	return c, d.checkSize(float64(len(c.all)), false)
}

func (c *candidates) span(indices []int) candidate {
	var members subset
	lines := make([]identify.Space, len(indices))
	for j, i := range indices {
		members |= 1 << i
		lines[j] = c.pool[i]
	}
	return candidate{members, identify.Span(lines...)}
}

// closure returns the vectors of the pool, whose first q are unit vectors, that
// lie in the span of a candidate.
func (c *candidates) closure(of candidate, q int) subset {
	closure, first := of.members, 0
	if of.members>>q == 0 {
		first = q // unit vectors span no other unit vector
	}
	for i := first; i < len(c.pool); i++ {
		if closure>>i&1 == 0 && of.space.Contains(c.pool[i]) {
			closure |= 1 << i
		}
	}
	return closure
}

func (d Design) checkSize(candidates float64, atLeast bool) error {
	lists := subsets(candidates, d.Rank)
	if lists <= MaxLists {
		return nil
	}
	bound := ""
	if atLeast {
		bound = "at least "
	}
	const size = "at rank %d its %s candidates form %s hypotheses"
	return tooLarge(fmt.Sprintf(size, d.Rank, bound+count(candidates), bound+count(lists)))
}

func tooLarge(size string) error {
	const cause = "the search is too large: %s, and the limit is %d; use fewer variables or theory vectors"
	return fmt.Errorf(cause, size, MaxLists)
}

func count(n float64) string {
	if n < 1e12 {
		return fmt.Sprintf("%.0f", n)
	}
	return fmt.Sprintf("%.2g", min(n, math.MaxFloat64))
}

// subsets counts the ways to choose from 1 to most of n things.
func subsets(n float64, most int) float64 {
	total, ways := 0.0, 1.0
	for k := 1.0; k <= min(float64(most), n); k++ {
		ways = ways * (n - k + 1) / k
		total += ways
	}
	return total
}

// indices lists the members of a subset in increasing order.
func indices(s subset) []int {
	list := make([]int, 0, bits.OnesCount64(s))
	for ; s != 0; s &= s - 1 {
		list = append(list, bits.TrailingZeros64(s))
	}
	return list
}
