// Package methods is the table of all methods. Each family has a folder below this one,
// and package method has what they are written against.
package methods

import (
	"github.com/cointgrid/cointgrid/internal/methods/causal"
	"github.com/cointgrid/cointgrid/internal/methods/diagnostic"
	"github.com/cointgrid/cointgrid/internal/methods/estimation"
	"github.com/cointgrid/cointgrid/internal/methods/foreign"
	"github.com/cointgrid/cointgrid/internal/methods/i2"
	"github.com/cointgrid/cointgrid/internal/methods/johansen"
	"github.com/cointgrid/cointgrid/internal/methods/judges"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/methods/own"
	"github.com/cointgrid/cointgrid/internal/methods/relations"
	"github.com/cointgrid/cointgrid/internal/methods/search"
	"github.com/cointgrid/cointgrid/internal/methods/shocks"
	"github.com/cointgrid/cointgrid/internal/methods/stable"
	"github.com/cointgrid/cointgrid/internal/methods/structure"
	"github.com/cointgrid/cointgrid/internal/methods/unitroots"
)

// Table lists the methods. A new method is one file in its family's folder, and one entry here.
var Table = method.Table{
	// Johansen's likelihood ratio, and choices of the rank.
	entry("asymptotic", 1, of(johansen.Asymptotic{}),
		"Johansen's likelihood ratio test, with its limit distribution."),
	entry("reinsel-ahn", 1, of(johansen.ReinselAhn{}),
		"The test with a correction for degrees of freedom."),
	entry("bartlett", 1, of(johansen.Bartlett{}),
		"The test with a Bartlett correction."),
	entry("linear-rank", 1, of(johansen.LinearRank{}),
		"Johansen's rank test on the eigenvalues themselves, corrected for degrees of freedom."),
	entry("restricted-term", 1, of(johansen.RestrictedTerm{}),
		"The test that a constant or trend is confined to the cointegrating relations."),
	entry("rank-choice", 1, judges.NewRankChoice,
		"The first rank that a test does not reject."),
	entry("rank-criterion", 1, of(johansen.RankCriterion{Criterion: "bic"}),
		"The rank, and perhaps the lag order, with the lowest information criterion."),
	entry("selection", 1, search.NewSelection,
		"Omtzigt's automated search for restrictions on beta, and how often it finds the true ones."),

	// Bootstraps of any test.
	entry("bootstrap", 1, of(judges.Bootstrap{Settings: judges.Defaults()}),
		"The bootstrap test."),
	entry("fdb1", 1, of(judges.FDB1{Settings: judges.Defaults()}),
		"The first fast double bootstrap test."),
	entry("fdb2", 1, of(judges.FDB2{Settings: judges.Defaults()}),
		"The second fast double bootstrap test."),
	entry("bootstrap-bartlett", 1, of(judges.BootstrapBartlett{Settings: judges.Defaults()}),
		"The test with a Bartlett factor from the bootstrap mean."),
	entry("double", 1, of(judges.Double{Settings: judges.Defaults()}),
		"The full double bootstrap test."),
	entry("warp-speed", 1, of(judges.WarpSpeed{}),
		"How often the bootstrap test rejects, estimated from one draw in each replication."),

	// Unit roots, and other tests of cointegration.
	entry("unit-root", 1, of(unitroots.UnitRoot{Statistic: "t-ratio"}),
		"Dickey-Fuller and seasonal unit-root regressions, with or without a break."),
	entry("engle-granger", 1, of(unitroots.EngleGranger{Statistic: "t-ratio"}),
		"The residual-based test for no cointegration."),
	entry("stock-watson", 1, of(unitroots.StockWatson{}),
		"The test for common trends by the roots of a VAR(1)."),
	entry("phillips-ouliaris", 1, of(unitroots.PhillipsOuliaris{}),
		"The multivariate trace test for no cointegration."),
	entry("rank-distance", 1, of(unitroots.RankDistance{Statistic: "residual", Correction: "variance"}),
		"Breitung's tests for no cointegration on ranked series."),
	entry("linearity", 1, of(unitroots.Linearity{Leads: 1}),
		"The score test that a cointegrating relation is linear."),
	entry("variance-ratio", 1, of(unitroots.VarianceRatio{}),
		"Breitung's nonparametric test for a unit root."),
	entry("variance-ratio-trends", 1, of(unitroots.VarianceRatioTrends{}),
		"Breitung's nonparametric test of the number of common trends."),

	// Estimates of the whole model.
	entry("estimate", 1, of(estimation.Estimate{Settings: estimation.Defaults()}),
		"Coefficients of the model, by ML, EGLS, two stages, LS or the Minnesota prior."),
	entry("t-test", 1, of(estimation.TTest{Settings: estimation.Defaults()}),
		"Tests of coefficients of the model, one at a time or jointly."),
	entry("forecast", 1, estimation.NewForecast,
		"Forecast errors, and the coverage of forecast intervals."),
	entry("impulse-response", 2, estimation.NewImpulseResponse,
		"Impulse responses, with bootstrap intervals."),

	// Cointegrating regressions.
	entry("static-ols", 1, of(relations.Static{}),
		"One cointegrating relation by least squares in levels."),
	entry("fm-ols", 1, of(relations.FullyModified{}),
		"One relation by fully modified least squares, with a Wald test."),
	entry("dols", 1, of(relations.Dynamic{Leads: 1}),
		"One relation by least squares with leads and lags, with a Wald test."),
	entry("adl", 1, of(relations.ADL{}),
		"One relation as the long run of a distributed lag model, with a Wald test."),
	entry("principal-components", 1, of(relations.PrincipalComponents{}),
		"The cointegrating vectors as the combinations that vary least."),
	entry("box-tiao", 1, of(relations.BoxTiao{}),
		"The cointegrating vectors as the combinations that are least predictable."),

	// Structural shocks.
	entry("svar", 1, of(shocks.SVAR{}),
		"A structural VAR with zero restrictions, by ML or GMM, with its test."),
	entry("structural-vecm", 1, of(shocks.StructuralVECM{}),
		"The effects of permanent and transitory shocks."),
	entry("structural-vecm-test", 1, of(shocks.StructuralVECMTest{}),
		"The test that some of those effects are zero."),
	entry("variance-shares", 1, shocks.NewVarianceShares,
		"The shares of shocks in the variances of forecast errors."),

	// Diagnostics.
	entry("serial-correlation", 1, of(diagnostic.SerialCorrelation{}),
		"Tests that the errors are uncorrelated over time."),
	entry("normality", 1, of(diagnostic.Normality{}),
		"Tests that the errors are normal."),
	entry("arch", 1, of(diagnostic.ARCH{}),
		"The test that the errors have no ARCH."),
	entry("stability", 1, of(diagnostic.Stability{}),
		"Tests that the coefficients are constant."),

	// Causality.
	entry("granger", 1, of(causal.Granger{}),
		"The Wald test of Granger causality, plain or lag-augmented."),
	entry("instantaneous-causality", 1, of(causal.Instantaneous{}),
		"The test that the errors of two groups of variables are uncorrelated."),
	entry("causal-chain", 1, of(causal.Chain{}),
		"The likelihood ratio test that the errors form a causal chain."),
	entry("swanson-granger", 1, of(causal.SwansonGranger{}),
		"The test of a partial correlation between errors."),

	// Structural forms and outliers.
	entry("structural-equation", 1, of(structure.Equation{Estimator: "2sls"}),
		"OLS and plain, lag-augmented or modified 2SLS for one equation, with a Wald test."),
	entry("simultaneous", 1, of(structure.Simultaneous{}),
		"2SLS, 3SLS or FIML estimates of a cointegrated VAR as simultaneous equations."),
	entry("blanchard-quah", 1, of(structure.BlanchardQuah{}),
		"The effects of shocks that long-run restrictions identify."),
	entry("outlier", 1, of(structure.Outlier{}),
		"Lagrange multiplier tests for an outlier at a known time."),
	entry("outlier-kind", 1, of(structure.OutlierKind{}),
		"The kind of outlier with the largest statistic."),

	// The I(2) model, and impact factors.
	entry("i2-test", 1, of(i2.Test{}),
		"The test of the integration indices of an I(2) model, in two steps or by ML."),
	entry("i2-choice", 1, of(i2.Choice{}),
		"The first integration indices that this test does not reject."),
	entry("i2-restriction", 1, of(i2.Restriction{}),
		"The likelihood ratio test of a null on tau or beta in the I(2) model."),
	entry("impact-factors", 1, of(i2.ImpactFactors{}),
		"The effects of the state on the sum of all forecasts."),

	// The stationary VAR.
	entry("var-coefficients", 1, of(stable.Coefficients{}),
		"The likelihood ratio test of all coefficients of a stationary VAR."),
	entry("var-bartlett", 1, of(stable.Coefficients{Corrected: true}),
		"That test with a Bartlett correction."),

	// The user's own statistics.
	{Name: "formula", Revision: 1, New: of(own.Formula{}), Unlisted: true},
	{Name: "function", Revision: 1, New: of(foreign.Statistic{}), Unlisted: true},
}
