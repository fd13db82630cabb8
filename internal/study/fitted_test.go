package study

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// fittedToDenmark returns the process that some keys of fitted give, or the study's fault.
func fittedToDenmark(t *testing.T, keys string) (dgp.Definition, error) {
	t.Helper()
	data, err := os.ReadFile(reference.Path("denmark.csv"))
	if err != nil {
		t.Fatal(err)
	}
	var d dgp.Definition
	text := "dgp: {fitted: {data: d.csv, " + keys + "}}\n" +
		"model: {lags: 2, rank: 1}\nhypothesis: {rank: 1}\nmethods: asymptotic"
	p, err := sourceOf(text, map[string]string{"d.csv": string(data)}).Plan(Overrides{})
	if err != nil {
		return d, err
	}
	return d, json.Unmarshal(p.Cells[0].Process, &d)
}

// With its own residuals for errors, a fitted process must give the data again.
func TestAFittedProcessHoldsItsRegressors(t *testing.T) {
	data := reference.Load(t, "denmark").Data
	d, err := fittedToDenmark(t, `columns: [LRM, "y = 2*LRY", IBO], weakly_exogenous: IBO, restricted: IDE, `+
		`exogenous: impulse(1980Q2), breaks: 1982Q4, deterministic: restricted-trend, from: 1975, errors: wild`)
	if err != nil {
		t.Fatal(err)
	}
	v := d.Settings.VECM
	for i, residual := range v.Residuals {
		for j := range residual {
			v.Shifts[i][j] += residual[j]
			residual[j] = 0
		}
	}
	process, err := dgp.New(d.Settings, formula.Values{})
	if err != nil {
		t.Fatal(err)
	}
	if fmt.Sprint(process.Variables, process.Observations) != "[LRM y impulse(1980Q2) IBO IDE] 49" {
		t.Fatalf("the process has %d observations of %s", process.Observations, process.Variables)
	}
	simulator := process.NewSimulator(d.Key())
	simulator.Run(1)
	for j, want := range []float64{data.At(54, 0), 2 * data.At(54, 1), 0, data.At(54, 2), data.At(54, 3)} {
		reference.Near(t, process.Variables[j], simulator.At(j, 49)[0], want, 1e-8)
	}
}

func TestResampledResidualsAreCentredAndHaveTheCovarianceOmega(t *testing.T) {
	d, err := fittedToDenmark(t, "columns: [LRM, IBO], deterministic: none, errors: resample")
	if err != nil {
		t.Fatal(err)
	}
	v := d.Settings.VECM
	var mean, covariance float64
	for _, e := range v.Residuals {
		mean += e[0] / float64(len(v.Residuals))
		covariance += e[0] * e[1] / float64(len(v.Residuals))
	}
	if math.Abs(mean) > 1e-15 || math.Abs(covariance/v.Omega[0][1]-1) > 1e-10 {
		t.Errorf("the mean is %v and the covariance %v, where omega has %v", mean, covariance, v.Omega[0][1])
	}
}

func TestFittedMistakesNameItsKeys(t *testing.T) {
	for keys, want := range map[string]string{
		"from: soon":     `from: "soon" is neither a date`,
		"sheet: Data":    "sheet is for workbooks",
		"breaks: 2001":   "outside the sample",
		"breaks: 1974Q1": "leaves a regime",
	} {
		_, err := fittedToDenmark(t, keys)
		if !strings.Contains(fmt.Sprint(err), want) || strings.Contains(err.Error(), "--") {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}
