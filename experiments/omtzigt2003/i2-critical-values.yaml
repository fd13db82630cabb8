title: "Critical values of the two-step I(2) rank test"
notes:
  - >-
    The limit of S(r, s) depends on s and on the p - r common trends alone, so it is
    simulated at r = 0: s random walks, and trends - s series that are summed twice.
  - The p-values of i2-test and i2-choice come from extensions/i2-surfaces, which this study checks.
seed: 1999
replications: 10000
measures: [mean, quantile]
quantiles: [0.5, 0.9, 0.95, 0.99]

parameters: {T: 2000}
grid:
  trends,s: [
    [1, 0], [1, 1],
    [2, 0], [2, 1], [2, 2],
    [3, 0], [3, 1], [3, 2], [3, 3],
    [4, 0], [4, 1], [4, 2], [4, 3], [4, 4],
    [5, 0], [5, 1], [5, 2], [5, 3], [5, 4], [5, 5],
    [6, 0], [6, 1], [6, 2], [6, 3], [6, 4], [6, 5], [6, 6]]

dgp:
  observations: =T
  equations: |
    x1 = (s >= 1 ? x1[-1] : 2*x1[-1] - x1[-2]) + normal()
    x2 = (s >= 2 ? x2[-1] : 2*x2[-1] - x2[-2]) + normal()
    x3 = (s >= 3 ? x3[-1] : 2*x3[-1] - x3[-2]) + normal()
    x4 = (s >= 4 ? x4[-1] : 2*x4[-1] - x4[-2]) + normal()
    x5 = (s >= 5 ? x5[-1] : 2*x5[-1] - x5[-2]) + normal()
    x6 = (s >= 6 ? x6[-1] : 2*x6[-1] - x6[-2]) + normal()
  observe: =['x1', 'x2', 'x3', 'x4', 'x5', 'x6'][:trends]

model: {lags: 2, deterministic: restricted-trend}
methods:
  - {use: i2-test, rank: 0, i1_trends: =s}
