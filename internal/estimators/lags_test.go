package estimators

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/reference"
)

func TestLagChoiceAgreesWithSeparateFits(t *testing.T) {
	const most = 6
	chosen := map[int]bool{}
	for _, name := range reference.Names {
		set := reference.Load(t, name)
		rows, p := set.Data.Dims()
		T := float64(rows - most)
		for criterion, penalty := range map[Criterion]float64{AIC: 2, HQ: 2 * math.Log(math.Log(T)), BIC: math.Log(T)} {
			model := Model{Variables: set.Variables, Deterministic: RestrictedTrend, Seasons: 4}
			want, least := 0, math.Inf(1)
			for model.Lags = 1; model.Lags <= most; model.Lags++ {
				fit := must(model.Fit(set.Data.Slice(most-model.Lags, rows, 0, p).(*mat.Dense)))
				logLikelihood := must(fit.ML(Restriction{Rank: p})).LogLikelihood
				value := -2*logLikelihood + penalty*float64(model.Lags*p*p)
				if value < least {
					want, least = model.Lags, value
				}
			}
			model.Lags, chosen[want] = most, true
			got := BestOrder(must(must(model.Fit(set.Data)).LagCriteria(criterion, 0)), 1)
			if got != want {
				t.Errorf("%s by %s: %d lags, want %d", name, criterion, got, want)
			}
		}
	}
	if len(chosen) < 3 {
		t.Errorf("only the orders %v were chosen, which tests little", chosen)
	}
}

func TestRankAndModifiedCriteriaAgreeWithSeparateFits(t *testing.T) {
	const most = 4
	set := reference.Load(t, "denmark")
	rows, p := set.Data.Dims()
	T := float64(rows - most)
	model := Model{Variables: set.Variables, Deterministic: RestrictedConstant, Lags: most}
	longest := must(model.Fit(set.Data))
	plain, modified := must(longest.LagCriteria(AIC, 1)), must(longest.LagCriteria(MAIC, 1))
	var constant float64
	for model.Lags = 1; model.Lags <= most; model.Lags++ {
		fit := must(model.Fit(set.Data.Slice(most-model.Lags, rows, 0, p).(*mat.Dense)))
		deviance := func(rank int) float64 { return -2 * must(fit.ML(Restriction{Rank: rank})).LogLikelihood }
		excess := modified[model.Lags-1] - plain[model.Lags-1]
		reference.Near(t, "MAIC less AIC", excess, 2*(deviance(1)-deviance(p))/T, 1e-9)
		for rank, got := range must(longest.RankCriteria(BIC, model.Lags)) {
			parameters := Restriction{Rank: rank}.Parameters(model) + (model.Lags-1)*p*p
			want := (deviance(rank) + math.Log(T)*float64(parameters)) / T
			if model.Lags == 1 && rank == 0 {
				constant = got - want
			}
			reference.Near(t, "BIC", got-constant, want, 1e-9)
		}
	}
}
