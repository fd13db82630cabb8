title: Response surfaces for the limits of the two-step I(2) rank test
notes:
  - >-
    scripts/limit-tables fits response surfaces to this study, and writes the table that
    gives i2-test and i2-choice their p-values.
  - >-
    The limit of S(r, s) depends on s and on the n = p - r common trends alone, so it is
    simulated at r = 0: s random walks, and n - s series that are summed twice. With s = n
    the statistic is the trace statistic, whose table serves.
seed: 1999
replications: =max(ceil(effort * share / n^1.5), fewest)

parameters:
  effort: 1200000
  fewest: 10000
  T: =length * (n + 3)
grid:
  n: =1..6
  s: =0..5
  # The shares make the limit about as exact as it can be for the cost.
  length,share: [[5, 0.25], [7, 0.3], [10, 0.5], [16, 1], [80, 1]]
exclude: s >= n

dgp:
  observations: =T
  vecm:
    gamma: ['=diagonal(map(1..n, # > s ? 1 : 0))']

model: {lags: 2, deterministic: restricted-trend}
methods:
  - {use: i2-test, rank: 0, i1_trends: =s}

measures: [quantile]
quantiles: [0.001, 0.005, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.975, 0.99, 0.997, 0.999]
