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

	// Tests in stationary autoregressions.

	// Unit roots, nonparametric tests, structural models and outliers.

	// Estimators, forecasts, causality, impulse responses and I(2).
}
