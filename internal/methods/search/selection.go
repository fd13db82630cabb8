// Package search has Omtzigt's automated search for restrictions on beta, as a method.
package search

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"weak"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/selection"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Selection runs Omtzigt's (2003, chapter 3) search on each sample, and
// compares the models that it ranks first with the true restrictions.
type Selection struct {
	Model      method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	Hypothesis inference.Hypothesis `json:"hypothesis" doc:"The true restrictions, as vectors, known or beta."`

	Theory formula.Space `json:"theory,omitempty" doc:"Vectors from theory, which are combined with single variables."`

	KeepLevel float64 `json:"keep_level" doc:"At which a hypothesis must stand to be combined. The default is 0.01."`

	Level float64 `json:"level" default:"level" doc:"At which a model must stand to be ranked."`
	Top   int     `json:"top" doc:"The number of models that are ranked. The default is 5, which gives in_top5."`

	Correction selection.Correction `json:"correction" doc:"A small-sample correction of every test in the search."`
}

// NewSelection returns the method with its default settings.
func NewSelection() method.Method {
	rules := selection.DefaultRules
	return &Selection{KeepLevel: rules.Keep, Level: rules.Accept, Top: rules.Best, Correction: selection.Uncorrected}
}

// Prepare implements method.Method.
func (m *Selection) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, m.prepare)
}

// search is the search in one model, with its results.
type search struct {
	*Selection
	model  *method.Model
	rules  selection.Rules
	design selection.Design
	// spaces state the truth.
	spaces []*mat.Dense
	truth  identify.Model
	// The catalog and the searcher are made for the first sample.
	catalog  *selection.Catalog
	searcher *selection.Searcher

	class, inTop, trueAccepted, unconverged, fits *method.Result
}

func (m *Selection) prepare(model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	rank, err := model.Rank(1)
	if err != nil {
		return a, err
	}
	s := &search{Selection: m, model: model, rules: selection.Rules{Keep: m.KeepLevel, Accept: m.Level, Best: m.Top}}
	var errDesign, errTruth error
	s.design, errDesign = selection.NewDesign(model.Model, rank, m.Theory)
	s.spaces, errTruth = trueSpaces(m.Hypothesis, model.Model, rank)
	errCorrection := setting.At("correction", m.Correction.Check(model.Model))
	if err := errors.Join(errDesign, setting.At("hypothesis", errTruth), s.rules.Check(), errCorrection); err != nil {
		return a, err
	}
	s.truth, err = identify.NewModel(s.design.Q, rank, s.spaces)
	event := func(measure string) *method.Result {
		return a.Add(plan.Quantity{Kind: plan.Event, Main: true, Level: m.Level, Measure: plan.Measure(measure)})
	}
	s.class = a.Choice([]string{"class_a", "class_b", "class_c", "class_d", "class_e", "class_f", "class_g"}, m.Level)
	s.inTop = event(fmt.Sprint("in_top", m.Top))
	s.trueAccepted = event("true_accepted")
	s.unconverged = event(string(method.Unconverged))
	s.fits = a.Number("fits")
	a.Compute = s.compute
	return a, setting.At("hypothesis", err)
}

func (s *search) compute(r *method.Replication) (err error) {
	if s.searcher == nil {
		s.catalog, err = catalogOf(s.design)
		if err != nil {
			return err
		}
		s.searcher = s.catalog.NewSearcher(s.rules)
	}
	fit, err := s.model.Fit(s.model.Rows(r))
	if err != nil {
		return err
	}
	pValue, err := s.Correction.PValue(fit, s.design.Rank)
	if err != nil {
		return err
	}
	problem := fit.Canonical(s.design.Rank)
	found, err := s.searcher.Search(r.Context, problem, pValue)
	if err != nil {
		return err
	}
	class, place := s.catalog.Recovery(found, s.truth)
	direct := s.searcher.Solver.Maximize(problem, s.spaces)
	p := pValue(direct.LR, s.truth.DF())
	s.class.Value, s.fits.Value = float64(class), float64(found.Fits)
	s.inTop.Mark(place > 0)
	s.trueAccepted.Mark(p >= s.Level)
	s.unconverged.Mark(found.Unconverged > 0 || !direct.Converged)
	if r.Notes != nil {
		for i, best := range found.Best {
			hypothesis := s.catalog.Hypothesis(best, s.model.BetaNames())
			r.Notef("model %d: LR %.4f, df %d, p-value %.4f, %s", i+1, best.LR, best.DF, best.P, hypothesis)
		}
		r.Notef("true model: LR %.4f, df %d, p-value %.4f", direct.LR, s.truth.DF(), p)
	}
	return nil
}

// trueSpaces states restrictions on beta as an identified space for each vector.
func trueSpaces(h inference.Hypothesis, m estimators.Model, rank int) ([]*mat.Dense, error) {
	if h.FormsOnBeta() != 1 || h.Rank != nil || len(h.Alpha) > 0 {
		return nil, errors.New("the search is judged against the true restrictions on beta: " +
			"state them by one of vectors, known and beta, without rank or alpha")
	}
	r, err := h.Restriction(m, rank)
	if err != nil || r.Vectors != nil {
		return r.Vectors, err
	}
	var spaces []*mat.Dense
	for j := range estimators.Width(r.Known) {
		spaces = append(spaces, mat.DenseCopyOf(r.Known.ColView(j)))
	}
	if r.Beta != nil {
		spaces = slices.Repeat([]*mat.Dense{r.Beta}, rank)
	}
	spaces, _, err = identify.Repair(m.Q(), rank, spaces)
	return spaces, err
}

// catalogs lets all threads, and all cells with the same design, share one
// catalog for as long as any of them uses it.
var catalogs = struct {
	sync.Mutex
	byDesign map[string]weak.Pointer[selection.Catalog]
}{byDesign: map[string]weak.Pointer[selection.Catalog]{}}

func catalogOf(d selection.Design) (*selection.Catalog, error) {
	key := fmt.Sprint(d.P, d.Q, d.Rank, d.Theory)
	catalogs.Lock()
	defer catalogs.Unlock()
	c := catalogs.byDesign[key].Value()
	if c != nil {
		return c, nil
	}
	c, err := selection.NewCatalog(d)
	catalogs.byDesign[key] = weak.Make(c)
	return c, err
}
