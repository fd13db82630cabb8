title: The limit distributions of Johansen's rank tests
notes:
  - >-
    This study shows how the quantiles approach their limits. The tables that give the
    rank tests their p-values come from extensions/rank-surfaces.
  - >-
    The data are n independent random walks, so rank 0 is true and there are n common
    trends. The limits for an unrestricted constant or trend need a linear or quadratic
    trend in the data, which here dominates the first series.
  - >-
    Every step-th point of one path is observed, so the three sample sizes see the same
    Brownian motion and the extrapolation adds little variance.
seed: 1995
common_random_numbers: true
replications: =round(effort / (n + 3)^2.4)

parameters:
  effort: 20000000
  shortest: =5*n + 20
grid:
  n: =1..20
  drift: [none, linear, quadratic]
  step: [4, 2, 1]

dgp:
  observations: =4*shortest/step
  aggregate: {periods: =step, kind: stock}
  vecm:
    constant: '=concat([drift == "linear" ? 30 : 0], zeros(n - 1))'
    trend: '=concat([drift == "quadratic" ? 3 : 0], zeros(n - 1))'

model: {lags: 1}
methods:
  - use: asymptotic
    name: trace none
    when: drift == "none"
    model: {deterministic: none}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: trace restricted-constant
    when: drift == "none"
    model: {deterministic: restricted-constant}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: trace no-drift
    when: drift == "none"
    model: {deterministic: constant}
    hypothesis: {rank: 0, statistic: trace, drift: false}
  - use: asymptotic
    name: trace constant
    when: drift == "linear"
    model: {deterministic: constant}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: trace restricted-trend
    when: drift == "none"
    model: {deterministic: restricted-trend}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: trace trend
    when: drift == "quadratic"
    model: {deterministic: trend}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: max-eigenvalue none
    when: drift == "none"
    model: {deterministic: none}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
  - use: asymptotic
    name: max-eigenvalue restricted-constant
    when: drift == "none"
    model: {deterministic: restricted-constant}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
  - use: asymptotic
    name: max-eigenvalue no-drift
    when: drift == "none"
    model: {deterministic: constant}
    hypothesis: {rank: 0, statistic: max-eigenvalue, drift: false}
  - use: asymptotic
    name: max-eigenvalue constant
    when: drift == "linear"
    model: {deterministic: constant}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
  - use: asymptotic
    name: max-eigenvalue restricted-trend
    when: drift == "none"
    model: {deterministic: restricted-trend}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
  - use: asymptotic
    name: max-eigenvalue trend
    when: drift == "quadratic"
    model: {deterministic: trend}
    hypothesis: {rank: 0, statistic: max-eigenvalue}

measures: [mean, quantile]
quantiles: [0.001, 0.005, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.975, 0.99, 0.999]
