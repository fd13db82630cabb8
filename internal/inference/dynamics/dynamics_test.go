package dynamics

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/sample"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func likelihood(model estimators.Model, rank int) func(*mat.Dense) (*estimators.Estimate, error) {
	return func(sample *mat.Dense) (*estimators.Estimate, error) {
		fit, err := model.Fit(sample)
		if err != nil {
			return nil, err
		}
		return fit.ML(estimators.Restriction{Rank: rank})
	}
}

func TestForecastsAndResponsesMeetStatsmodels(t *testing.T) {
	var cases []struct {
		Data                string
		Lags, Rank, Seasons int
		Deterministic       estimators.Deterministic
		Forecast            reference.Rows
		Upper               reference.Rows `json:"upper_95"`
		Response            reference.Rows `json:"response_6"`
		Orthogonal          reference.Rows `json:"orthogonal_6"`
		Cumulative          reference.Rows `json:"cumulative_6"`
	}
	err := json.Unmarshal(must(os.ReadFile("testdata/statsmodels.json")), &cases)
	if err != nil || len(cases) != 5 {
		t.Fatal(len(cases), err)
	}
	for _, c := range cases {
		t.Run(fmt.Sprint(c.Data, "/", c.Deterministic), func(t *testing.T) {
			set := reference.Load(t, c.Data[:2])
			model := estimators.Model{
				Variables: set.Variables, Lags: c.Lags, Deterministic: c.Deterministic, Seasons: c.Seasons, Start: 1,
			}
			e := must(likelihood(model, c.Rank)(set.Data))
			forecast := Predict(model, e, set.Data, 6, nil)
			reference.NearMatrix(t, "forecast", forecast.Mean, c.Forecast.Dense(), 1e-8)
			var se mat.Dense
			se.Sub(c.Upper.Dense(), c.Forecast.Dense())
			se.Scale(1/1.959963984540054, &se)
			reference.NearMatrix(t, "standard errors", forecast.SE, &se, 1e-7)
			for impulse, want := range map[Impulse]reference.Rows{
				{Shock: ForecastError, Horizon: 6}:                   c.Response,
				{Shock: Orthogonal, Horizon: 6}:                      c.Orthogonal,
				{Shock: ForecastError, Horizon: 6, Cumulative: true}: c.Cumulative,
			} {
				reference.NearMatrix(t, fmt.Sprint(impulse), must(Levels(e).Responses(impulse))[6], want.Dense(), 1e-7)
			}
		})
	}
}

// withDummy is the Danish system with a step as an exogenous series.
func withDummy(t *testing.T) (estimators.Model, *mat.Dense) {
	set := reference.Load(t, "denmark")
	rows, p := set.Data.Dims()
	sample := mat.NewDense(rows, p+1, nil)
	sample.Copy(set.Data)
	for i := 36; i < rows; i++ {
		sample.Set(i, p, 1)
	}
	return estimators.Model{
		Variables: set.Variables, Exogenous: []string{"step"}, Lags: 3, Deterministic: estimators.RestrictedTrend,
		Seasons: 4, Start: 4, Season: 3,
	}, sample
}

func TestResidualsRebuildTheSample(t *testing.T) {
	model, sample := withDummy(t)
	rows, _ := sample.Dims()
	for rank := range 5 {
		e := must(likelihood(model, rank)(sample))
		input := intercepts(model, e, 0, rows-3, sample.Slice(3, rows, 4, 5).(*mat.Dense))
		input.Add(input, e.Residuals)
		continued := Levels(e).Continue(sample.Slice(0, 3, 0, 4), input)
		reference.NearMatrix(t, "series", continued, sample.Slice(3, rows, 0, 4), 1e-11)
	}
}

// draw bootstraps the ML estimator at rank 1.
func draw(model estimators.Model, rows *mat.Dense, impulse Impulse, s bootstrap.Settings) Distribution {
	rankOne := system.Options{Estimator: system.ML, Restriction: estimators.Restriction{Rank: 1}}
	method := must(system.New(model, rankOne))
	b := must(NewBootstrap(method, impulse, s, sample.OfData(model.Columns(), rows, model.Lags)))
	return must(b.Run(context.Background(), 0, random.NewKey("draws")))
}

func TestResponsesOnLanesAgreeWithThePlainEstimator(t *testing.T) {
	model, rows := withDummy(t)
	w := sample.OfData(model.Columns(), rows, model.Lags)
	for rank := range model.P() + 1 {
		plain, summed := Impulse{Shock: ForecastError, Horizon: 5}, Impulse{Shock: Orthogonal, Horizon: 4}
		summed.Cumulative = true
		for _, impulse := range []Impulse{plain, summed} {
			options := system.Options{Estimator: system.ML, Restriction: estimators.Restriction{Rank: rank}}
			b := must(NewBootstrap(must(system.New(model, options)), impulse, bootstrap.Settings{}, w))
			fast, plain := b.onLanes(w.Batch), b.laneByLane(w.Batch)
			must(fast.Run())
			must(plain.Run())
			for i := range plain.Values {
				reference.Near(t, "a response", fast.Values[i][0], plain.Values[i][0], 1e-8)
			}
		}
	}
}

func TestMoreDrawsKeepTheEarlierOnes(t *testing.T) {
	model, sample := withDummy(t)
	impulse := Impulse{Orthogonal, 3, false}
	few := draw(model, sample, impulse, bootstrap.Settings{Draws: 5}).Draws(3, 1, 0)
	more := draw(model, sample, impulse, bootstrap.Settings{Draws: 19}).Draws(3, 1, 0)
	if !slices.Equal(few, more[:5]) || len(slices.Compact(slices.Sorted(slices.Values(more)))) != 19 {
		t.Errorf("5 draws are %v and 19 are %v", few, more)
	}
}

// In an AR(1) the first response is the coefficient, whose variance is (1 - a^2)/T.
func TestBootstrapSpreadOfAnAutoregression(t *testing.T) {
	endtoend.NeedFull(t, "it fits 4,000 long samples")
	const T, draws = 1500, 800 // A variance that is off by a fifth fails.
	stream, sample := random.NewKey("ar").Stream(), mat.NewDense(T+1, 1, nil)
	for i := range T {
		sample.Set(i+1, 0, 0.5*sample.At(i, 0)+stream.Normal())
	}
	model := estimators.Model{Variables: []string{"x"}, Lags: 1, Deterministic: estimators.None}
	for _, scheme := range bootstrap.Resample.Choices() {
		settings := bootstrap.Settings{Draws: draws, Errors: bootstrap.Scheme(scheme)}
		d := draw(model, sample, Impulse{Horizon: 1}, settings)
		a, squares := d.Responses[1].At(0, 0), 0.0
		for _, draw := range d.Draws(1, 0, 0) {
			squares += (draw - a) * (draw - a)
		}
		reference.Near(t, scheme+": variance ratio", squares/draws/((1-a*a)/T), 1, 4*math.Sqrt(2.0/draws))
	}
}

func TestPValueAgreesWithTheBounds(t *testing.T) {
	draws := make([]float64, 199)
	for i := range draws {
		draws[i] = float64((i*37)%199 + 1)
	}
	lower, upper := Hall.Bounds(50, draws, 0.05)
	if lower != 100-195 || upper != 100-5 {
		t.Errorf("Hall's interval is [%v, %v], want the 5th draw from each end, reflected", lower, upper)
	}
	for _, kind := range []Interval{Hall, Percentile} {
		for _, level := range []float64{0.01, 0.05, 0.1, 0.32, 0.999} {
			lower, upper := kind.Bounds(50, draws, level)
			for value := -110.0; value < 210; value += 0.5 {
				inside := lower <= value && value <= upper
				if inside != (kind.PValue(50, draws, value, 0) >= level) {
					t.Fatalf("%s at %v: %v and [%v, %v] disagree with the p-value", kind, level, value, lower, upper)
				}
			}
		}
	}
}
