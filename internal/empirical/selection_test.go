package empirical_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/selection"
)

// danishMoney loads the Danish data, with other names for its four series.
func danishMoney(t *testing.T, header string) *empirical.Sample {
	lines := []string{header}
	for _, r := range reference.Table(t, "denmark.csv")[1:] {
		lines = append(lines, strings.Join([]string{r[1], r[2], r[4], r[5]}, ","))
	}
	file := filepath.Join(t.TempDir(), "money.csv")
	if err := os.WriteFile(file, []byte(strings.Join(lines, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := empirical.Load(empirical.Input{Files: []string{file}, Lags: 2, Deterministic: estimators.RestrictedTrend})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSelectedModelsCanBeFittedAsPrinted(t *testing.T) {
	for _, c := range []struct {
		header, theory string
		rank           int
		first          string
		lr             float64
	}{
		{"m,y,b,d", "m - y, b - d", 1, "{vectors: [[m - y, b - d]]}", 2.687477},
		{"m,y,b,d", "", 2, "{vectors: [[b, d], [m, b, trend]]}", 5.868211},
		{"real m,null,2y,d's", "", 3, `{vectors: [['"d''s"'], ['"null"', trend]]}`, 6.362998},
	} {
		t.Run(fmt.Sprint("rank ", c.rank), func(t *testing.T) {
			s := danishMoney(t, c.header)
			got, err := s.Select(t.Context(), c.rank, c.theory, selection.DefaultRules, selection.Uncorrected)
			if err != nil || len(got.Models) != 5 || got.Models[0].Hypothesis != c.first {
				t.Fatalf("got %+v, %v", got, err)
			}
			reference.Near(t, "the first LR", got.Models[0].LR, c.lr, 1e-5)
			lr := func(r estimators.Restriction) float64 {
				free, errFree := s.Fit.Maximize(estimators.Restriction{Rank: c.rank})
				restricted, err := s.Fit.Maximize(r)
				if errFree != nil || err != nil {
					t.Fatal(errFree, err)
				}
				return float64(s.Fit.T) * (free.Gain - restricted.Gain)
			}
			for _, m := range got.Models {
				stated, err := s.Restriction(c.rank, m.Hypothesis)
				if err != nil {
					t.Fatal(err)
				}
				reference.Near(t, "LR of "+m.Hypothesis, lr(stated), m.LR, 1e-5)
				printed := estimators.Restriction{Rank: c.rank, Known: reference.Rows(m.Beta).Dense()}
				reference.Near(t, "LR at the printed beta", lr(printed), m.LR, 1e-5)
			}
		})
	}
}

func TestSelectSaysWhenAllIsRejected(t *testing.T) {
	s := danishMoney(t, "m,y,b,d")
	rules := selection.Rules{Keep: 0.01, Accept: 0.9999, Best: 5}
	got, err := s.Select(t.Context(), 1, "", rules, selection.Uncorrected)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	err = s.WriteText(&text, got)
	if err != nil || !strings.Contains(text.String(), "Every restricted model is rejected") {
		t.Errorf("got %s, %v", &text, err)
	}
}

func TestSelectNamesTheWrongFlag(t *testing.T) {
	s := danishMoney(t, "m,y,b,d")
	var manyVectors []string
	for k := 2; k < 16; k++ {
		manyVectors = append(manyVectors, fmt.Sprintf("[1, %d, %d, %d, %d]", k, k*k, k*k*k, k*k*k*k))
	}
	for _, c := range []struct {
		rank   int
		theory string
		keep   float64
		want   string
	}{
		{0, "", 0.01, "--rank must be from 1 to 4"},
		{2, "m - z", 0.01, `unknown variable "z"`},
		{2, "[[0, 0, 0, 0, 0]]", 0.01, "--theory"},
		{2, "", 5, "--keep-level: must be between 0 and 1"},
		{2, "[" + strings.Join(manyVectors, ", ") + "]", 0.01, "the limit is 200000"},
	} {
		rules := selection.Rules{Keep: c.keep, Accept: 0.05, Best: 5}
		_, err := s.Select(t.Context(), c.rank, c.theory, rules, selection.Uncorrected)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
