title: "Ooms (1994), Table A6.1: percentiles of multivariate unit-root tests"
notes:
  - >-
    Ooms quotes limits for k common trends from several authors. They are simulated with
    2,000 observations. Johansen's tests see a linear trend in the data for det = drift,
    and a quadratic one for det = trend, as their limits assume.
  - >-
    Phillips and Ouliaris (1990) index their tables by the number of regressors, so the
    values printed under k are those for k + 1 series. phillips_ouliaris_next simulates these.
seed: 61
replications: 10000
measures: [quantile]
quantiles: [0.05, 0.95]

parameters:
  long: 2000
  walks: '=["w1", "w2", "w3"]'
  trending: '=["x1", "w2"][:k]'
  detrended: =det in ["none", "mean", "trend"]
  case: >-
    =det in ["mean", "drift"] ? "constant" :
    det == "restricted_constant" ? "restricted-constant" :
    det == "restricted_trend" ? "restricted-trend" : det
grid:
  det: [none, mean, restricted_constant, drift, restricted_trend, trend]
  k: [1, 2]
  T: [inf]

dgp:
  observations: '=T == "inf" ? long : T'
  equations: |
    w1 = w1[-1] + normal()
    w2 = w2[-1] + normal()
    w3 = w3[-1] + normal()
    x1 = w1 + (det == "drift" ? t : det == "trend" ? 0.01*t^2 : 0)

model: {lags: 1, deterministic: =case, variables: "=walks[:k]"}
methods:
  - {use: stock-watson, name: stock_watson_largest, root: 1, when: =detrended && k > 1}
  - {use: stock-watson, name: stock_watson_smallest, when: =detrended}
  - use: linear-rank
    name: max_eigenvalue
    model: {variables: =trending}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
    when: =det != "mean" && k > 1
  - {use: linear-rank, name: trace, model: {variables: =trending}, hypothesis: {rank: 0}, when: =det != "mean"}
  - {use: phillips-ouliaris, name: phillips_ouliaris, bandwidth: 0, when: =detrended}
  - {use: phillips-ouliaris, name: phillips_ouliaris_next, bandwidth: 0, model: {variables: "=walks[:k + 1]"}, when: =detrended}
published: table-A6.1.csv
