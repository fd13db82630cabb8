package estimators

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/mat"
)

// Criterion is an information criterion: log det Omega plus a penalty on each parameter, over T.
type Criterion string

// The criteria of Akaike, of Hannan and Quinn, and of Schwarz, and the modified AIC of Ng and Perron (2001).
const (
	AIC  Criterion = "aic"
	HQ   Criterion = "hq"
	BIC  Criterion = "bic"
	MAIC Criterion = "maic"
)

// Choices lists the spellings that a study may use.
func (Criterion) Choices() []string {
	return []string{string(AIC), string(HQ), string(BIC), string(MAIC)}
}

// Penalty is the price of a parameter: 2 for AIC and MAIC, 2 log log T for HQ, and log T for BIC.
func (c Criterion) Penalty(T int) float64 {
	switch c {
	case HQ:
		return 2 * math.Log(math.Log(float64(T)))
	case BIC:
		return math.Log(float64(T))
	}
	return 2
}

// LagCriteria returns, for each lag order k from 1 to Lags,
//
//	log det Omega(k) + penalty k p (p + j) / T
//
// (Lütkepohl 2005, section 4.3), for j weakly exogenous series. Omega(k) is that
// of the model of full rank. All orders are fitted to the same T rows, with the
// same dummies after any break. MAIC adds 2/T times the trace statistic of the
// given rank at that order; the other criteria take no notice of the rank.
func (f *Fit) LagCriteria(c Criterion, rank int) ([]float64, error) {
	p, weak := f.P(), len(f.WeaklyExogenous)
	// With the lags last among the regressors, one factor holds all the nested fits.
	always := Beside(f.unlagged(), f.Z1)
	l := lowerFactor(Beside(Beside(always, f.lagged(f.Lags)), f.DX))
	n := height(l)
	values := make([]float64, f.Lags)
	for k := 1; k <= f.Lags; k++ {
		used := Width(always) + (p+weak)*(k-1)
		residual := block(l, n-p, used, p, n-used)
		values[k-1] = logDet(lowerFactor(residual.T())) + c.Penalty(f.T)*float64(k*p*(p+weak))/float64(f.T)
		if c != MAIC {
			continue
		}
		byRank, err := f.logDets(k)
		if err != nil {
			return nil, err
		}
		values[k-1] += 2 * (byRank[rank] - byRank[p])
	}
	return values, nil
}

// RankCriteria returns, for each rank r from 0 to p at a lag order k of at most Lags,
//
//	log det Omega(k, r) + penalty (r (p + q - r) + (k - 1) p (p + j)) / T
//
// (Cavaliere, De Angelis, Rahbek and Taylor 2018). All orders are fitted to the same T rows.
func (f *Fit) RankCriteria(c Criterion, lags int) ([]float64, error) {
	values, err := f.logDets(lags)
	p := f.P()
	for rank := range values {
		parameters := rank*(p+f.Q()-rank) + (lags-1)*p*(p+len(f.WeaklyExogenous))
		values[rank] += c.Penalty(f.T) * float64(parameters) / float64(f.T)
	}
	return values, err
}

// BestOrder returns the lag order, from least on, whose criterion is lowest. The criteria start at order 1.
func BestOrder(criteria []float64, least int) int {
	best := least
	for k := least + 1; k <= len(criteria); k++ {
		if criteria[k-1] < criteria[best-1] {
			best = k
		}
	}
	return best
}

// logDets returns log det T Omega for each rank from 0 to p, at a lag order of at most Lags.
func (f *Fit) logDets(lags int) ([]float64, error) {
	p, q := f.P(), f.Q()
	shortRun := Beside(f.unlagged(), f.lagged(lags))
	l, n := lowerFactor(Beside(Beside(shortRun, f.DX), f.Z1)), Width(shortRun)
	squares, _, err := leftSingular(solveLower(block(l, n+p, n+p, q, q), blas.NoTrans, block(l, n+p, n, q, p)))
	if err != nil {
		return nil, err
	}
	values := []float64{logDet(block(l, n, n, p, p))}
	for rank := range p {
		values = append(values, values[rank]-math.Log1p(squares[rank]))
	}
	return values, nil
}

// unlagged returns the columns of z2 that every lag order has, or nil.
func (f *Fit) unlagged() *mat.Dense {
	return columns(f.all, 0, len(f.PhiNames())-len(f.WeaklyExogenous)*(f.Lags-1))
}

// lagged returns the lagged differences of a lag order, lag by lag, or nil.
func (f *Fit) lagged(lags int) *mat.Dense {
	p, weak := f.P(), len(f.WeaklyExogenous)
	firstWeak, firstOwn := Width(f.unlagged()), len(f.PhiNames())
	var all *mat.Dense
	for lag := range lags - 1 {
		all = Beside(all, columns(f.all, firstWeak+lag*weak, weak), columns(f.all, firstOwn+lag*p, p))
	}
	return all
}
