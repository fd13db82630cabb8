package estimators

import (
	"math"
)

// Criterion is an information criterion for the lag order.
type Criterion string

// The criteria of Akaike, of Hannan and Quinn, and of Schwarz.
const (
	AIC Criterion = "aic"
	HQ  Criterion = "hq"
	BIC Criterion = "bic"
)

// Choices lists the spellings that a study may use.
func (Criterion) Choices() []string { return []string{string(AIC), string(HQ), string(BIC)} }

// ChooseLags returns the k from 1 to Lags that minimises
//
//	log det Omega(k) + c k p (p + j) / T,    c = 2, 2 log log T or log T
//
// (Lütkepohl 2005, section 4.3), for j weakly exogenous series. Omega(k) is that
// of the model of full rank. All orders are fitted to the same T rows, with the
// same dummies after any break.
func (f *Fit) ChooseLags(c Criterion) int {
	p, terms, T := f.P(), len(f.PhiNames()), float64(f.T)
	penalty := map[Criterion]float64{AIC: 2, HQ: 2 * math.Log(math.Log(T)), BIC: math.Log(T)}[c]
	weak := len(f.WeaklyExogenous)
	always := terms - weak*(f.Lags-1)
	// With the lags last among the regressors, one factor holds all the nested fits.
	regressors := Beside(columns(f.all, 0, always), f.Z1)
	for lag := range f.Lags - 1 {
		regressors = Beside(regressors, columns(f.all, always+lag*weak, weak), columns(f.all, terms+lag*p, p))
	}
	l := lowerFactor(Beside(regressors, f.DX))
	n := height(l)
	best, least := 0, math.Inf(1)
	for k := 1; k <= f.Lags; k++ {
		used := always + f.Q() + (p+weak)*(k-1)
		residual := block(l, n-p, used, p, n-used)
		value := logDet(lowerFactor(residual.T())) + penalty*float64(k*p*(p+weak))/T
		if value < least {
			best, least = k, value
		}
	}
	return best
}
