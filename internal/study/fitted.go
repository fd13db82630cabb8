package study

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// fitted is a process that is estimated from the user's data. It continues the
// data's first rows, and its t = 1 is the first period of the regression.
type fitted struct {
	Data          string                   `json:"data" required:"true" short:"true" doc:"A CSV file, from the study's folder."`
	Columns       []string                 `json:"columns" doc:"The series, in order. The default is all that are numeric."`
	Lags          int                      `json:"lags" doc:"Lags in levels. The default is that of the study's model."`
	Deterministic estimators.Deterministic `json:"deterministic" doc:"The deterministic terms. The default is that of the study's model."`
	Rank          *int                     `json:"rank" doc:"The cointegrating rank. The default is that of the hypothesis here, or of the study's model."`
	Seasons       int                      `json:"seasons" doc:"Periods in a year, for centred seasonal dummies. The default is that of the study's model."`
	Hypothesis    inference.Hypothesis     `json:"hypothesis" doc:"A null under which the process is estimated, so that it is true."`
	Errors        dgp.Errors               `json:"errors" doc:"The distribution of the errors, whose covariance is the estimated one."`
}

// fit is what a fitted process comes to.
type fit struct {
	vecm         *dgp.VECM
	initial      map[string][]float64
	observations int
	err          error
}

// newFitted has the defaults that a model gives.
func newFitted(m replicate.ModelSettings) *fitted {
	return &fitted{Lags: m.Lags, Deterministic: m.Deterministic, Rank: m.Rank, Seasons: m.Seasons}
}

// mentionDefaults counts the parameters in the keys that a fitted process takes
// from the model among its own, so that different processes get different streams.
func mentionDefaults(d document.Decoder, own, model *document.Node) {
	d.Faults = &document.Faults{} // they are reported where the settings are decoded
	own = d.Resolve(own)
	for _, key := range []string{"lags", "deterministic", "rank", "seasons"} {
		if d.Resolve(own.Get(key)).Empty() && d.Resolve(d.Resolve(own.Get("hypothesis")).Get(key)).Empty() {
			d.Resolve(d.Resolve(model).Get(key))
		}
	}
}

// applyFitted puts the estimates in the settings, so that they travel in the plan.
func (l *loader) applyFitted(f *fitted, s *dgp.Settings) error {
	if s.Sources != (dgp.Sources{}) {
		return setting.Wrong("fitted", "the process is also given in another way; keep one of the two")
	}
	key, err := json.Marshal(f)
	if err != nil {
		return err
	}
	result, done := l.fits[string(key)]
	if !done {
		result.err = l.estimate(f, &result)
		l.fits[string(key)] = result
	}
	s.VECM, s.Observations = result.vecm, cmp.Or(s.Observations, result.observations)
	if s.Initial == nil {
		s.Initial = result.initial
	}
	return setting.At("fitted", result.err)
}

func (l *loader) readData(f *fitted) (*datafile.Data, error) {
	shown, raw, err := l.source.Beside(f.Data)
	if err != nil {
		return nil, err
	}
	table, err := datafile.Read([]datafile.File{{Name: shown, Raw: raw}}, nil)
	if err != nil {
		return nil, err
	}
	return table.Select(datafile.Request{Variables: f.Columns})
}

func (l *loader) estimate(f *fitted, result *fit) error {
	data, err := l.readData(f)
	if err != nil {
		return setting.At("data", err)
	}
	for _, notice := range data.Notices {
		if note := fmt.Sprint(f.Data, ": ", notice); !slices.Contains(l.plan.Notes, note) {
			l.plan.Notes = append(l.plan.Notes, note)
		}
	}
	m := estimators.Model{Variables: data.Names, Lags: f.Lags, Deterministic: cmp.Or(f.Deterministic, estimators.Constant), Seasons: f.Seasons, Start: 1}
	rank := cmp.Or(f.Hypothesis.Rank, f.Rank)
	if rank == nil {
		return errors.New("the key rank is missing")
	}
	if err := errors.Join(setting.Between("lags", m.Lags, 1, dgp.MaxLags), setting.Between("rank", *rank, 0, m.P()),
		setting.Between("seasons", m.Seasons, 0, replicate.MaxSeasons), setting.Between("columns", m.P(), 1, dgp.MaxVariables)); err != nil {
		return err
	}
	restriction := estimators.Restriction{Rank: *rank}
	if h := f.Hypothesis; len(h.Known)+len(h.Beta)+len(h.Alpha)+len(h.Vectors) > 0 {
		test, err := h.Test(m, rank, nil)
		if err != nil {
			return err
		}
		restriction = test.Null
	}
	if err := data.Require(m.Lags + m.MinimumT()); err != nil {
		return setting.At("data", err)
	}
	reduced, err := m.Fit(data.Values)
	if err != nil {
		return setting.At("data", err)
	}
	e, err := reduced.ML(restriction)
	if err != nil {
		return err
	}
	result.vecm, result.observations, result.initial = vecmOf(m, e), reduced.T, map[string][]float64{}
	result.vecm.Errors = f.Errors
	for j, name := range m.Variables {
		result.initial[name] = mat.Col(nil, j, data.Values)[:m.Lags]
	}
	return nil
}

func rowsOf(a mat.Matrix) (rows dgp.Matrix) {
	n, _ := a.Dims()
	for i := range n {
		rows = append(rows, mat.Row(nil, i, a))
	}
	return rows
}

// vecmOf writes an estimate as a process. The restricted term joins the unrestricted ones.
func vecmOf(m estimators.Model, e *estimators.Estimate) *dgp.VECM {
	p := m.P()
	v := &dgp.VECM{Variables: m.Variables, Omega: rowsOf(e.Omega)}
	for j := range estimators.Width(e.Beta) {
		v.Alpha = append(v.Alpha, formula.Vector{Numbers: mat.Col(nil, j, e.Alpha)})
		v.Beta = append(v.Beta, formula.Vector{Numbers: mat.Col(nil, j, e.Beta)[:p]})
	}
	for _, gamma := range e.Gamma {
		v.Gamma = append(v.Gamma, rowsOf(gamma))
	}
	// intercepts is the deterministic part of dx in a row of the regression.
	intercepts := func(row int) []float64 {
		restricted, unrestricted := m.Terms(row)
		sum := mat.NewVecDense(p, nil)
		if e.Phi != nil {
			sum.MulVec(e.Phi, mat.NewVecDense(len(unrestricted), unrestricted))
		}
		if e.Beta != nil && restricted != nil {
			sum.AddScaledVec(sum, restricted[0], e.Pi().ColView(p))
		}
		return sum.RawVector().Data
	}
	year := max(m.Seasons, 1)
	v.Trend = intercepts(year)
	for i, first := range intercepts(0) {
		v.Trend[i] = (v.Trend[i] - first) / float64(year)
	}
	for season := range year {
		level := intercepts(season)
		for i := range level {
			level[i] -= v.Trend[i] * float64(season+1)
		}
		v.Seasonal = append(v.Seasonal, level)
	}
	if year == 1 {
		v.Constant, v.Seasonal = v.Seasonal[0], nil
	}
	return v
}
