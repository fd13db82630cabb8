title: "Size of the two-step I(2) rank test, and the indices that it chooses"
notes:
  - >-
    The test is that of Omtzigt (2003), chapter 7; the design is ours. Of three independent
    series, r are white noise, s are random walks and the others are summed twice.
  - The p-values rest on the study extensions/i2-surfaces.
seed: 2003
replications: 5000
measures: [rejection, quantile]
quantiles: [0.95]

grid:
  T: [100, 1000]
  r,s: [[0, 0], [0, 1], [0, 2], [0, 3], [1, 0], [1, 1], [1, 2], [2, 0], [2, 1]]

dgp:
  observations: =T
  equations: |
    x1 = (r >= 1 ? 0 : r + s >= 1 ? x1[-1] : 2*x1[-1] - x1[-2]) + normal()
    x2 = (r >= 2 ? 0 : r + s >= 2 ? x2[-1] : 2*x2[-1] - x2[-2]) + normal()
    x3 = (r + s >= 3 ? x3[-1] : 2*x3[-1] - x3[-2]) + normal()

model: {lags: 2, deterministic: restricted-trend}
methods:
  - {use: i2-test, rank: =r, i1_trends: =s}
  - i2-choice
