package unitroot

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// maxLoss is the most by which forming moments may magnify a rounding error. It leaves nine digits.
const maxLoss = 1e7

// OnLanes computes a Dickey-Fuller statistic for the samples in all lanes at once, from their moments.
type OnLanes struct {
	program         lanes.Program
	statistic, loss *lanes.Vec
}

// Run computes the statistics of the series as they now stand.
func (o *OnLanes) Run() { o.program.Run() }

// Accurate reports whether a lane has kept enough digits. If not, Test must compute it.
func (o *OnLanes) Accurate(lane int) bool { return o.loss[lane] < maxLoss }

// Statistic returns that of one lane.
func (o *OnLanes) Statistic(lane int) float64 { return o.statistic[lane] }

// IsDickeyFuller reports whether the null is a single unit root at 1, with no break.
func (r *Regression) IsDickeyFuller() bool {
	return r.null.degree() == 1 && r.frequency == 0 && r.design.Break == 0
}

// FitsOnLanes reports whether OnLanes may be called.
func (r *Regression) FitsOnLanes() bool {
	return r.IsDickeyFuller() && !r.design.TwoStep && r.design.Statistic != Root
}

// OnLanes records Test for a row of Initial + T periods.
func (r *Regression) OnLanes(y lanes.Matrix) *OnLanes {
	o := &OnLanes{}
	statistic, loss := r.record(&o.program, y)
	o.statistic, o.loss = statistic.At(0, 0), loss.At(0, 0)
	return o
}

// record appends the regression of dy[t] on the terms, dy[t-1], ..., dy[t-lags] and y[t-1], in that order.
func (r *Regression) record(p *lanes.Program, y lanes.Matrix) (statistic, loss lanes.Matrix) {
	terms, lags := r.design.Terms, r.design.Lags
	T, level := y.Cols-r.Initial(), terms+lags
	at := func(lag int) lanes.Matrix { return y.ColRange(r.Initial()-lag, T) }
	data := withTerms(terms, lags+2, T)
	for lag := 1; lag <= lags; lag++ {
		p.Sub(data.Row(terms+lag-1), at(lag), at(lag+1))
	}
	p.Sub(data.Row(level), at(1), origin(y, terms))
	p.Sub(data.Row(level+1), at(0), at(1))
	factor, loss := p.CholeskyWithLoss(p.Gram(data))

	statistic = lanes.NewMatrix(1, 1)
	explained := factor.L.Block(level+1, 0, 1, level+1).T()
	if r.design.Statistic == TRatio {
		p.Scale(statistic, explained.Row(level), factor.Reciprocal.Row(level+1))
		p.Scale(statistic, statistic, lanes.Constant(math.Sqrt(float64(T-level-1))))
		return statistic, loss
	}
	coefficients, shortRun := lanes.NewMatrix(level+1, 1), lanes.NewMatrix(1, 1)
	p.SolveT(coefficients, factor.Part(0, level+1), explained)
	p.Copy(shortRun, lanes.Constant(1))
	for lag := range lags {
		p.Sub(shortRun, shortRun, coefficients.Row(terms+lag))
	}
	p.Div(statistic, coefficients.Row(level), shortRun)
	p.Scale(statistic, statistic, lanes.Constant(float64(T)))
	return statistic, loss
}

// FitsOnLanes reports whether OnLanes may be called.
func (e *EngleGranger) FitsOnLanes() bool { return e.residual.FitsOnLanes() }

// OnLanes records Test for some rows of Initial + T periods, of which the first is regressed on the others.
func (e *EngleGranger) OnLanes(series []lanes.Matrix) *OnLanes {
	o := &OnLanes{}
	p := &o.program
	regressors := e.terms + len(series) - 1
	data := withTerms(e.terms, len(series), series[0].Cols)
	for j, x := range series[1:] {
		p.Sub(data.Row(e.terms+j), x, origin(x, e.terms))
	}
	residual := data.Row(regressors)
	p.Sub(residual, series[0], origin(series[0], e.terms))
	factor, staticLoss := p.CholeskyWithLoss(p.Gram(data))
	coefficients := lanes.NewMatrix(regressors, 1)
	p.SolveT(coefficients, factor.Part(0, regressors), factor.L.Block(regressors, 0, 1, regressors).T())
	p.MulSub(residual, residual, coefficients.T(), data.RowRange(0, regressors))

	statistic, loss := e.residual.record(p, residual)
	p.Add(loss, staticLoss, loss)
	o.statistic, o.loss = statistic.At(0, 0), loss.At(0, 0)
	return o
}

// withTerms returns a matrix with a column for each period. Its first rows hold so many
// of a constant and a centred trend, and the others are zero.
func withTerms(terms, others, periods int) lanes.Matrix {
	data := lanes.NewMatrix(terms+others, periods)
	for t := range periods {
		values := []float64{1, float64(t) - float64(periods-1)/2}
		for i := range terms {
			data.At(i, t).Fill(values[i])
		}
	}
	return data
}

// origin is what may be subtracted from a series so that a large mean costs no digits:
// its first value if the regression has a constant, and otherwise 0.
func origin(series lanes.Matrix, terms int) lanes.Matrix {
	if terms == 0 {
		return lanes.Constant(0)
	}
	return series.Col(0)
}
