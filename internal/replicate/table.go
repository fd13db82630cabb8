package replicate

// Methods is the table of methods. A new method is one file and one line here.
var Methods = []Entry{
	// Johansen's likelihood ratio tests.
	{"asymptotic", 1, func() Method { return &asymptotic{} }, "Johansen's likelihood ratio test, with its limit distribution."},
	{"reinsel-ahn", 1, func() Method { return &reinselAhn{} }, "The test with a correction for degrees of freedom."},
	{"bartlett", 1, func() Method { return &bartlettTest{} }, "The test with a Bartlett correction."},
	{"bootstrap", 1, newBootstrap(plainBootstrap), "The bootstrap test."},
	{"fdb1", 1, newBootstrap(fdb1), "The first fast double bootstrap test."},
	{"fdb2", 1, newBootstrap(fdb2), "The second fast double bootstrap test."},
	{"bootstrap-bartlett", 1, newBootstrap(bootstrapBartlett), "The test with a Bartlett factor from the bootstrap mean."},
	{"double", 1, func() Method { return &double{DoubleSettings: defaultDouble} }, "The full double bootstrap test."},
	{"rank-choice", 1, func() Method { return &rankChoice{Test: "asymptotic", DoubleSettings: defaultDouble} }, "The first rank that a test does not reject."},

	// The automated search.
	{"selection", 1, newSelection, "Omtzigt's automated search for restrictions on the cointegrating vectors, and how often it finds the true ones."},

	// Tests in stationary autoregressions.
	{"var-coefficients", 1, func() Method { return &varCoefficients{} }, "The likelihood ratio test of all coefficients of a stationary VAR."},
	{"var-bartlett", 1, func() Method { return &varCoefficients{corrected: true} }, "That test with a Bartlett correction."},

	// Unit roots, nonparametric tests, structural models and outliers.
	{"unit-root", 1, func() Method { return &unitRoot{Statistic: "t-ratio"} }, "Dickey-Fuller and seasonal unit-root regressions, with or without a break."},
	{"engle-granger", 1, func() Method { return &engleGranger{Statistic: "t-ratio"} }, "The residual-based test for no cointegration."},
	{"stock-watson", 1, func() Method { return &stockWatson{} }, "The test for common trends by the roots of a VAR(1)."},
	{"phillips-ouliaris", 1, func() Method { return &phillipsOuliaris{} }, "The multivariate trace test for no cointegration."},
	{"linear-rank", 1, func() Method { return &linearRank{} }, "Johansen's rank test on the eigenvalues themselves, with a correction for degrees of freedom."},
	{"rank-distance", 1, func() Method { return &rankDistance{Statistic: "residual", Correction: "variance"} }, "Breitung's tests for no cointegration on ranked series."},
	{"linearity", 1, func() Method { return &linearity{Leads: 1} }, "The score test that a cointegrating relation is linear."},
	{"variance-ratio", 1, func() Method { return &varianceRatio{} }, "Breitung's nonparametric test for a unit root."},
	{"variance-ratio-trends", 1, func() Method { return &varianceRatioTrends{} }, "Breitung's nonparametric test of the number of common trends."},
	{"simultaneous", 1, func() Method { return &simultaneousForm{} }, "2SLS, 3SLS or FIML estimates of a cointegrated VAR as simultaneous equations."},
	{"blanchard-quah", 1, func() Method { return &blanchardQuah{} }, "The effects of shocks that long-run restrictions identify."},
	{"causal-chain", 1, func() Method { return &causalChain{} }, "The likelihood ratio test that the errors form a causal chain."},
	{"swanson-granger", 1, func() Method { return &swansonGranger{} }, "The test of a partial correlation between errors."},
	{"outlier", 1, func() Method { return &outlierTest{} }, "Lagrange multiplier tests for an outlier at a known time."},
	{"outlier-kind", 1, func() Method { return &outlierKind{} }, "The kind of outlier with the largest statistic."},

	// Estimators, forecasts, causality, impulse responses and I(2).
	{"estimate", 1, func() Method { return &estimate{EstimatorSettings: defaultEstimator} }, "Coefficients of the model, by ML, EGLS, two stages, LS or the Minnesota prior."},
	{"t-test", 1, func() Method { return &tTest{EstimatorSettings: defaultEstimator} }, "Tests of single coefficients of the model."},
	{"restricted-term", 1, func() Method { return &restrictedTerm{} }, "The test that a constant or trend is confined to the cointegrating relations."},
	{"forecast", 1, func() Method { return &forecast{EstimatorSettings: defaultEstimator, Horizons: []int{1}} }, "Forecast errors, and the coverage of forecast intervals."},
	{"impulse-response", 1, newImpulseResponse, "Impulse responses, with bootstrap intervals."},
	{"granger", 1, func() Method { return &granger{} }, "The Wald test of Granger causality, plain or lag-augmented."},
	{"instantaneous-causality", 1, func() Method { return &instantaneous{} }, "The test that the errors of two groups of variables are uncorrelated."},
	{"structural-equation", 1, newStructuralEquation, "OLS and plain, lag-augmented or modified 2SLS for one equation, with a Wald test."},
	{"impact-factors", 1, func() Method { return &impactFactors{} }, "The effects of the state on the sum of all forecasts."},
	{"i2-test", 1, func() Method { return &i2Test{} }, "The two-step test of the integration indices of an I(2) model."},
	{"i2-choice", 1, func() Method { return &i2Choice{} }, "The first integration indices that the two-step test does not reject."},
}
