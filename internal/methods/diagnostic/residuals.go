package diagnostic

import (
	"cmp"

	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/diagnostics"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// SerialCorrelation tests that the errors are uncorrelated over time.
type SerialCorrelation struct {
	Model     method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	Statistic SerialStatistic      `json:"statistic,omitempty" doc:"The default is rao."`

	Order int `json:"order,omitempty" doc:"The lags that are tested. The default is 4, or 12 for a portmanteau."`
}

// SerialStatistic is a form of the test of serial correlation.
type SerialStatistic string

// The first three add lagged residuals to the regression. The others sum squared autocorrelations.
const (
	Rao                 SerialStatistic = "rao"
	LM                  SerialStatistic = "lm"
	Theil               SerialStatistic = "theil"
	Portmanteau         SerialStatistic = "portmanteau"
	AdjustedPortmanteau SerialStatistic = "adjusted-portmanteau"
)

// Choices lists the spellings that a study may use.
func (SerialStatistic) Choices() []string {
	return []string{string(Rao), string(LM), string(Theil), string(Portmanteau), string(AdjustedPortmanteau)}
}

// Prepare implements method.Method.
func (m *SerialCorrelation) Prepare(c *method.Cell) (method.Analysis, error) {
	uncorrelated := []bootstrap.Scheme{
		bootstrap.Resample, bootstrap.Gaussian, bootstrap.Rademacher, bootstrap.Mammen, bootstrap.WildGaussian,
	}
	if m.Statistic == Portmanteau || m.Statistic == AdjustedPortmanteau {
		return prepare(c, m.Model, uncorrelated, m.portmanteau)
	}
	return prepare(c, m.Model, uncorrelated, m.regression)
}

func (m *SerialCorrelation) portmanteau(_ *method.Model, s diagnostics.Shape) (test, error) {
	order := cmp.Or(m.Order, 12)
	statistic := func(r *diagnostics.Regression) (float64, error) {
		return r.Portmanteau(order, m.Statistic == AdjustedPortmanteau), nil
	}
	t := test{limit: method.ChiSquared(s.PortmanteauDF(order)), statistic: statistic}
	return t, setting.Between("order", order, s.Dynamic/s.Equations+1, s.Periods-1)
}

func (m *SerialCorrelation) regression(_ *method.Model, s diagnostics.Shape) (test, error) {
	order := cmp.Or(m.Order, 4)
	most := (min(s.Periods-s.Equations, method.MaxRegressors) - s.Regressors) / s.Equations
	if err := checkOrder(order, most); err != nil {
		return test{}, err
	}
	limit, statistic := limitF(s.RaoF(order)), (*diagnostics.Regression).Rao
	switch m.Statistic {
	case LM:
		limit, statistic = method.ChiSquared(order*s.Equations*s.Equations), (*diagnostics.Regression).LM
	case Theil:
		limit, statistic = limitF(s.TheilF(order)), (*diagnostics.Regression).Theil
	}
	atOrder := func(r *diagnostics.Regression) (float64, error) { return statistic(r, order) }
	return test{limit: limit, statistic: atOrder}, nil
}

// checkOrder refuses more lags than the test's regression has room for.
func checkOrder(order, most int) error {
	if most < 1 {
		return setting.Wrong("order", "there are too few observations for this test, even with one lag")
	}
	if order < 1 || order > most {
		return setting.Wrong("order", "the test's regression has room for 1 to %d lags, not %d", most, order)
	}
	return nil
}

// Normality tests that the errors are normal.
type Normality struct {
	Model     method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	Statistic NormalityStatistic   `json:"statistic,omitempty" doc:"The default is doornik-hansen."`
}

// NormalityStatistic is a test of normality.
type NormalityStatistic string

// The first two test skewness and kurtosis together.
const (
	DoornikHansen  NormalityStatistic = "doornik-hansen"
	JarqueBera     NormalityStatistic = "jarque-bera"
	MardiaSkewness NormalityStatistic = "mardia-skewness"
	MardiaKurtosis NormalityStatistic = "mardia-kurtosis"
)

// Choices lists the spellings that a study may use.
func (NormalityStatistic) Choices() []string {
	return []string{string(DoornikHansen), string(JarqueBera), string(MardiaSkewness), string(MardiaKurtosis)}
}

// Prepare implements method.Method.
func (m *Normality) Prepare(c *method.Cell) (method.Analysis, error) {
	return prepare(c, m.Model, []bootstrap.Scheme{bootstrap.Gaussian}, m.state)
}

func (m *Normality) state(_ *method.Model, s diagnostics.Shape) (test, error) {
	n := s.Equations
	switch m.Statistic {
	case JarqueBera:
		return test{limit: method.ChiSquared(2 * n), statistic: (*diagnostics.Regression).JarqueBera}, nil
	case MardiaSkewness:
		thirdMoments := n * (n + 1) * (n + 2) / 6
		return test{limit: method.ChiSquared(thirdMoments), statistic: (*diagnostics.Regression).MardiaSkewness}, nil
	case MardiaKurtosis:
		return test{limit: method.Normal(), twoSided: true, statistic: (*diagnostics.Regression).MardiaKurtosis}, nil
	}
	if s.Periods < diagnostics.DoornikHansenPeriods {
		return test{}, setting.Wrong("statistic", "doornik-hansen needs %d periods", diagnostics.DoornikHansenPeriods)
	}
	return test{limit: method.ChiSquared(2 * n), statistic: (*diagnostics.Regression).DoornikHansen}, nil
}

// ARCH tests that past errors do not predict the errors' variances and covariances.
type ARCH struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	Order int                  `json:"order,omitempty" doc:"The lags that are tested. The default is 1."`
}

// Prepare implements method.Method.
func (m *ARCH) Prepare(c *method.Cell) (method.Analysis, error) {
	return prepare(c, m.Model, []bootstrap.Scheme{bootstrap.Resample, bootstrap.Gaussian}, m.state)
}

func (m *ARCH) state(_ *method.Model, s diagnostics.Shape) (test, error) {
	order, products := cmp.Or(m.Order, 1), s.Products()
	statistic := func(r *diagnostics.Regression) (float64, error) { return r.ARCH(order) }
	most := min((s.Periods-2)/(products+1), method.MaxRegressors/products)
	return test{limit: method.ChiSquared(order * products * products), statistic: statistic}, checkOrder(order, most)
}
