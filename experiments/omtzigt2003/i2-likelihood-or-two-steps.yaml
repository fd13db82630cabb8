title: "Size of the I(2) rank test by maximum likelihood and in two steps"
notes:
  - >-
    The tests are those of Omtzigt (2003), chapter 7; the design is ours. Three series have one
    multicointegrating relation, one I(1) trend and one I(2) trend.
  - The likelihood ratio is never above the two-step statistic, and here it rejects too seldom in short samples.
seed: 2003
replications: 2000
null_cells: {}

grid:
  a: [0.5, 0.8]
  T: [50, 100, 400]

dgp:
  observations: =T
  equations: |
    x3 = 2*x3[-1] - x3[-2] + normal()
    gap = gap[-1] + normal()
    u = a*u[-1] + normal()
    x2 = x3 + gap
    x1 = x2 + x3 - x3[-1] + u
  observe: [x1, x2, x3]

model: {lags: 2, deterministic: restricted-trend}
methods:
  - {use: i2-test, name: two-step, rank: 1, i1_trends: 1}
  - {use: i2-test, name: ml, estimator: ml, rank: 1, i1_trends: 1}
