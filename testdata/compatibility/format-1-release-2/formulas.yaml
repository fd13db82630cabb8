title: A formula, the library, and bootstraps of other tests
seed: 3
replications: 24
grid: {speed: [0, 0.2]}
dgp:
  observations: 50
  equations: |
    x = x[-1] + normal()
    y = y[-1] - speed*(y[-1] - x[-1]) + normal()
  observe: [y, x]
statistics:
  ecm:
    tail: lower
    hypothesis: {rank: 0}
    formula: statistic = ols(diff(y), [y[-1], x[-1], diff(x), constant]).t[0]
bootstrap: {draws: 19}
methods:
  - {use: unit-root, name: adf, model: {lags: 3, lag_choice: maic}}
  - {use: bootstrap, test: adf, errors: wild-gaussian}
  - {use: fdb1, test: ecm}
  - {use: warp-speed, test: engle-granger}
  - {use: asymptotic, hypothesis: {rank: 0}, model: {lags: 1, deterministic: restricted-constant}}
  - kpss
