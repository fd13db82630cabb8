package selection

import (
	"encoding/binary"
	"hash/fnv"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/identify"
)

// A Catalog holds every identifying list of a design's candidates, grouped into
// distinct models. It is immutable, and may serve many Searchers at once.
type Catalog struct {
	Design
	candidates
	vectors *mat.Dense // the pool
	// models begins with one model for each candidate alone.
	models []model
	// byDF lists the models that have each number of degrees of freedom.
	byDF [][]int
	// modelOf finds the model of a list that a longer one can extend.
	modelOf map[listKey]int
}

// A list holds the numbers of some candidates, in increasing order.
type list []int

type listKey string

func (l list) appendKey(key []byte) []byte {
	for _, candidate := range l {
		key = binary.AppendUvarint(key, uint64(candidate))
	}
	return key
}

type model struct {
	df int
	// lists state the model in different ways. The first is the one fitted.
	lists []list
	// wider has some candidates that the model implies. Its statistic is at
	// least as large as each of theirs.
	wider []int
}

// NewCatalog enumerates a design.
func NewCatalog(d Design) (*Catalog, error) {
	candidates, err := d.candidates()
	if err != nil {
		return nil, err
	}
	c := &Catalog{
		Design: d, candidates: candidates, vectors: d.poolMatrix(),
		byDF: make([][]int, d.Rank*(d.Q-d.Rank)+1), modelOf: map[listKey]int{},
	}
	var level []list
	for i, single := range c.all {
		level = append(level, list{i})
		var larger []subset
		for j := range c.pool {
			if single.members>>j&1 == 0 {
				larger = append(larger, single.members|1<<j)
			}
		}
		c.add(model{d.Q - d.Rank + 1 - single.space.Dim(), []list{level[i]}, c.spannedBy(larger)})
	}
	// No longer list is the same model as a single candidate, under which only
	// one direction of the cointegration space lies in so small a space.
	alike := map[uint64][]int{}
	for length := 2; length <= d.Rank; length++ {
		var longer []list
		for _, shorter := range level {
			for next := shorter[length-2] + 1; next < len(c.all); next++ {
				l := append(slices.Clip(shorter), next)
				exact, ok := c.exact(l)
				if !ok {
					continue
				}
				m := c.file(l, exact, alike)
				if length < d.Rank {
					c.modelOf[listKey(l.appendKey(nil))] = m
					longer = append(longer, l)
				}
			}
		}
		level = longer
	}
	return c, nil
}

// Models counts the distinct models.
func (c *Catalog) Models() int { return len(c.models) }

func (c *Catalog) add(m model) int {
	c.byDF[m.df] = append(c.byDF[m.df], len(c.models))
	c.models = append(c.models, m)
	return len(c.models) - 1
}

// exact returns the model of a list, if the list is identifying.
func (c *Catalog) exact(l list) (identify.Model, bool) {
	spaces := make([]identify.Space, len(l))
	for i, candidate := range l {
		spaces[i] = c.all[candidate].space
	}
	return identify.Identified(c.Rank, spaces)
}

// file puts a list with its model, which may be new. Equal models meet the same
// subsets of the pool, so only models that are alike in this need be compared.
func (c *Catalog) file(l list, exact identify.Model, alike map[uint64][]int) int {
	meetings := exact.Meetings(c.pool)
	hash := fnv.New64a()
	// Writing to a hash cannot fail.
	_ = binary.Write(hash, binary.LittleEndian, meetings)
	key := hash.Sum64()
	for _, m := range alike[key] {
		other, _ := c.exact(c.models[m].lists[0])
		if exact.Same(other) {
			c.models[m].lists = append(c.models[m].lists, l)
			return m
		}
	}
	m := c.add(model{df: exact.DF(), lists: []list{l}, wider: c.spannedBy(smallest(meetings))})
	alike[key] = append(alike[key], m)
	return m
}

// spannedBy returns the candidates that any of the subsets span.
func (c *Catalog) spannedBy(subsets []subset) []int {
	var found []int
	for _, s := range subsets {
		candidate, ok := c.spanning[s]
		if ok && !slices.Contains(found, candidate) {
			found = append(found, candidate)
		}
	}
	return found
}

// smallest returns the subsets that contain none of the others.
func smallest(subsets []subset) []subset {
	var kept []subset
	for _, s := range slices.Sorted(slices.Values(subsets)) {
		if !slices.ContainsFunc(kept, func(part subset) bool { return part&s == part }) {
			kept = append(kept, s)
		}
	}
	return kept
}

// fill writes the columns of a candidate into h, which has that many.
func (c *Catalog) fill(h *mat.Dense, members subset) {
	for j := 0; members != 0; j, members = j+1, members&(members-1) {
		for i := range c.Q {
			h.Set(i, j, c.vectors.At(i, bits.TrailingZeros64(members)))
		}
	}
}
