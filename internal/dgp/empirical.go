package dgp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Empirical is what a VECM takes from a set of data besides its coefficients.
type Empirical struct {
	Residuals Matrix `json:"residuals,omitempty" doc:"One row for each period, for resampled and wild errors."`
	Shifts    Matrix `json:"shifts,omitempty" doc:"One row of further intercepts for each period from t = 1."`
	Held      []Held `json:"held,omitempty" doc:"Observed series that are the same in every replication."`
}

// Held is a series that keeps its values in every replication. It moves the other
// variables only through Empirical.Shifts.
type Held struct {
	Name   string    `json:"name" required:"true" doc:"The name of the series."`
	Values []float64 `json:"values" required:"true" doc:"One value for each period from t = 1."`
}

// The distributions that draw from residuals. Wild is another word for Rademacher.
const (
	Resample   Distribution = "resample"
	Wild       Distribution = "wild"
	Rademacher Distribution = "rademacher"
	Mammen     Distribution = "mammen"
)

// UsesResiduals reports whether the errors are drawn from residuals.
func (d Distribution) UsesResiduals() bool {
	return d == Resample || d == Wild || d == Rademacher || d == Mammen
}

func (e Empirical) check(p int, distribution Distribution) error {
	var mistakes []error
	switch {
	case distribution.UsesResiduals() && len(e.Residuals) == 0:
		mistakes = append(mistakes,
			setting.Wrong("errors", "%s draws from residuals; give them, or use fitted", distribution))
	case !distribution.UsesResiduals() && e.Residuals != nil:
		mistakes = append(mistakes,
			setting.Wrong("residuals", "only resampled and wild errors use them; add errors: resample"))
	}
	for _, list := range []struct {
		key  string
		rows Matrix
	}{{key: "residuals", rows: e.Residuals}, {key: "shifts", rows: e.Shifts}} {
		i := slices.IndexFunc(list.rows, func(row []float64) bool { return len(row) != p })
		if i >= 0 {
			mistakes = append(mistakes, setting.At(list.key+"."+strconv.Itoa(i), checkLength(list.rows[i], p)))
		}
	}
	return errors.Join(mistakes...)
}

// isTied reports whether the process has terms that exist only for some periods.
func (e Empirical) isTied() bool { return len(e.Shifts)+len(e.Held) > 0 }

// checkSpan refuses periods for which there are no shifts or held values.
func (e Empirical) checkSpan(s Settings) error {
	if !e.isTied() {
		return nil
	}
	known := MaxPeriods
	if len(e.Shifts) > 0 {
		known = len(e.Shifts)
	}
	for _, series := range e.Held {
		known = min(known, len(series.Values))
	}
	const cause = "the regressors that are held at their data exist only from t = 1 to %d"
	switch {
	case s.BurnIn > 0:
		return setting.Wrong("burn_in", cause, known)
	case s.Observations*s.Aggregate.span() > known:
		return setting.Wrong("observations", cause, known)
	}
	return nil
}

func (e Empirical) heldNames() []string {
	var names []string
	for _, series := range e.Held {
		names = append(names, series.Name)
	}
	return names
}

// supply fills the variables of a VECM's equations that come from data: the shocks
// s<i>, the shifts f<i> and the held series w<j>. root is the Cholesky factor of Omega.
func (e Empirical) supply(distribution Distribution, root *mat.TriDense) func(*compiler) map[string]lanes.Matrix {
	p, _ := root.Dims()
	shocks := e.standardised(root)
	return func(c *compiler) map[string]lanes.Matrix {
		supplied := map[string]lanes.Matrix{}
		places := func(prefix string, n int) lanes.Matrix {
			column := lanes.NewMatrix(n, 1)
			for i, name := range numbered(prefix, n, "") {
				supplied[name] = column.Row(i)
			}
			return column
		}
		if shocks != nil {
			c.drawShocks(places("s", p), shocks, distribution)
		}
		if len(e.Shifts) > 0 {
			c.replay(places("f", p), func(i, t int) float64 { return e.Shifts[t-1][i] })
		}
		if len(e.Held) > 0 {
			c.replay(places("w", len(e.Held)), func(j, t int) float64 { return e.Held[j].Values[t-1] })
		}
		return supplied
	}
}

// standardised solves root z = e for each residual e. The equations multiply z by root
// again, after any GARCH or break in the variance.
func (e Empirical) standardised(root *mat.TriDense) Matrix {
	var shocks Matrix
	for _, residual := range e.Residuals {
		z := slices.Clone(residual)
		for i := range z {
			for j := range i {
				z[i] -= float64(root.At(i, j) * z[j])
			}
			z[i] /= root.At(i, i)
		}
		shocks = append(shocks, z)
	}
	return shocks
}

// replay puts the value of row i at time t in all lanes of a column, in each period.
func (c *compiler) replay(column lanes.Matrix, value func(i, t int) float64) {
	c.draws = append(c.draws, func(period int) {
		for i := range column.Rows {
			column.At(i, 0).Fill(value(i, c.sim.time(period)))
		}
	})
}

// drawShocks puts a row of shocks in a column, in each period. Resampling takes any
// row. Wild errors take the row that lies as far through the data as t lies through
// the observations, so that the variance keeps its course, and multiply it by a weight.
func (c *compiler) drawShocks(column lanes.Matrix, shocks Matrix, distribution Distribution) {
	// Both weights have mean 0 and variance 1. That of Mammen (1993) has a third moment of 1 too.
	low, high, chanceOfLow := -1.0, 1.0, 0.5
	if distribution == Mammen {
		root := math.Sqrt(5)
		low, high, chanceOfLow = (1-root)/2, (1+root)/2, (root+1)/(2*root)
	}
	streams, span := c.sim.streams("residuals"), c.sim.Observations*c.sim.Aggregate.span()
	c.draws = append(c.draws, func(period int) {
		elapsed := ((c.sim.time(period)-1)%span + span) % span // a burn-in runs through the same course
		for l := range streams {
			row, weight := elapsed*len(shocks)/span, high
			if distribution == Resample {
				row, weight = streams[l].Below(len(shocks)), 1
			} else if streams[l].Uniform() < chanceOfLow {
				weight = low
			}
			for i, z := range shocks[row] {
				column.At(i, 0)[l] = weight * z
			}
		}
	})
}

// equations declares the shifts and the held series, which supply fills.
func (e Empirical) equations(p int) string {
	text := ""
	for _, name := range slices.Concat(numbered("f", p*min(len(e.Shifts), 1), ""), numbered("w", len(e.Held), "")) {
		text += fmt.Sprintf("%s = 0\n", name)
	}
	return text
}
