package replicate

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
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/selection"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// automatedSelection runs Omtzigt's (2003, chapter 3) search on each sample, and
// compares the models that it ranks first with the true restrictions.
type automatedSelection struct {
	Model      ModelSettings        `json:"model" doc:"Keys that replace those of the study's model."`
	Hypothesis inference.Hypothesis `json:"hypothesis" doc:"The true restrictions, as vectors, known or beta, in place of the study's hypothesis."`
	Theory     formula.Space        `json:"theory,omitempty" doc:"Vectors from theory, which the search combines with single variables."`
	KeepLevel  float64              `json:"keep_level" doc:"The level at which a hypothesis must stand to be combined with others. The default is 0.01."`
	Level      float64              `json:"level" default:"level" doc:"The level at which a model must stand to be ranked. The default is the first of the study's levels."`
	Top        int                  `json:"top" doc:"The number of models that are ranked. The default is 5, which gives the measure in_top5."`
	Correction selection.Correction `json:"correction" doc:"A small-sample correction of every test in the search. The default is none."`
}

func newSelection() Method {
	rules := selection.DefaultRules
	return &automatedSelection{KeepLevel: rules.Keep, Level: rules.Accept, Top: rules.Best, Correction: selection.Uncorrected}
}

func (m *automatedSelection) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model)
	if err != nil {
		return Analysis{}, err
	}
	rank, err := model.Rank(1)
	if err != nil {
		return Analysis{}, err
	}
	rules := selection.Rules{Keep: m.KeepLevel, Accept: m.Level, Best: m.Top}
	design, errDesign := selection.NewDesign(model.Model, rank, m.Theory)
	spaces, errTruth := trueSpaces(m.Hypothesis, model.Model, rank)
	if err := errors.Join(errDesign, setting.At("hypothesis", errTruth), rules.Check(), setting.At("correction", m.Correction.Check(model.Model))); err != nil {
		return Analysis{}, err
	}
	truth, err := identify.NewModel(design.Q, rank, spaces)
	if err != nil {
		return Analysis{}, setting.At("hypothesis", err)
	}
	var catalog *selection.Catalog
	var searcher *selection.Searcher
	compute := func(r *Replication, out []float64) (err error) {
		if searcher == nil {
			if catalog, err = catalogOf(design); err != nil {
				return err
			}
			searcher = catalog.NewSearcher(rules)
		}
		fit, err := model.Fit(model.Window.Sample(r))
		if err != nil {
			return err
		}
		pValue, err := m.Correction.PValue(fit, rank)
		if err != nil {
			return err
		}
		problem := fit.Canonical(rank)
		result, err := searcher.Search(r.Context, problem, pValue)
		if err != nil {
			return err
		}
		class, place := catalog.Recovery(result, truth)
		direct := searcher.Solver.Maximize(problem, spaces)
		p := pValue(direct.LR, truth.DF())
		out[0], out[1], out[2] = float64(class), indicator(place > 0), indicator(p >= m.Level)
		out[3], out[4] = indicator(result.Unconverged > 0 || !direct.Converged), float64(result.Fits)
		if r.Notes != nil {
			for i, best := range result.Best {
				fmt.Fprintf(r.Notes, "model %d: LR %.4f, df %d, p-value %.4f, %s\n", i+1, best.LR, best.DF, best.P, catalog.Hypothesis(best, model.BetaNames()))
			}
			fmt.Fprintf(r.Notes, "true model: LR %.4f, df %d, p-value %.4f\n", direct.LR, truth.DF(), p)
		}
		return nil
	}
	return Analysis{Compute: compute, Quantities: []plan.Quantity{
		{Kind: plan.Choice, Level: m.Level, Classes: []string{"class_a", "class_b", "class_c", "class_d", "class_e", "class_f", "class_g"}},
		{Kind: plan.Event, Main: true, Level: m.Level, Measure: plan.Measure(fmt.Sprint("in_top", m.Top))},
		{Kind: plan.Event, Main: true, Level: m.Level, Measure: "true_accepted"},
		{Kind: plan.Event, Main: true, Level: m.Level, Measure: "unconverged"},
		{Kind: plan.Number, Measure: "fits"},
	}}, nil
}

// trueSpaces states restrictions on beta as an identified space for each vector.
func trueSpaces(h inference.Hypothesis, m estimators.Model, rank int) ([]*mat.Dense, error) {
	if kinds := min(len(h.Known), 1) + min(len(h.Beta), 1) + min(len(h.Vectors), 1); kinds != 1 || h.Rank != nil || len(h.Alpha) > 0 {
		return nil, errors.New("the search is judged against the true restrictions on beta: state them by one of vectors, known and beta, without rank or alpha")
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
	if c := catalogs.byDesign[key].Value(); c != nil {
		return c, nil
	}
	c, err := selection.NewCatalog(d)
	catalogs.byDesign[key] = weak.Make(c)
	return c, err
}
