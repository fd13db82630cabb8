title: Response surfaces for the limits of Johansen's rank tests
notes:
  - >-
    scripts/limit-tables fits response surfaces to this study, and writes the table that
    gives the rank tests their p-values.
  - >-
    Each model has n independent random walks, so rank 0 is true and there are n common
    trends. The usual limits for an unrestricted constant or trend need a linear or
    quadratic trend in the data, which there dominates the first series.
seed: 1995
replications: =max(ceil(effort * share * weight / n^2), fewest)

parameters:
  effort: 20000000
  fewest: 10000
  # The relative error of a quantile is largest for few trends, and they cost least.
  weight: '=n <= 6 ? [1.15, 1.6, 3, 2, 1, 1][n - 1] : n <= 12 ? 0.5 : 0.125'
  T: =length * (n + 3)
  walks: [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17, x18, x19, x20]
grid:
  n: =1..20
  # The shares make the limit about as exact as it can be for the cost.
  length,share: [[4, 0.12], [5, 0.15], [7, 0.3], [12, 0.75], [70, 1]]

dgp:
  observations: =T
  vecm:
    variables: =concat(['linear', 'quadratic'], walks[:n])
    constant: =concat([10, 0], zeros(n))
    trend: =concat([0, 1], zeros(n))

model: {lags: 1, variables: '=walks[:n]'}
# With one trend the two tests are one, and its limit is chi-squared if the data trend.
methods:
  - use: asymptotic
    name: trace none
    model: {deterministic: none}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: trace restricted-constant
    model: {deterministic: restricted-constant}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: trace constant
    when: n > 1
    model: {deterministic: constant, variables: "=concat(['linear'], walks[:n - 1])"}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: trace constant-no-drift
    model: {deterministic: constant}
    hypothesis: {rank: 0, statistic: trace, drift: false}
  - use: asymptotic
    name: trace restricted-trend
    model: {deterministic: restricted-trend}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: trace trend
    when: n > 1
    model: {deterministic: trend, variables: "=concat(['quadratic'], walks[:n - 1])"}
    hypothesis: {rank: 0, statistic: trace}
  - use: asymptotic
    name: trace trend-no-drift
    model: {deterministic: trend}
    hypothesis: {rank: 0, statistic: trace, drift: false}
  - use: asymptotic
    name: max-eigenvalue none
    when: n > 1
    model: {deterministic: none}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
  - use: asymptotic
    name: max-eigenvalue restricted-constant
    when: n > 1
    model: {deterministic: restricted-constant}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
  - use: asymptotic
    name: max-eigenvalue constant
    when: n > 1
    model: {deterministic: constant, variables: "=concat(['linear'], walks[:n - 1])"}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
  - use: asymptotic
    name: max-eigenvalue constant-no-drift
    when: n > 1
    model: {deterministic: constant}
    hypothesis: {rank: 0, statistic: max-eigenvalue, drift: false}
  - use: asymptotic
    name: max-eigenvalue restricted-trend
    when: n > 1
    model: {deterministic: restricted-trend}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
  - use: asymptotic
    name: max-eigenvalue trend
    when: n > 1
    model: {deterministic: trend, variables: "=concat(['quadratic'], walks[:n - 1])"}
    hypothesis: {rank: 0, statistic: max-eigenvalue}
  - use: asymptotic
    name: max-eigenvalue trend-no-drift
    when: n > 1
    model: {deterministic: trend}
    hypothesis: {rank: 0, statistic: max-eigenvalue, drift: false}

measures: [quantile]
quantiles: [0.001, 0.005, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.975, 0.99, 0.997, 0.999]
