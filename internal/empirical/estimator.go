package empirical

import (
	"errors"
	"fmt"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
)

// Fitting says how the model is estimated, as the flags give it.
type Fitting struct {
	Estimator system.Estimator
	// Rank is nil for an estimator that has none.
	Rank *int
	// Hypothesis, Fix and Prior are YAML, and may be empty.
	Hypothesis, Fix, Prior string
	CorrectDF              bool
}

// Method checks the flags against the model and each other.
func (s *Sample) Method(f Fitting) (method *system.Method, err error) {
	o := system.Options{Estimator: f.Estimator, Prior: system.DefaultPrior, CorrectDF: f.CorrectDF}
	switch {
	case f.Estimator.HasRank() && f.Rank == nil:
		err = cli.Usagef("give the cointegrating rank with --rank; 'vecm rank' tests it")
	case f.Estimator.HasRank():
		o.Restriction, err = s.Restriction(*f.Rank, f.Hypothesis)
	case f.Rank != nil || f.Hypothesis != "":
		err = cli.Usagef("--estimator %s leaves Pi unrestricted, so it takes no --rank or --hypothesis", f.Estimator)
	default:
		o.Restriction.Rank = s.Model.P()
	}
	if err == nil && f.Prior != "" {
		_, err = Decode("--prior", f.Prior, &o.Prior)
		if f.Estimator != system.Minnesota {
			err = cli.Usagef("--prior applies to --estimator minnesota only")
		}
	}
	if err == nil && f.Fix != "" {
		_, err = Decode("--fix", f.Fix, &o.Fixed)
	}
	if err != nil {
		return nil, err
	}
	method, err = system.New(s.Model, o)
	return method, cli.Usage(err)
}

// advise adds to an estimator's error what the user can do about it.
func advise(err error) error {
	if errors.Is(err, system.ErrNormalization) {
		return fmt.Errorf("%w; put others first with --columns", err)
	}
	if errors.Is(err, system.ErrRestrictions) {
		return cli.Usagef("--fix: %w", err)
	}
	return err
}

// Estimation is what a report says of its estimator.
type Estimation struct {
	Estimator system.Estimator   `json:"estimator"`
	Rank      int                `json:"rank"`
	Prior     *system.Prior      `json:"prior,omitempty"`
	Fixed     map[string]float64 `json:"fixed,omitempty"`
	CorrectDF bool               `json:"df_correction"`
}

func estimationOf(method *system.Method) Estimation {
	e := Estimation{
		Estimator: method.Estimator, Rank: method.Restriction.Rank, Fixed: method.Fixed, CorrectDF: method.CorrectDF,
	}
	if e.Estimator == system.Minnesota {
		e.Prior = &method.Prior
	}
	return e
}

var estimatorNames = map[system.Estimator]string{
	system.ML:        "maximum likelihood",
	system.EGLS:      "EGLS for beta",
	system.TwoStage:  "two stages, with static OLS for what is not known of beta",
	system.LS:        "least squares in levels",
	system.Minnesota: "posterior mean under the Minnesota prior",
}

func (e Estimation) print(p *Page) {
	name := estimatorNames[e.Estimator]
	if e.Prior != nil {
		name += fmt.Sprintf(", lambda = %g, theta = %g", e.Prior.Lambda, e.Prior.Theta)
	}
	if len(e.Fixed) > 0 {
		name += "; EGLS for the other coefficients, given those of --fix"
	}
	p.Fact("Estimator", "%s", name)
	if e.Estimator.HasRank() {
		p.Fact("Rank", "%d", e.Rank)
	}
}

// errorsNote says how to read the standard errors of the coefficients.
func (e Estimation) errorsNote() string {
	note := "Standard errors are in parentheses. They are asymptotic, and Omega divides by T"
	if e.Prior != nil {
		note = "Posterior standard deviations are in parentheses. Omega divides by T"
	}
	if e.CorrectDF {
		note += " less the regressors of an equation"
	}
	if e.Estimator == system.TwoStage {
		note += ". Those of static OLS ignore dynamics and endogeneity: do not test beta with them"
	}
	return note + "."
}

func checkLevel(level float64) error {
	if !(level > 0 && level < 1) {
		return cli.Usagef("--level must lie between 0 and 1, as 0.05 does for a 95%% interval, not %v", level)
	}
	return nil
}

// coverage writes 1 - level as a percentage.
func coverage(level float64) string { return fmt.Sprintf("%.10g%%", 100*(1-level)) }
