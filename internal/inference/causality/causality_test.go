package causality

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fit(t *testing.T, set *reference.Set, rows, lags, seasons int) *VAR {
	var v VAR
	model := estimators.Model{Variables: set.Variables, Lags: lags, Seasons: seasons}
	model.Deterministic = estimators.Constant
	if err := v.Fit(model, set.Data.Slice(0, rows, 0, model.P()).(*mat.Dense)); err != nil {
		t.Fatal(err)
	}
	return &v
}

// The book's Granger tests come out on the sample that ends in 1994Q4, which its
// 152 degrees of freedom also point to. Its instantaneous test uses all rows.
func TestTable74(t *testing.T) {
	set := reference.Load(t, "e6")
	for cause, want := range map[string]struct{ f, p, whole float64 }{
		"R":  {f: 2.24, p: 0.07, whole: 3.0467},
		"Dp": {f: 0.31, p: 0.87, whole: 0.6448},
	} {
		q := must(NewQuestion(set.Variables, []string{cause}, nil))
		test := must(fit(t, set, 91, 5, 4).Granger(q, 4))
		reference.Near(t, "F", test.F(), want.f, 0.005)
		reference.Near(t, "its p-value", test.FPValue(), want.p, 0.005)
		reference.Near(t, "F on all rows", must(fit(t, set, 107, 5, 4).Granger(q, 4)).F(), want.whole, 5e-5)
		instantaneous := must(fit(t, set, 107, 4, 4).Instantaneous(q))
		reference.Near(t, "instantaneous", instantaneous.Statistic, 0.6068, 5e-5)
		reference.Near(t, "its p-value", instantaneous.PValue(), 0.44, 0.005)
	}
}

// The values are from statsmodels 0.13.5: VAR(y).fit(2), test_causality and test_inst_causality.
func TestGroupsMeetStatsmodels(t *testing.T) {
	set := reference.Load(t, "e3")
	v := fit(t, set, 136, 2, 0)
	granger := must(v.Granger(must(NewQuestion(set.Variables, nil, []string{"lm1", "lgnp"})), 2))
	reference.Near(t, "Wald", granger.Statistic, 169.65829731750802, 1e-6)
	reference.Near(t, "its p-value", granger.PValue()/1.520898377720813e-32, 1, 1e-6)
	reference.Near(t, "p-value of F", granger.FPValue()/8.54634808037358e-28, 1, 1e-6)
	instantaneous := must(v.Instantaneous(must(NewQuestion(set.Variables, []string{"lm1"}, nil))))
	reference.Near(t, "instantaneous", instantaneous.Statistic, 13.23981685317132, 1e-7)
	reference.Near(t, "its p-value", instantaneous.PValue(), 0.0041456724304779905, 1e-9)
}

func TestBadQuestionsAreRefused(t *testing.T) {
	for want, groups := range map[string][2][]string{
		"not one of":      {{"c"}, nil},
		"named twice":     {{"a"}, {"a"}},
		"at least one":    {{"a", "b"}, nil},
		"causality needs": {nil, nil},
	} {
		_, err := NewQuestion([]string{"a", "b"}, groups[0], groups[1])
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", groups, err, want)
		}
	}
}
