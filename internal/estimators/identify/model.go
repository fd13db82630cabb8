package identify

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Model is the set of cointegration spaces that some restrictions allow. It
// is immutable.
//
// Questions about the whole set are put to one generic member, whose
// coefficients are pseudo-random residues. An answer is wrong only if that
// member is a root of a polynomial of degree below q r, which has a chance of
// about q r in 10^19.
type Model struct {
	q, r   int
	spaces []Space
	beta   []vector
}

// NewModel returns the model of the restrictions, repaired as by [Repair].
func NewModel(q, r int, matrices []*mat.Dense) (Model, error) {
	spaces, err := readSpaces(q, r, matrices)
	if err == nil {
		spaces, err = repair(q, r, spaces)
	}
	if err != nil {
		return Model{}, err
	}
	return newModel(q, r, spaces), nil
}

// Identified returns the model of one to r spaces, each of at most q - r + 1
// dimensions, if they are generically identifying as they stand.
func Identified(r int, spaces []Space) (Model, bool) {
	_, fails := firstFailure(spaces)
	if fails {
		return Model{}, false
	}
	return newModel(spaces[0].rows(), r, slices.Clone(spaces)), true
}

// The generic member and the vectors drawn from it use separate streams.
const memberStream, drawStream = 1, 2

func newModel(q, r int, spaces []Space) Model {
	m := Model{q: q, r: r, spaces: spaces, beta: make([]vector, r)}
	random := rand.NewPCG(memberStream, memberStream)
	for i := range m.beta {
		m.beta[i] = make(vector, q)
		if i < len(spaces) {
			for _, column := range spaces[i].exact {
				m.beta[i].combine(1, random.Uint64()%prime, column)
			}
			continue
		}
		for j := range q {
			m.beta[i][j] = random.Uint64() % prime
		}
	}
	return m
}

// DF returns the number of overidentifying restrictions.
func (m Model) DF() int {
	df := 0
	for _, s := range m.spaces {
		df += m.q - m.r + 1 - s.Dim()
	}
	return df
}

// Implies reports whether m is nested in other, or is the same model: whether a
// generic cointegration space of m has a basis that obeys other.
func (m Model) Implies(other Model) bool {
	if m.q != other.q || m.r != other.r {
		return false
	}
	random := rand.NewPCG(drawStream, drawStream)
	drawn := newEchelon(m.r, m.r)
	basis := newEchelon(m.q, m.q+m.r)
	tagged, draw := make(vector, m.q+m.r), make(vector, m.r)
	for _, s := range other.spaces {
		// A combination of beta that vanishes against s lies in both spaces.
		// The tag records its coordinates in beta.
		basis.truncate(0)
		basis.addAll(s.exact)
		clear(draw)
		for i, b := range m.beta {
			clear(tagged[copy(tagged, b):])
			tagged[m.q+i] = 1
			if !basis.add(tagged) {
				draw.combine(1, random.Uint64()%prime, basis.reduce(tagged)[m.q:])
			}
		}
		if !drawn.add(draw) {
			return false
		}
	}
	return true
}

// Same reports whether m and other allow the same cointegration spaces.
func (m Model) Same(other Model) bool {
	return m.DF() == other.DF() && m.Implies(other)
}

// Meetings lists the subsets of a pool of at most 64 lines whose span meets a
// generic cointegration space of m, as bit masks. It covers subsets of up to
// q - r lines, since all larger spaces meet it, and leaves out those that do so
// without their last line. Equal models have equal lists.
func (m Model) Meetings(pool []Space) []uint64 {
	basis := newEchelon(m.q, m.q)
	basis.addAll(m.beta)
	// Work modulo beta, where a subset meets it if it is dependent.
	width := m.q - m.r
	reduced := make(vector, 0, len(pool)*width)
	for _, line := range pool {
		for i, x := range basis.reduce(line.exact[0]) {
			if !slices.Contains(basis.pivots, i) {
				reduced = append(reduced, x)
			}
		}
	}
	var meetings []uint64
	chosen := newEchelon(width, width)
	var extend func(subset uint64, from int)
	extend = func(subset uint64, from int) {
		size := chosen.rank()
		for i := from; i < len(pool); i++ {
			if !chosen.add(reduced[i*width:][:width]) {
				meetings = append(meetings, subset|1<<i)
			} else if size+1 < width {
				extend(subset|1<<i, i+1)
			}
			chosen.truncate(size)
		}
	}
	extend(0, 0)
	return meetings
}
