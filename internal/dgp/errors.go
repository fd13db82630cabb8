package dgp

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/cointgrid/cointgrid/internal/setting"
)

// Errors describes the errors of a VECM. They are L z, where L L' = Omega is
// the Cholesky factorisation and the elements of z are independent, with mean 0
// and, up to a break, variance 1.
type Errors struct {
	Distribution Distribution `json:"distribution,omitempty" short:"true" doc:"The last four draw from residuals."`

	DF float64 `json:"df,omitempty" doc:"Degrees of freedom of student (t) and skewed (chi-squared). The default is 5."`

	GARCH *GARCH         `json:"garch,omitempty" doc:"GARCH(1, 1) variances."`
	Break *VarianceBreak `json:"break,omitempty" doc:"A break in the variance."`
}

// Distribution is the shape of the shocks.
type Distribution string

// Choices lists the spellings that a study may use.
func (Distribution) Choices() []string {
	return []string{"normal", "student", "skewed", string(Resample), string(Wild), string(Rademacher), string(Mammen)}
}

// GARCH gives each z the variance h[t] = 1 - alpha - beta + alpha z[t-1]^2 + beta h[t-1]
// (Bollerslev 1986), which starts at 1.
type GARCH struct {
	Alpha float64 `json:"alpha" required:"true" doc:"The weight of the last squared shock."`
	Beta  float64 `json:"beta" doc:"The weight of the last variance."`
}

// VarianceBreak multiplies the covariance from one period on.
type VarianceBreak struct {
	At     float64 `json:"at" required:"true" doc:"The first time t with the new variance."`
	Factor float64 `json:"factor" required:"true" doc:"The new variance over the old."`
}

func (e Errors) df() float64 { return cmp.Or(e.DF, 5) }

func (e Errors) check() error {
	var mistakes []error
	switch {
	case e.DF != 0 && e.Distribution.UsesResiduals():
		mistakes = append(mistakes, setting.Wrong("df", "errors from residuals have no degrees of freedom"))
	case e.DF != 0 && cmp.Or(e.Distribution, "normal") == "normal":
		const cause = "normal errors have no degrees of freedom; add distribution: student or skewed"
		mistakes = append(mistakes, setting.Wrong("df", cause))
	case e.Distribution == "student" && e.df() <= 2:
		const cause = "must be above 2, or the errors have no covariance; equations can draw student(%g)"
		mistakes = append(mistakes, setting.Wrong("df", cause, e.DF))
	case e.DF < 0:
		mistakes = append(mistakes, setting.Wrong("df", "must be positive"))
	}
	g := e.GARCH
	if g != nil && (g.Alpha < 0 || g.Beta < 0 || g.Alpha+g.Beta >= 1) {
		const cause = "alpha and beta cannot be negative and must sum to less than 1, or the errors have no covariance"
		mistakes = append(mistakes, setting.Wrong("garch", cause))
	}
	if e.Break != nil && e.Break.Factor <= 0 {
		mistakes = append(mistakes, setting.Wrong("break.factor", "must be positive"))
	}
	return errors.Join(mistakes...)
}

// equations defines z<i>. The draw is always in the equation of s<i>, so that
// with common random numbers all kinds of errors share it.
func (e Errors) equations(i int) string {
	shock := "normal()"
	df := e.df()
	switch e.Distribution {
	case "student":
		shock = fmt.Sprintf("student(%v)*%v", df, math.Sqrt((df-2)/df))
	case "skewed":
		shock = fmt.Sprintf("(chisq(%v) - %[1]v)/%v", df, math.Sqrt(2*df))
	}
	text, z := fmt.Sprintf("s%d = %s\n", i, shock), fmt.Sprint("s", i)
	if e.GARCH != nil {
		// h and v are the variance and the squared shock less 1, so they start at 0.
		text += fmt.Sprintf("h%d = %v*v%[1]d[-1] + %[3]v*h%[1]d[-1]\n", i, e.GARCH.Alpha, e.GARCH.Beta)
		text += fmt.Sprintf("g%d = sqrt(1 + h%[1]d)*s%[1]d\n", i)
		text += fmt.Sprintf("v%d = g%[1]d^2 - 1\n", i)
		z = fmt.Sprint("g", i)
	}
	if e.Break != nil {
		z = fmt.Sprintf("(t >= %v ? %v : 1)*%s", e.Break.At, math.Sqrt(e.Break.Factor), z)
	}
	return text + fmt.Sprintf("z%d = %s\n", i, z)
}
