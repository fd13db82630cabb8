title: Cointegrating regressions, structural shocks and diagnostics
seed: 32
replications: 2
dgp:
  observations: 80
  vecm: {alpha: [[-0.3, 0.1, 0.2]], beta: [x1 - x2 - 0.5*x3], gamma: "=[0.3*identity(3)]"}
model: {lags: 2, deterministic: constant, rank: 1}
bootstrap: {draws: 19}
methods:
  - static-ols
  - fm-ols
  - {use: fm-ols, name: fm-ols-trend, kernel: quadratic-spectral, bandwidth_rule: newey-west, model: {deterministic: trend}}
  - {use: dols, kernel: parzen, bandwidth: 4, leads: 2, lags: 1}
  - adl
  - {use: bootstrap, name: dols-bootstrap, test: {use: dols, values: {x2: 1}}}
  - principal-components
  - box-tiao
  - {use: svar, b: [x2.x1], r: [x1.x3]}
  - {use: svar, name: svar-gmm, estimator: gmm, b: [x2.x1, x2.x3]}
  - {use: structural-vecm, coefficients: [impact.x1, long_run.x3]}
  - {use: structural-vecm-test, zeros: [impact.x1.permanent2]}
  - {use: bootstrap, name: structural-lr, test: {use: structural-vecm-test, statistic: lr, zeros: [long_run.x2.permanent1]}}
  - {use: variance-shares, shock: permanent-transitory, of: [x1], horizons: [4]}
  - {use: impulse-response, shock: generalised, interval: delta, of: [x1], horizons: [2]}
  - serial-correlation
  - {use: serial-correlation, name: lm, statistic: lm, order: 2}
  - {use: serial-correlation, name: theil, statistic: theil}
  - {use: serial-correlation, name: portmanteau, statistic: portmanteau}
  - {use: serial-correlation, name: adjusted, statistic: adjusted-portmanteau}
  - normality
  - {use: normality, name: jarque-bera, statistic: jarque-bera}
  - {use: normality, name: skewness, statistic: mardia-skewness}
  - {use: normality, name: kurtosis, statistic: mardia-kurtosis}
  - arch
  - {use: rescaled-range, bandwidth: 3}
  - stability
  - {use: stability, name: chow, statistic: chow, after: 40}
  - {use: stability, name: predictive-failure, statistic: predictive-failure, after: 70}
  - {use: stability, name: cusum, statistic: cusum, equation: x2}
  - {use: stability, name: fluctuation, statistic: fluctuation}
