package study

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// fitted is a process that is estimated from the user's data. It continues the
// data's first rows, and its t = 1 is the first period of the regression.
type fitted struct {
	Data       []string `json:"data" required:"true" short:"true" doc:"Files, from the study's folder."`
	Sheet      []string `json:"sheet" doc:"The sheets of workbooks. The default is the first that holds series."`
	Columns    []string `json:"columns" doc:"The series, as columns or expressions. The default is all numeric ones."`
	From       string   `json:"from" doc:"The first period to use, as a date or a row."`
	Until      string   `json:"until" doc:"The last period to use, as a date or a row."`
	CommonDays bool     `json:"common_days" doc:"Drops the days on which some series have no value."`

	Exogenous       []string `json:"exogenous" doc:"Regressors, which are held at their data."`
	Restricted      []string `json:"restricted" doc:"Series in the relations only, which are held at their data."`
	WeaklyExogenous []string `json:"weakly_exogenous" doc:"Series that are conditioned on, and held at their data."`
	Breaks          []string `json:"breaks" doc:"Dates or rows after which the deterministic terms change."`

	Lags    int  `json:"lags" doc:"Lags in levels. The default is that of the study's model."`
	Rank    *int `json:"rank" doc:"The rank. The default is that of the hypothesis here, or of the study's model."`
	Seasons int  `json:"seasons" doc:"Periods in a year, for seasonal dummies. The default is the model's."`

	Deterministic estimators.Deterministic `json:"deterministic" doc:"The default is that of the study's model."`
	Hypothesis    inference.Hypothesis     `json:"hypothesis" doc:"A null to impose on the estimates."`
	Errors        dgp.Errors               `json:"errors" doc:"Their distribution, with the estimated covariance."`
}

// fit is what a fitted process comes to.
type fit struct {
	vecm         *dgp.VECM
	initial      map[string][]float64
	observations int
	err          error
}

// newFitted has the defaults that a model gives.
func newFitted(m method.ModelSettings) *fitted {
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

// asKeys turns the flags in the reader's advice into the keys of a fitted process.
var asKeys = strings.NewReplacer("--sheet", "sheet", "--columns", "columns", "--from", "from", "--until", "until",
	"--common-days", "common_days", "--exogenous", "exogenous", "--restricted", "restricted")

func (l *loader) readData(f *fitted) (*datafile.Data, error) {
	var files []datafile.File
	for _, name := range f.Data {
		shown, raw, err := l.source.Beside(name)
		if err != nil {
			return nil, err
		}
		files = append(files, datafile.File{Name: shown, Raw: raw})
	}
	dataset, err := datafile.Read(files, f.Sheet)
	if err != nil {
		return nil, errors.New(asKeys.Replace(err.Error()))
	}
	data, err := dataset.Select(datafile.Request{
		Variables: f.Columns, Exogenous: f.Exogenous, WeaklyExogenous: f.WeaklyExogenous, Restricted: f.Restricted,
		From: f.From, Until: f.Until, CommonDays: f.CommonDays, MaxSeries: dgp.MaxVariables,
	})
	if err != nil {
		return nil, errors.New(asKeys.Replace(err.Error()))
	}
	for _, notice := range data.Notices {
		note := strings.Join(f.Data, ", ") + ": " + asKeys.Replace(notice)
		if !slices.Contains(l.plan.Notes, note) {
			l.plan.Notes = append(l.plan.Notes, note)
		}
	}
	return data, nil
}

// model returns the model to estimate, whose t = 1 is the first period after the initial rows.
func (f *fitted) model(data *datafile.Data) (estimators.Model, error) {
	m := estimators.Model{
		Variables: data.Variables, Exogenous: data.Exogenous, WeaklyExogenous: data.WeaklyExogenous,
		Restricted: data.Restricted, Lags: f.Lags, Deterministic: cmp.Or(f.Deterministic, estimators.Constant),
		Seasons: f.Seasons, Start: 1,
	}
	for _, period := range f.Breaks {
		row, err := data.Row(period)
		if err != nil {
			return m, setting.At("breaks", err)
		}
		m.Breaks = append(m.Breaks, row+1-m.Lags)
	}
	return m, errors.Join(
		setting.Between("lags", m.Lags, 1, dgp.MaxLags),
		setting.Between("seasons", m.Seasons, 0, method.MaxSeasons))
}

// restriction returns the rank and the null under which to estimate.
func (f *fitted) restriction(m estimators.Model) (estimators.Restriction, error) {
	h := f.Hypothesis
	rank := cmp.Or(h.Rank, f.Rank)
	if rank == nil {
		return estimators.Restriction{}, errors.New("the key rank is missing")
	}
	if err := setting.Between("rank", *rank, 0, m.P()); err != nil {
		return estimators.Restriction{}, err
	}
	if len(h.Known)+len(h.Beta)+len(h.Alpha)+len(h.Vectors) == 0 {
		return estimators.Restriction{Rank: *rank}, nil
	}
	test, err := h.Test(m, rank, nil)
	if err != nil {
		return estimators.Restriction{}, err
	}
	return test.Null, nil
}

func (l *loader) estimate(f *fitted, result *fit) error {
	data, err := l.readData(f)
	if err != nil {
		return setting.At("data", err)
	}
	m, err := f.model(data)
	if err != nil {
		return err
	}
	restriction, err := f.restriction(m)
	if err != nil {
		return err
	}
	if err := m.CheckBreaks(len(data.Lines) - m.Lags); err != nil {
		return setting.At("breaks", err)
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
	v := vecmOf(m, e)
	if m.Extended() || len(m.Exogenous) > 0 {
		v.Shifts = shiftsOf(reduced, e)
	} else {
		addDeterministicTerms(v, m, e)
	}
	addErrors(v, f.Errors, e)
	result.vecm, result.observations, result.initial = v, reduced.T, map[string][]float64{}
	for j, name := range data.Names {
		series := mat.Col(nil, j, data.Values)
		result.initial[name] = series[:m.Lags]
		if j >= m.P() {
			v.Held = append(v.Held, dgp.Held{Name: name, Values: series[m.Lags:]})
		}
	}
	return nil
}

// addErrors gives a process its errors. Residuals are centred for resampling, since a
// model without a constant leaves them a mean; Omega is then their covariance.
func addErrors(v *dgp.VECM, distribution dgp.Errors, e *estimators.Estimate) {
	v.Errors = distribution
	if !distribution.Distribution.UsesResiduals() {
		return
	}
	v.Residuals = rowsOf(e.Residuals)
	if distribution.Distribution != dgp.Resample {
		return
	}
	mean := make([]float64, len(v.Variables))
	for _, row := range v.Residuals {
		for i, x := range row {
			mean[i] += x / float64(len(v.Residuals))
		}
	}
	for i := range mean {
		for _, row := range v.Residuals {
			row[i] -= mean[i]
		}
		for j := range mean {
			v.Omega[i][j] -= float64(mean[i] * mean[j])
		}
	}
}

// shiftsOf returns, for each period, what the deterministic terms and the series without
// an equation add to dx: Phi d2[t], and alpha beta' z1[t] without x[t-1].
func shiftsOf(f *estimators.Fit, e *estimators.Estimate) dgp.Matrix {
	p, q := f.P(), f.Q()
	shifts := mat.NewDense(f.T, p, nil)
	if e.Phi != nil {
		shifts.Mul(f.Z2.Slice(0, f.T, 0, estimators.Width(e.Phi)), e.Phi.T())
	}
	if e.Beta != nil && q > p {
		shifts.Add(shifts, estimators.Product(f.Z1.Slice(0, f.T, p, q), e.Pi().Slice(0, p, p, q).T()))
	}
	return rowsOf(shifts)
}

func rowsOf(a mat.Matrix) (rows dgp.Matrix) {
	n, _ := a.Dims()
	for i := range n {
		rows = append(rows, mat.Row(nil, i, a))
	}
	return rows
}

// vecmOf writes the dynamics of an estimate as a process.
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
	return v
}

// addDeterministicTerms gives a process a constant, a trend and seasons, which go on
// past the data. The restricted term joins the unrestricted ones.
func addDeterministicTerms(v *dgp.VECM, m estimators.Model, e *estimators.Estimate) {
	p := m.P()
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
}
