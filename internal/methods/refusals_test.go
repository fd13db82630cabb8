package methods_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/study"
)

const withStepAndNoise = `
dgp:
  observations: 60
  equations: |
    x = x[-1] + normal()
    y = 0.5*y[-1] + x + normal()
    z = z[-1] + normal()
    step = t > 30
    noise = normal()
model: {lags: 2, deterministic: restricted-trend, rank: 1, variables: [x, y, z]}
hypothesis: {rank: 0}
`

func TestSettingsThatCannotBeMetAreRefused(t *testing.T) {
	for settings, want := range map[string]string{
		"granger, cause: x, model: {breaks: 30}":                       "no form with breaks",
		"forecast, model: {weakly_exogenous: z}":                       "no form with weakly exogenous series",
		"bartlett, model: {restricted: step}":                          "no Bartlett factor is known",
		"asymptotic, model: {weakly_exogenous: [x, y, z]}":             "at least one variable must keep its equation",
		"asymptotic, model: {restricted: x}":                           "cannot be a variable of the model",
		"asymptotic, model: {breaks: 59}":                              "leaves a regime of 1 periods",
		"rank-choice, model: {restricted: noise}":                      "restricted series, which are random",
		"rank-choice, model: {breaks: 30, deterministic: constant}":    "unknown slopes of a drift",
		"estimate, estimator: two-stage, model: {breaks: 30}":          "two-stage takes no",
		"bootstrap, test: normality":                                   "resample draws would keep",
		"bootstrap, test: arch, errors: rademacher":                    "take resample or gaussian",
		"serial-correlation, order: 30":                                "room for 1 to 17 lags",
		"serial-correlation, statistic: portmanteau, order: 1":         "from 2 to 59",
		"stability, statistic: chow":                                   "needs the last period before the break",
		"stability, statistic: chow, after: 55":                        "from 8 to 52",
		"stability, statistic: cusum, model: {deterministic: none}":    "needs a free constant",
		"svar, b: [x.y, y.x]":                                          "not identified",
		"svar, b: [x.x]":                                               "x.x",
		"svar, estimator: gmm, r: [x.y]":                               "needs a diagonal R",
		"structural-vecm-test, zeros: long_run.x.permanent1":           "identifies its shock",
		"variance-shares, shock: forecast-error":                       "have no shares",
		"impulse-response, interval: delta, fix: {gamma1.x.x: 0}":      "needs alpha and the short run free",
		"impulse-response, shock: permanent-transitory, estimator: ls": "need an estimator with a rank",
		"fm-ols, bandwidth: -1":                                        "must be from 0",
		"dols, leads: 20":                                              "too few observations",
		"adl, values: {x: 1}":                                          "regressor",
		"box-tiao, model: {rank: 3}":                                   "rank from 1 to 2",
		"i2-restriction, i1_trends: 1":                                 "give one of tau, vectors and beta",
		"i2-restriction, i1_trends: 1, tau: [x]":                       "must hold 2 independent vectors",
		"i2-restriction, i1_trends: 2, vectors: [[x, trend]]":          "restricts nothing",
	} {
		_, err := study.Load(studyFile(t, withStepAndNoise+"methods: [{use: "+settings+"}]"), study.Overrides{})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", settings, err, want)
		}
	}
}

// A step that is the same in every sample has a simulated limit.
func TestARestrictedStepHasItsSize(t *testing.T) {
	const methods = "methods: [{use: asymptotic, model: {lags: 1, variables: [x], restricted: step}}]"
	simulate(t, studyFile(t, withStepAndNoise+methods), 2000).agrees(misses("", "asymptotic", "", 5), 50000)
}
