package selection

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/switching"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Rules are the levels of a search, and the length of its answer.
type Rules struct {
	// Keep is the level at which a hypothesis must stand to be extended, and
	// Accept the level at which it must also stand to be ranked.
	Keep, Accept float64
	// Best is the number of models to find.
	Best int
}

// DefaultRules are Omtzigt's.
var DefaultRules = Rules{Keep: 0.01, Accept: 0.05, Best: 5}

// Check reports the rules that make no sense, under their keys in a study.
func (r Rules) Check() error {
	level := func(key string, x float64) error {
		if x > 0 && x < 1 {
			return nil
		}
		return setting.Wrong(key, "must be between 0 and 1, as 0.05 is for 5%%, not %v", x)
	}
	return errors.Join(
		level("keep_level", r.Keep), level("level", r.Accept), setting.Between("top", r.Best, 1, MaxLists),
	)
}

// A Choice is a ranked model.
type Choice struct {
	DF        int
	LR, P     float64
	Converged bool

	list list
}

// A Result is the outcome of one search.
type Result struct {
	// Best has the leading distinct models in order. It is empty if every
	// hypothesis was rejected.
	Best []Choice
	// Fits counts the restricted fits that were needed, and Unconverged those
	// among them whose statistic may be too high.
	Fits, Unconverged int
}

// A Searcher holds the scratch space of searches. It serves one goroutine.
type Searcher struct {
	// Solver makes the restricted fits.
	Solver switching.Solver

	catalog *Catalog
	rules   Rules
	problem switching.Problem
	pValue  PValue
	result  Result

	fits []fit // by model
	// number is the place of each kept candidate by falling p-value, or rejected.
	number []int
	kept   []ranked
	open   []ranked
	best   []ranked

	ordered, prefix list
	key             []byte
	matrices        [][]*mat.Dense // by vector and by number of columns
	spaces          []*mat.Dense
}

const rejected = -1

// A fit holds a model's statistic if done, and otherwise a lower bound on it.
type fit struct {
	lr              float64
	done, converged bool
}

type ranked struct {
	model int
	value float64
}

func byValue(a, b ranked) int {
	return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.model, b.model))
}

// NewSearcher returns a Searcher that applies valid rules to the catalog.
func (c *Catalog) NewSearcher(rules Rules) *Searcher {
	s := &Searcher{
		catalog: c, rules: rules,
		fits: make([]fit, len(c.models)), number: make([]int, len(c.all)), matrices: make([][]*mat.Dense, c.Rank),
	}
	for i := range s.matrices {
		for columns := 1; columns <= c.Q-c.Rank; columns++ {
			s.matrices[i] = append(s.matrices[i], mat.NewDense(c.Q, columns, nil))
		}
	}
	return s
}

// Search ranks the models for one sample. It gives the answer of the procedure
// in the package comment, but goes from the most restricted models down, and
// fits only those that could still be among the best. It fails only if ctx ends.
func (s *Searcher) Search(ctx context.Context, problem switching.Problem, pValue PValue) (Result, error) {
	s.problem, s.pValue, s.result, s.best = problem, pValue, Result{}, s.best[:0]
	clear(s.fits)
	s.testSingles()
	for df := len(s.catalog.byDF) - 1; df > 0 && len(s.best) < s.rules.Best; df-- {
		s.rankLevel(ctx, df)
	}
	for _, b := range s.best {
		s.result.Best = append(s.result.Best, s.choice(b.model))
	}
	return s.result, ctx.Err()
}

// testSingles numbers the candidates that are kept. Large ones go first, since
// their statistics bound those of their subspaces.
func (s *Searcher) testSingles() {
	s.kept = s.kept[:0]
	for i := len(s.number) - 1; i >= 0; i-- {
		s.number[i] = rejected
		if s.stands(i, s.rules.Keep) {
			s.kept = append(s.kept, ranked{i, -s.pValue(s.fits[i].lr, s.catalog.models[i].df)})
		}
	}
	slices.SortFunc(s.kept, byValue)
	for place, k := range s.kept {
		s.number[k.model] = place
	}
}

// rankLevel adds to the best models those with the given degrees of freedom.
func (s *Searcher) rankLevel(ctx context.Context, df int) {
	level := max(s.rules.Keep, s.rules.Accept)
	s.open = s.open[:0]
	for _, m := range s.catalog.byDF[df] {
		if slices.ContainsFunc(s.catalog.models[m].lists, s.allKept) {
			s.open = append(s.open, ranked{m, s.bound(m)})
		}
	}
	slices.SortFunc(s.open, byValue)
	settled := len(s.best)
	for _, o := range s.open {
		full := len(s.best) == s.rules.Best
		if full && o.value > s.best[len(s.best)-1].value || s.pValue(o.value, df) < level || ctx.Err() != nil {
			return
		}
		if !slices.ContainsFunc(s.catalog.models[o.model].lists, s.reached) || !s.stands(o.model, level) {
			continue
		}
		s.best = append(s.best, ranked{o.model, s.fits[o.model].lr})
		slices.SortFunc(s.best[settled:], byValue)
		s.best = s.best[:min(len(s.best), s.rules.Best)]
	}
}

// bound returns a model's statistic, or a lower bound if it has not been fitted.
func (s *Searcher) bound(m int) float64 {
	f := &s.fits[m]
	if !f.done {
		for _, w := range s.catalog.models[m].wider {
			wider := s.fits[w]
			if wider.converged || !wider.done {
				f.lr = max(f.lr, wider.lr)
			}
		}
	}
	return f.lr
}

// stands reports whether a model is not rejected at the level.
func (s *Searcher) stands(m int, level float64) bool {
	model, f := &s.catalog.models[m], &s.fits[m]
	if !f.done {
		if s.pValue(s.bound(m), model.df) < level {
			return false
		}
		result := s.maximize(model.lists[0])
		*f = fit{result.LR, true, result.Converged}
		s.result.Fits++
		if !result.Converged {
			s.result.Unconverged++
		}
	}
	return s.pValue(f.lr, model.df) >= level
}

func (s *Searcher) maximize(l list) switching.Result {
	return s.Solver.Maximize(s.problem, s.spacesOf(l))
}

// spacesOf returns the matrices of a list, which the next call overwrites.
func (s *Searcher) spacesOf(l list) []*mat.Dense {
	s.spaces = s.spaces[:0]
	for i, number := range l {
		candidate := &s.catalog.all[number]
		h := s.matrices[i][candidate.space.Dim()-1]
		s.catalog.fill(h, candidate.members)
		s.spaces = append(s.spaces, h)
	}
	return s.spaces
}

func (s *Searcher) allKept(l list) bool {
	for _, candidate := range l {
		if s.number[candidate] == rejected {
			return false
		}
	}
	return true
}

// reached reports whether the stepwise procedure would test a list: whether its
// members were kept, and so was each list on the way to it.
func (s *Searcher) reached(l list) bool {
	if !s.allKept(l) {
		return false
	}
	s.ordered = append(s.ordered[:0], l...)
	slices.SortFunc(s.ordered, s.byNumber)
	for length := 2; length < len(l); length++ {
		s.prefix = append(s.prefix[:0], s.ordered[:length]...)
		slices.Sort(s.prefix)
		s.key = s.prefix.appendKey(s.key[:0])
		if !s.stands(s.catalog.modelOf[listKey(s.key)], s.rules.Keep) {
			return false
		}
	}
	return true
}

func (s *Searcher) byNumber(a, b int) int { return cmp.Compare(s.number[a], s.number[b]) }

// choice states a model by its first list that was reached.
func (s *Searcher) choice(m int) Choice {
	model, f := &s.catalog.models[m], s.fits[m]
	l := model.lists[slices.IndexFunc(model.lists, s.reached)]
	return Choice{DF: model.df, LR: f.lr, P: s.pValue(f.lr, model.df), Converged: f.converged, list: l}
}
