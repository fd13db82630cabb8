package svar

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func fitted[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// american fits a model with a constant to the US data, in percent.
func american(t *testing.T, lags, rank int, names ...string) *estimators.Estimate {
	sample := reference.Series(t, "e3", names...)
	sample.Scale(100, sample)
	model := estimators.Model{Variables: names, Lags: lags, Deterministic: estimators.Constant}
	return fitted(fitted(model.Fit(sample)).ML(estimators.Restriction{Rank: rank}))
}

var (
	at12 = Entry{Row: 0, Column: 1}
	at13 = Entry{Row: 0, Column: 2}
	at21 = Entry{Row: 1, Column: 0}
	at23 = Entry{Row: 1, Column: 2}
)

// The ML values are those of the R package vars 1.6-1, and those of GMM are from a separate plain program.
func TestStructuresMeetTheReference(t *testing.T) {
	e := american(t, 4, 3, "lgnp", "rd", "lm1")
	islm := []float64{1.958591, 2.373970, -1.311560, 0.902432, 0.348342, 0.222979}
	for name, c := range map[string]struct {
		b, r      []Entry
		gmm       bool
		statistic float64
		want      []float64
	}{
		"IS-LM": {b: []Entry{at12, at21, at23}, want: islm},
		"recursive": {
			b: []Entry{at21, at23}, statistic: 3.526317,
			want: []float64{-0.240587, 0.077031, 0.143601, 0.090701},
		},
		"by GMM": {
			b: []Entry{at21, at23}, gmm: true, statistic: 2.519997,
			want: []float64{-0.205511, 0.092581, 0.194135, 0.116702},
		},
		"B and R": {
			b: []Entry{at21}, r: []Entry{at13}, statistic: 2.418252,
			want: []float64{-0.220786, 0.077740, 0.131352, 0.069950},
		},
	} {
		s := Structure{N: 3, B: c.b, R: c.r}
		got := fitted(s.ML(e.Omega, 132))
		if c.gmm {
			got = fitted(s.GMM(e.Residuals))
		}
		if s.Check() != nil || got.Unconverged {
			t.Errorf("%s is not identified, or did not converge", name)
		}
		reference.Near(t, name+" statistic", got.Statistic, c.statistic, 1e-6)
		for k, at := range append(c.b, c.r...) {
			value := got.B.At(at.Row, at.Column) + got.R.At(at.Row, at.Column)
			reference.Near(t, name+" estimate", value, c.want[2*k], 1e-5)
			reference.Near(t, name+" standard error", got.SE[k], c.want[2*k+1], 1e-5)
		}
	}
}

func TestUnidentifiedStructuresAreFound(t *testing.T) {
	for _, s := range []Structure{
		{N: 2, B: []Entry{at12, at21}}, {N: 3, B: []Entry{at12, at21}}, {N: 3, B: []Entry{at21}, R: []Entry{at21}},
	} {
		if !errors.Is(s.Check(), ErrUnidentified) {
			t.Errorf("%v passes for identified", s)
		}
	}
}

// The values are those of the R package vars 1.6-1.
func TestPermanentAndTransitoryShocksMeetTheReference(t *testing.T) {
	shocks := fitted(PermanentTransitory(american(t, 2, 2, "lm1", "lgnp", "rd", "rb")))
	reference.NearMatrix(t, "impact", shocks.Impact, mat.NewDense(4, 4, []float64{
		0.568330, -0.211831, -0.162576, -0.328473,
		0.176347, 0.350632, 0.410408, -0.607264,
		-0.061384, -0.379197, 0.664093, 0,
		0.142044, 0.026195, 0.325805, 0.139622,
	}), 2e-6)
	reference.NearMatrix(t, "long run", shocks.LongRun, mat.NewDense(4, 4, []float64{
		2.882853, 0, 0, 0,
		0.767973, 1.332468, 0, 0,
		-0.426404, 0.128942, 0, 0,
		-0.391622, 0.133910, 0, 0,
	}), 1e-6)
	restricted := fitted(shocks.Restrict([]Effect{{Entry: at21}}, 134))
	reference.Near(t, "LR", restricted.Statistic, 6.168305, 1e-6)
	reference.Near(t, "the restricted impact", restricted.R.At(1, 0), 0, 1e-12)
}

func TestShocksAtTheExtremeRanksAreKnownOnes(t *testing.T) {
	stationary, differenced := american(t, 2, 3, "lgnp", "rd", "lm1"), american(t, 2, 0, "lgnp", "rd", "lm1")
	cholesky := fitted(factorize(stationary.Omega, []int{0, 1, 2})).T()
	reference.NearMatrix(t, "at full rank", fitted(PermanentTransitory(stationary)).Impact, cholesky, 1e-12)
	blanchardQuah, _, _ := LongRun(differenced.Gamma, differenced.Omega)
	reference.NearMatrix(t, "at rank 0", fitted(PermanentTransitory(differenced)).Impact, blanchardQuah, 1e-12)
}
